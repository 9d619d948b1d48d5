headings: {scenario: "(δ, θ)", quantity: Parameter}
values:
  scenario: {low: "(1, 1)", high: "(3, 3)"}
  method:
    bayes_lindley: BE Lindley
    bayes: BE
    ebayes_lindley_1: EBE Lindley 1
    ebayes_lindley_2: EBE Lindley 2
    ebayes_lindley_3: EBE Lindley 3
    ebayes_1: EBE 1
    ebayes_2: EBE 2
    ebayes_3: EBE 3
  metric: {mean_relative_error: RAB}
