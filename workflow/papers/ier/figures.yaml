figures:
  - id: 1
    caption: >-
      Shapes of the inverted exponentiated Rayleigh distribution. The parameter values are our own
      choice.
    kind: shapes
    until: 4
    parameters:
      - {lambda: 0.5, eta: 0.5}
      - {lambda: 0.5, eta: 2}
      - {lambda: 1.5, eta: 2}
      - {lambda: 3, eta: 1}
      - {lambda: 5, eta: 4}
  - id: 2
    caption: A Type-I progressive hybrid test whose m-th failure comes before the time limit T.
    kind: scheme
    ends_at: failure
  - id: 3
    caption: A Type-I progressive hybrid test that reaches the time limit T after k < m failures.
    kind: scheme
    ends_at: time
  - id: 4
    caption: >-
      The density and distribution function fitted to the complete relief times, over their
      histogram and empirical distribution function.
    kind: panels
    panels: [{plot: density, dataset: relief}, {plot: cdf, dataset: relief}]
