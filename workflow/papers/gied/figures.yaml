figures:
  - id: 1
    caption: Contours of the log-likelihood of δ and θ for the complete blood data.
    kind: panels
    panels: [{plot: contour, dataset: blood}]
  - id: 2
    caption: >-
      Traces of the E-Bayes chains for the censored blood data, under the first hyperprior (top)
      and the second (bottom).
    kind: chains
    sample: blood
    methods: [ebayes_1, ebayes_2]
    plots: [trace]
  - id: 3
    caption: >-
      Densities of the E-Bayes draws for the censored blood data, under the first hyperprior (top)
      and the second (bottom).
    kind: chains
    sample: blood
    methods: [ebayes_1, ebayes_2]
    plots: [density]
