"""Three routes to posterior summaries: quadrature, Markov chains and Lindley's approximation."""
