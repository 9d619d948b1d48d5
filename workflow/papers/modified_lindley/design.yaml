# The study as the paper ran it. The audit compares only results that share this design.
level: 0.95
chains: true
study:
  distribution: modified_lindley
  simulation:
    replications: 1000
    scheme: progressive_type_2
    sizes: [[30, 12], [30, 24], [60, 24], [60, 48], [90, 36], [90, 72]]
    plans: [first, middle, last]
    chain: {draws: 12000, burn_in: 2000}
    scenarios:
      low:
        truth: {delta: 0.5}
        mission_time: 0.25
        priors:
          wide: {delta: {shape: 2.5, rate: 5}}
          narrow: {delta: {shape: 5, rate: 10}}
      high:
        truth: {delta: 1.5}
        mission_time: 0.25
        priors:
          wide: {delta: {shape: 7.5, rate: 5}}
          narrow: {delta: {shape: 15, rate: 10}}
    methods:
      mle: {estimator: mle}
      mps: {estimator: mps}
      bayes_lf_1: {estimator: bayes, prior: wide, interval: hpd}
      bayes_ps_1: {estimator: bayes, prior: wide, interval: hpd, objective: spacings}
      bayes_lf_2: {estimator: bayes, prior: narrow, interval: hpd}
      bayes_ps_2: {estimator: bayes, prior: narrow, interval: hpd, objective: spacings}
  applications:
    data:
      mechanical: {file: workflow/data/mechanical.csv, mission_time: 2}
      vehicle: {file: workflow/data/vehicle.csv, mission_time: 2}
    rivals:
      [lindley, exponential, gamma, weibull, two_parameter_lindley, exponentiated_lindley,
       marshall_olkin_lindley]
    scheme: progressive_type_2
    samples:
      mechanical_1:
        {data: mechanical, m: 15, plan: first, failures: workflow/data/samples/mechanical_1.csv}
      mechanical_2:
        {data: mechanical, m: 15, plan: [0*6, 5*3, 0*6],
         failures: workflow/data/samples/mechanical_2.csv}
      mechanical_3:
        {data: mechanical, m: 15, plan: last, failures: workflow/data/samples/mechanical_3.csv}
      vehicle_1:
        {data: vehicle, m: 20, plan: first, failures: workflow/data/samples/vehicle_1.csv}
      vehicle_2:
        {data: vehicle, m: 20, plan: [0*8, 5*3, 4, 0*8],
         failures: workflow/data/samples/vehicle_2.csv}
      vehicle_3:
        {data: vehicle, m: 20, plan: last, failures: workflow/data/samples/vehicle_3.csv}
    chain: {draws: 50000, burn_in: 10000}
    methods:
      mle: {estimator: mle, interval: wald}
      bayes_lf: {estimator: bayes, prior: noninformative, interval: hpd}
      mps: {estimator: mps, interval: wald}
      bayes_ps: {estimator: bayes, prior: noninformative, interval: hpd, objective: spacings}
digests:
  dataset mechanical: "6db4be7f19d2"
  dataset vehicle: "ef333339b194"
  sample mechanical_1: "4aab786444ce"
  sample mechanical_2: "7f170943c7fe"
  sample mechanical_3: "aff6c0dbb57a"
  sample vehicle_1: "aeb9a2089ec3"
  sample vehicle_2: "fbbe2130adfc"
  sample vehicle_3: "26cf9c02a67d"
