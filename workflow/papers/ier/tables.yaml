tables:
  - {id: 1, caption: The three removal plans., source: plans}
  - id: 2
    caption: Six censored samples of the relief times.
    source: samples
    select: {sample: [relief_1a, relief_2a, relief_3a, relief_1b, relief_2b, relief_3b]}
  - &real
    id: 3
    caption: Maximum likelihood and Bayes estimates from the relief times, with n = 20, m = 16 and x = 1.35.
    source: applications
    select: {method: [mle, bayes], metric: estimate}
    groups:
      t: {of: sample, labels: {1.75: [relief_1a, relief_2a, relief_3a], 2.75: [relief_1b, relief_2b, relief_3b]}}
      scheme: {of: sample, labels: {I: [relief_1a, relief_1b], II: [relief_2a, relief_2b], III: [relief_3a, relief_3b]}}
    rows: [t, scheme]
    columns: [method, loss, quantity]
    note: &losses BSE and BLINEX are the balanced squared-error and LINEX losses, with weight 0.4 on the MLE.
  - {<<: *real, id: 4, select: {method: empirical_bayes, metric: estimate},
     caption: "Empirical Bayes estimates from the relief times, with n = 20, m = 16 and x = 1.35."}
  - &simulation
    id: a1
    caption: Mean, MSE and relative absolute error (RAB) of the maximum likelihood and Bayes estimates, with x = 1.2.
    source: simulation
    select: {method: [mle, bayes], metric: &errors [mean, mse, mean_relative_error]}
    rows: [n, m, t1, plan, metric]
    columns: [method, loss, quantity]
    digits: 6
    note: *losses
  - {<<: *simulation, id: a2, select: {method: empirical_bayes, metric: *errors},
     caption: "Mean, MSE and relative absolute error (RAB) of the empirical Bayes estimates, with x = 1.2."}
