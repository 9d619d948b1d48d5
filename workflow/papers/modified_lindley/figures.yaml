figures:
  - id: 1
    caption: >-
      Simulated errors of the estimates of δ, and the length and coverage of their intervals.
      Each map has its own colour scale.
    kind: heat_maps
    quantity: delta
    metrics: [rmse, mean_relative_error, interval_length, coverage]
  - id: 2
    caption: >-
      Simulated errors of the estimates of R(t), and the length and coverage of their intervals.
      Each map has its own colour scale.
    kind: heat_maps
    quantity: reliability
    metrics: [rmse, mean_relative_error, interval_length, coverage]
  - id: 3
    caption: >-
      Simulated errors of the estimates of h(t), and the length and coverage of their intervals.
      Each map has its own colour scale.
    kind: heat_maps
    quantity: hazard
    metrics: [rmse, mean_relative_error, interval_length, coverage]
  - id: 4
    caption: QQ plots of each distribution fitted to the complete mechanical equipment data.
    kind: qq
    dataset: mechanical
  - id: 5
    caption: >-
      Densities and reliability functions fitted to the complete mechanical equipment data, over
      the histogram and the empirical reliability.
    kind: panels
    panels: [{plot: density, dataset: mechanical}, {plot: reliability, dataset: mechanical}]
  - id: 6
    caption: The log-likelihood of δ and its slope for sample 1 of the mechanical equipment data.
    kind: panels
    panels: [{plot: loglik, sample: mechanical_1}, {plot: score, sample: mechanical_1}]
  - id: 7
    caption: >-
      Traces and densities of the draws for sample 1 of the mechanical equipment data, from the
      likelihood (LF) and from the product of spacings (PS).
    kind: chains
    sample: mechanical_1
    methods: [bayes_lf, bayes_ps]
    plots: [trace, density]
  - id: 8
    caption: QQ plots of each distribution fitted to the complete vehicle accident data.
    kind: qq
    dataset: vehicle
  - id: 9
    caption: >-
      Densities and reliability functions fitted to the complete vehicle accident data, over
      the histogram and the empirical reliability.
    kind: panels
    panels: [{plot: density, dataset: vehicle}, {plot: reliability, dataset: vehicle}]
  - id: 10
    caption: The log-likelihood of δ and its slope for sample 1 of the vehicle accident data.
    kind: panels
    panels: [{plot: loglik, sample: vehicle_1}, {plot: score, sample: vehicle_1}]
  - id: 11
    caption: >-
      Traces and densities of the draws for sample 1 of the vehicle accident data, from the
      likelihood (LF) and from the product of spacings (PS).
    kind: chains
    sample: vehicle_1
    methods: [bayes_lf, bayes_ps]
    plots: [trace, density]
