# The study as the paper ran it. The audit compares only results that share this design.
level: 0.95
chains: true
study:
  distribution: inverse_lindley
  simulation:
    replications: 1000
    scheme: improved_adaptive_progressive_type_2
    sizes: [[40, 20], [40, 30], [80, 40], [80, 60]]
    plans: [first, middle, last]
    times: [[0.5, 0.8], [1.5, 2.8]]
    chain: {draws: 12000, burn_in: 2000}
    elicitation: {samples: 5000, size: 50, prior: past_samples}
    scenarios:
      base: {truth: {phi: 0.75}, mission_time: 0.1}
    priors:
      past_samples: {phi: {shape: 89.28626, rate: 117.5833}}
      hyper: {phi: {shape_beta: [10, 5], rate_upper: 1}}
    methods:
      mle: {estimator: mle}
      bayes: {estimator: bayes, prior: past_samples}
      ebayes: {estimator: ebayes, prior: hyper}
  applications:
    data:
      components: {file: workflow/data/components.csv, mission_time: 1}
      patients: {file: workflow/data/patients.csv, mission_time: 20}
    scheme: improved_adaptive_progressive_type_2
    samples:
      components_a:
        {data: components, m: 25, plan: [5*5, 0*20], times: [0.8, 1.7],
         failures: workflow/data/samples/components_a.csv}
      components_b:
        {data: components, m: 25, plan: [0*10, 5*5, 0*10], times: [1.2, 2.1],
         failures: workflow/data/samples/components_b.csv}
      components_c:
        {data: components, m: 25, plan: [0*20, 5*5], times: [2.6, 3.1],
         failures: workflow/data/samples/components_c.csv}
      patients_a:
        {data: patients, m: 20, plan: [5*5, 0*15], times: [5, 50],
         failures: workflow/data/samples/patients_a.csv}
      patients_b:
        {data: patients, m: 20, plan: [0*7, 5*5, 0*8], times: [30, 55],
         failures: workflow/data/samples/patients_b.csv}
      patients_c:
        {data: patients, m: 20, plan: [0*15, 5*5], times: [70, 90],
         failures: workflow/data/samples/patients_c.csv}
    chain: {draws: 40000, burn_in: 10000}
    priors:
      hyper: {phi: {shape_beta: [1, 1], rate_upper: 1}}
    methods:
      mle: {estimator: mle, interval: wald}
      bayes: {estimator: bayes, prior: noninformative}  # the paper does not state this prior
      ebayes: {estimator: ebayes, prior: hyper}
digests:
  dataset components: "c2c80b35935c"
  dataset patients: "cbb55a9c1106"
  sample components_a: "b2d5d7959770"
  sample components_b: "ca7a9c044e02"
  sample components_c: "314c4070f994"
  sample patients_a: "ffea338e640a"
  sample patients_b: "04c779f9d013"
  sample patients_c: "02660b09797d"
