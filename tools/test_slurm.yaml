# The study of test_slurm.sh: two methods, each in two shards.
run: [small]
shard_size: 500

studies:
  small:
    distribution: weibull
    simulation:
      replications: 600
      scheme: type_2
      sizes: [[20, 12]]
      cross_check: 2
      scenarios:
        wear: {truth: {shape: 1.5, scale: 2}, mission_time: 1}
      priors:
        mild: {shape: {shape: 2, rate: 1}, scale: {shape: 2, rate: 1}}
      methods:
        mle: {estimator: mle}
        bayes: {estimator: bayes, prior: mild}
