# Your own data as a study:  snakemake --cores 8 --configfile docs/examples/pumps.yaml
run: [pumps]

studies:
  pumps:
    title: Pump lifetimes (invented data)
    distribution: weibull
    applications:
      data:
        field: {file: pumps.csv, mission_time: 300}
      rivals: [lognormal, gamma, exponential]
      priors:
        experience:
          shape: {shape: 8, rate: 4}
          scale: {shape: 6, rate: 0.01}
      methods:
        mle: {estimator: mle, interval: profile}
        bayes: {estimator: bayes, prior: experience}
