figures:
  - id: 1
    caption: >-
      The fit to the complete component data: the log-likelihood of φ, and the fitted reliability
      and density over their empirical counterparts.
    kind: panels
    panels:
      - {plot: loglik, dataset: components}
      - {plot: reliability, dataset: components}
      - {plot: density, dataset: components}
  - id: 2
    caption: The log-likelihood of φ for each censored sample of the component data.
    kind: panels
    panels:
      - {plot: loglik, sample: components_a}
      - {plot: loglik, sample: components_b}
      - {plot: loglik, sample: components_c}
  - id: 3
    caption: Densities and traces of the Bayes draws for sample A of the component data.
    kind: chains
    sample: components_a
    methods: [bayes]
    plots: [density, trace]
    quantities: down
  - id: 4
    caption: Densities and traces of the E-Bayes draws for sample A of the component data.
    kind: chains
    sample: components_a
    methods: [ebayes]
    plots: [density, trace]
    quantities: down
  - id: 5
    caption: >-
      The fit to the complete patient data: the log-likelihood of φ, and the fitted reliability
      and density over their empirical counterparts.
    kind: panels
    panels:
      - {plot: loglik, dataset: patients}
      - {plot: reliability, dataset: patients}
      - {plot: density, dataset: patients}
  - id: 6
    caption: The log-likelihood of φ for each censored sample of the patient data.
    kind: panels
    panels:
      - {plot: loglik, sample: patients_a}
      - {plot: loglik, sample: patients_b}
      - {plot: loglik, sample: patients_c}
  - id: 7
    caption: Densities and traces of the Bayes draws for sample A of the patient data.
    kind: chains
    sample: patients_a
    methods: [bayes]
    plots: [density, trace]
    quantities: down
  - id: 8
    caption: Densities and traces of the E-Bayes draws for sample A of the patient data.
    kind: chains
    sample: patients_a
    methods: [ebayes]
    plots: [density, trace]
    quantities: down
