# The study as the paper ran it. The audit compares only results that share this design.
level: 0.95
chains: true
study:
  distribution: burr_x
  losses:
    squared: {kind: squared}
    linex: {kind: linex, c: 1.5}
  simulation:
    replications: 1000
    scheme: generalized_hybrid_type_2
    sizes: [[25, 15], [45, 30], [60, 45], [80, 65]]
    times: [[0.7, 1.5], [1.5, 2]]
    chain: {draws: 11000, burn_in: 1000}
    scenarios:
      base: {truth: {theta: 1.22}, mission_time: 1.3}
    priors: &burr_x_priors
      gamma: {theta: {shape: 0.8, rate: 0.7}}
      linear_shape: {theta: {shape_beta: [2, 1], rate_upper: 1}}
      linear_rate: {theta: {rate_upper: 1, rate_power: 1}}
      quadratic_rate: {theta: {rate_upper: 1, rate_power: 2}}
    methods: &burr_x_methods
      mle: {estimator: mle, interval: wald}
      bayes: {estimator: bayes, prior: gamma}
      ebayes_1: {estimator: ebayes, prior: linear_shape}
      ebayes_2: {estimator: ebayes, prior: linear_rate}
      ebayes_3: {estimator: ebayes, prior: quadratic_rate}
  applications:
    data:
      mobility_1: {file: workflow/data/mobility_1.csv, mission_time: 1.2}
      mobility_2: {file: workflow/data/mobility_2.csv, mission_time: 1.2}
    scheme: generalized_hybrid_type_2
    samples:
      mobility_1a: {data: mobility_1, m: 15, times: [0.7, 1.5]}
      mobility_1b: {data: mobility_1, m: 15, times: [0.9, 1.7]}  # as in the table; the text has 2
      mobility_2a: {data: mobility_2, m: 15, times: [0.7, 1.5]}
      mobility_2b: {data: mobility_2, m: 15, times: [0.9, 1.7]}
    reference: {theta: 2}
    chain: {draws: 11000, burn_in: 1000}
    priors: *burr_x_priors
    methods: *burr_x_methods
digests:
  dataset mobility_1: "33249b56a02b"
  dataset mobility_2: "80b34c6434ac"
  sample mobility_1a: "8d66c65ad116"
  sample mobility_1b: "3fb3c7ad862f"
  sample mobility_2a: "80bc0f47468c"
  sample mobility_2b: "8a59250ba7dd"
