tables:
  - &simulation
    id: 1
    caption: Mean, RMSE and mean absolute error (MAB) of the estimates of φ.
    source: simulation
    select: {quantity: phi, metric: &errors [mean, rmse, mean_absolute_error]}
    rows: [t1, t2, n, m, plan]
    columns: [method, metric]
    note: BE is Bayes and EBE is E-Bayes. S1, S2 and S3 remove at the first, middle and last failure.
  - {<<: *simulation, id: 2, select: {quantity: reliability, metric: *errors},
     caption: "Mean, RMSE and mean absolute error (MAB) of the estimates of R(0.1)."}
  - {<<: *simulation, id: 3, select: {quantity: hazard, metric: *errors},
     caption: "Mean, RMSE and mean absolute error (MAB) of the estimates of h(0.1)."}
  - {<<: *simulation, id: 4, digits: 3, select: {quantity: phi, metric: &intervals [interval_length, coverage]},
     caption: Mean length and coverage of the intervals for φ.}
  - {<<: *simulation, id: 5, digits: 3, select: {quantity: reliability, metric: *intervals},
     caption: Mean length and coverage of the intervals for R(0.1).}
  - {<<: *simulation, id: 6, digits: 3, select: {quantity: hazard, metric: *intervals},
     caption: Mean length and coverage of the intervals for h(0.1).}
  - {id: 7, caption: The failure times of 50 components., source: data, select: {dataset: components}}
  - id: 8
    caption: Three censored samples of the components.
    source: samples
    select: {sample: &components [components_a, components_b, components_c]}
    note: >-
      The paper prints the thirteenth time of sample B as 1.91. Sample C reaches its m-th failure
      before τ₂, and ends there.
  - &estimates
    id: 9
    caption: Estimates and intervals from the components, with t = 1.
    source: chains
    select: {sample: *components, metric: &summaries [estimate, se, lower, upper, interval_length]}
    rows: [sample, quantity, method]
    columns: [metric]
  - {id: 10, caption: The survival times of 45 patients., source: data, select: {dataset: patients}}
  - id: 11
    caption: Three censored samples of the patients.
    source: samples
    select: {sample: &patients [patients_a, patients_b, patients_c]}
    note: Sample C reaches its m-th failure before τ₂, and ends there.
  - {<<: *estimates, id: 12, select: {sample: *patients, metric: *summaries},
     caption: "Estimates and intervals from the patients, with t = 20."}
