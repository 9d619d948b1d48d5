tables:
  - {id: 1, caption: Times between failures of mechanical equipment., source: data, select: {dataset: mechanical}}
  - &fits
    id: 2
    caption: The fit of the modified Lindley distribution and seven rivals to the mechanical data.
    source: fits
    select: {dataset: mechanical, metric: &criteria [estimate, se, neg_loglik, aic, aicc, bic, hqic, ks, ks_pvalue]}
    groups:
      _parameter: {of: quantity, labels: {β: [beta, shape], δ: [delta, scale, rate]}}
    rows: [distribution]
    columns: [_parameter, metric]
    note: NL is the negative log-likelihood. For the gamma and the Weibull, β is the shape and δ the scale.
  - id: 3
    caption: Three censored samples of the mechanical data.
    source: samples
    select: {sample: &mechanical [mechanical_1, mechanical_2, mechanical_3]}
  - &estimates
    id: 4
    caption: Estimates and intervals from the mechanical data, with t = 2.
    source: chains
    select: {sample: *mechanical, metric: &summaries [estimate, se, lower, upper, interval_length]}
    groups:
      objective: {of: method, labels: {Likelihood: [mle, bayes_lf], Spacings: [mps, bayes_ps]}}
      _approach: {of: method, labels: {Classical: [mle, mps], Bayes: [bayes_lf, bayes_ps]}}
      _part: {of: metric, labels: {Point: [estimate, se], Interval: [lower, upper, interval_length]}}
    rows: [objective, sample, quantity]
    columns: [_part, _approach, metric]
    note: Classical intervals are Wald intervals, and Bayes intervals are HPD intervals.
  - &chains
    id: 5
    caption: The Markov chains for the mechanical data.
    source: chains
    select: {sample: *mechanical, metric: &shape [mean, mode, q1, median, q3, sd, skewness]}
    rows: [method, sample, quantity]
    columns: [metric]
    digits: 5
  - {id: 6, caption: "Road deaths in 39 counties of South Carolina, in order.", source: data, select: {dataset: vehicle}}
  - {<<: *fits, id: 7, select: {dataset: vehicle, metric: *criteria},
     caption: The fit of the modified Lindley distribution and seven rivals to the vehicle data.}
  - id: 8
    caption: Three censored samples of the vehicle data.
    source: samples
    select: {sample: &vehicle [vehicle_1, vehicle_2, vehicle_3]}
  - {<<: *estimates, id: 9, select: {sample: *vehicle, metric: *summaries},
     caption: "Estimates and intervals from the vehicle data, with t = 2."}
  - {<<: *chains, id: 10, select: {sample: *vehicle, metric: *shape},
     caption: The Markov chains for the vehicle data.}
