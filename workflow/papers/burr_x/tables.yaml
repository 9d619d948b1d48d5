tables:
  - &simulation
    id: 1
    caption: Mean, MSE and mean interval of the estimates of θ.
    source: simulation
    select: {quantity: theta, metric: &measures [mean, mse, mean_lower, mean_upper, interval_length]}
    rows: [n, m, t1, t2, metric]
    columns: [loss, method]
    digits: 5
    note: An interval belongs to the posterior, so it is the same under both losses.
  - {<<: *simulation, id: 2, select: {quantity: reliability, metric: *measures},
     caption: "Mean, MSE and mean interval of the estimates of R(1.3)."}
  - &real
    id: 3
    caption: Estimates of θ from the first mobility data set, with n = 21 and r = 15.
    source: chains
    select:
      sample: &first [mobility_1a, mobility_1b]
      quantity: theta
      metric: &summaries [estimate, squared_error, lower, upper, interval_length]
    rows: [sample, metric]
    columns: [loss, method]
    digits: 5
    note: The squared error, which the paper calls MSE, is the squared distance from the value at θ = 2.
  - {<<: *real, id: 4, select: {sample: *first, quantity: reliability, metric: *summaries},
     caption: "Estimates of R(1.2) from the first mobility data set, with n = 21 and r = 15."}
  - {<<: *real, id: 5, select: {sample: &second [mobility_2a, mobility_2b], quantity: theta, metric: *summaries},
     caption: "Estimates of θ from the second mobility data set, with n = 21 and r = 15."}
  - {<<: *real, id: 6, select: {sample: *second, quantity: reliability, metric: *summaries},
     caption: "Estimates of R(1.2) from the second mobility data set, with n = 21 and r = 15."}
