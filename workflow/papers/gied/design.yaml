# The study as the paper ran it. The audit compares only results that share this design.
level: 0.95
chains: true
study:
  distribution: gied
  simulation:
    replications: 1000
    scheme: type_2
    sizes: [[40, 20], [40, 32], [60, 30], [60, 48], [80, 40], [80, 64]]
    chain: {draws: 12000, burn_in: 2000}
    elicitation: {samples: 1000, size: 30, prior: past_samples}
    scenarios:
      low:
        truth: {delta: 1, theta: 1}
        mission_time: 0.25
        priors:
          past_samples:
            delta: {shape: 12.326, rate: 10.990}
            theta: {shape: 15.090, rate: 13.710}
      high:
        truth: {delta: 3, theta: 3}
        mission_time: 0.75
        priors:
          past_samples:
            delta: {shape: 24.926, rate: 7.7901}
            theta: {shape: 7.9651, rate: 2.3014}
    priors:
      uniform_rate:
        delta: {shape_beta: [8.5420, 7.3215], rate_upper: 0.5}
        theta: {shape_beta: [2.7534, 1.9968], rate_upper: 0.5}
      linear_rate:
        delta: {shape_beta: [8.5420, 7.3215], rate_upper: 0.5, rate_power: 1}
        theta: {shape_beta: [2.7534, 1.9968], rate_upper: 0.5, rate_power: 1}
      quadratic_rate:
        delta: {shape_beta: [8.5420, 7.3215], rate_upper: 0.5, rate_power: 2}
        theta: {shape_beta: [2.7534, 1.9968], rate_upper: 0.5, rate_power: 2}
    methods:
      mle: {estimator: mle}
      bayes_lindley: {estimator: bayes, prior: past_samples, approximation: lindley}
      bayes: {estimator: bayes, prior: past_samples}
      ebayes_lindley_1: {estimator: ebayes, prior: uniform_rate, approximation: lindley}
      ebayes_lindley_2: {estimator: ebayes, prior: linear_rate, approximation: lindley}
      ebayes_lindley_3: {estimator: ebayes, prior: quadratic_rate, approximation: lindley}
      ebayes_1: {estimator: ebayes, prior: uniform_rate}
      ebayes_2: {estimator: ebayes, prior: linear_rate}
      ebayes_3: {estimator: ebayes, prior: quadratic_rate}
  applications:
    data:
      blood: {file: workflow/data/blood.csv, mission_time: 100}
    samples:
      blood: {data: blood, scheme: type_2, m: 25}
    chain: {draws: 20000, burn_in: 5000}
    priors:  # the paper gives the constants but not the form: this is its first
      narrow:
        delta: {shape_beta: [0.5, 0.5], rate_upper: 0.5}
        theta: {shape_beta: [0.5, 0.5], rate_upper: 0.5}
      wide:
        delta: {shape_beta: [1.5, 1.5], rate_upper: 1.5}
        theta: {shape_beta: [1.5, 1.5], rate_upper: 1.5}
    methods:
      mle: {estimator: mle, interval: wald}
      bayes_lindley: {estimator: bayes, prior: noninformative, approximation: lindley}
      bayes: {estimator: bayes, prior: noninformative}
      ebayes_lindley_1: {estimator: ebayes, prior: narrow, approximation: lindley}
      ebayes_lindley_2: {estimator: ebayes, prior: wide, approximation: lindley}
      ebayes_1: {estimator: ebayes, prior: narrow}
      ebayes_2: {estimator: ebayes, prior: wide}
digests:
  dataset blood: "99a049f7f9c3"
  sample blood: "a4f039804576"
