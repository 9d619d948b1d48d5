headings: {m: r, sample: "(T₁, T₂)"}
values:
  method: {ebayes_1: E-Bayes 1, ebayes_2: E-Bayes 2, ebayes_3: E-Bayes 3}
  loss: {squared: Squared error, linex: LINEX}
  sample:
    mobility_1a: (0.7, 1.5)
    mobility_1b: (0.9, 1.7)
    mobility_2a: (0.7, 1.5)
    mobility_2b: (0.9, 1.7)
