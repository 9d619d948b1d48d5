# The study as the paper ran it. The audit compares only results that share this design.
level: 0.95
chains: false
study:
  distribution: ier
  losses:
    balanced_squared: {kind: squared, weight: 0.4}
    balanced_linex_neg: {kind: linex, c: -0.3, weight: 0.4}
    balanced_linex_pos: {kind: linex, c: 3, weight: 0.4}
  simulation:
    replications: 10000
    fixed: {lambda: 1.5}
    scheme: progressive_hybrid_type_1
    sizes: [[50, 25], [50, 40], [100, 50], [100, 80]]
    plans: [first, last, spread]
    times: [[1.5], [3.0]]
    # The paper runs no chain. The posterior is a gamma, so draws are independent from the start.
    chain: {draws: 2000, burn_in: 0}
    scenarios:
      base: {truth: {eta: 2}, mission_time: 1.2}
    priors:
      exponential: {eta: {shape: 1, rate: 0.5}}
    methods:
      mle: {estimator: mle}
      bayes: {estimator: bayes, prior: exponential}
      empirical_bayes: {estimator: empirical_bayes, marginal: per_unit}
  applications:
    data:
      relief: {file: workflow/data/relief.csv, mission_time: 1.35}
    fixed: {lambda: 5.45534}  # its estimate from the complete data
    scheme: progressive_hybrid_type_1
    samples:
      relief_1a:
        {data: relief, m: 16, plan: first, times: 1.75, failures: workflow/data/samples/relief_1a.csv}
      relief_2a:
        {data: relief, m: 16, plan: last, times: 1.75, failures: workflow/data/samples/relief_2a.csv}
      relief_3a:
        {data: relief, m: 16, plan: spread, times: 1.75, failures: workflow/data/samples/relief_3a.csv}
      relief_1b:
        {data: relief, m: 16, plan: first, times: 2.75, failures: workflow/data/samples/relief_1b.csv}
      relief_2b:
        {data: relief, m: 16, plan: last, times: 2.75, failures: workflow/data/samples/relief_2b.csv}
      relief_3b:
        {data: relief, m: 16, plan: spread, times: 2.75, failures: workflow/data/samples/relief_3b.csv}
    priors:
      exponential: {eta: {shape: 1, rate: 0.2769}}
    methods:
      mle: {estimator: mle, interval: wald}
      bayes: {estimator: bayes, prior: exponential}
      empirical_bayes: {estimator: empirical_bayes, marginal: per_unit}
digests:
  dataset relief: "ebb323bc42d9"
  sample relief_1a: "6f3e1310b0b7"
  sample relief_2a: "383968b83796"
  sample relief_3a: "0152e7641988"
  sample relief_1b: "b49530cd017a"
  sample relief_2b: "b8835064e31b"
  sample relief_3b: "186d2c7dd281"
