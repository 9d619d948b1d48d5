headings: {scenario: δ, plan: Scheme, quantity: Parameter, distribution: Model}
values:
  scenario: {low: 0.5, high: 1.5}
  plan: {first: 1, middle: 2, last: 3}
  method:
    mps: MPSE
    bayes_lf: BE-LF
    bayes_ps: BE-PS
    bayes_lf_1: BE-LF-P1
    bayes_ps_1: BE-PS-P1
    bayes_lf_2: BE-LF-P2
    bayes_ps_2: BE-PS-P2
  metric: {mean_relative_error: MRAB, neg_loglik: NL}
  sample:
    {mechanical_1: 1, mechanical_2: 2, mechanical_3: 3, vehicle_1: 1, vehicle_2: 2, vehicle_3: 3}
