tables:
  - &point
    id: 1
    caption: Mean, RMSE and relative absolute error (RAB) of the estimates of δ.
    source: simulation
    select: {quantity: delta, metric: &errors [mean, rmse, mean_relative_error]}
    rows: [scenario, n, m, metric]
    columns: [method]
    note: >-
      BE is Bayes, and EBE 1 to 3 are E-Bayes under the three hyperpriors. Columns without
      "Lindley" are the paper's MCMC columns.
  - {<<: *point, id: 2, select: {quantity: theta, metric: *errors},
     caption: "Mean, RMSE and relative absolute error (RAB) of the estimates of θ."}
  - {<<: *point, id: 3, select: {quantity: reliability, metric: *errors},
     caption: "Mean, RMSE and relative absolute error (RAB) of the estimates of R(t)."}
  - {<<: *point, id: 4, select: {quantity: hazard, metric: *errors},
     caption: "Mean, RMSE and relative absolute error (RAB) of the estimates of h(t)."}
  - &lengths
    id: 5
    caption: Mean lengths of the intervals for δ and θ.
    source: simulation
    select: {quantity: [delta, theta], metric: interval_length}
    rows: [scenario, n, m]
    columns: [quantity, method]
    note: The MLE has Wald intervals. The credible intervals are equal-tailed, as the paper's text defines them.
  - {<<: *lengths, id: 6, select: {quantity: [reliability, hazard], metric: interval_length},
     caption: Mean lengths of the intervals for R(t) and h(t).}
  - {id: 7, caption: The blood data., source: data, select: {dataset: blood}}
  - id: 8
    caption: Estimates from the blood data, censored at the 25th failure, with t = 100.
    source: chains
    select: {metric: estimate}
    rows: [quantity]
    columns: [method]
  - id: 9
    caption: Intervals from the censored blood data, with t = 100.
    source: chains
    select: {metric: [lower, upper]}
    rows: [quantity]
    columns: [method, metric]
  - id: 10
    caption: The E-Bayes chains for the censored blood data.
    source: chains
    select: {method: [ebayes_1, ebayes_2], metric: [mean, median, mode, sd, naive_se, skewness]}
    rows: [method, quantity]
    columns: [metric]
    digits: 5
