"""Censored samples, and the life tests that produce them."""
