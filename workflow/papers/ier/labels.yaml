headings: {t1: T, plan: CS}
values:
  plan: {first: I, last: II, spread: III}
  method: {empirical_bayes: Empirical Bayes}
  loss:
    balanced_squared: BSE
    balanced_linex_neg: BLINEX, c = −0.3
    balanced_linex_pos: BLINEX, c = 3
  quantity: {reliability: S(x), hazard: h(x)}
  metric: {mean_relative_error: RAB}
