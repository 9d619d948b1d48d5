headings: {t1: τ₁, t2: τ₂, quantity: Parameter}
values:
  plan: {first: S1, middle: S2, last: S3}
  method: {bayes: BE, ebayes: EBE}
  metric: {mean_absolute_error: MAB}
  sample:
    {components_a: A, components_b: B, components_c: C, patients_a: A, patients_b: B, patients_c: C}
