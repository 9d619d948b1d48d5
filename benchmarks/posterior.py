"""Posteriors on a grid. An answer is the mean and the interval's ends, for each parameter."""

import numpy as np
from contest import Contest
from workload import BAYES, COUNTS, FAILED, PRIOR_RATE, PRIOR_SHAPE, batched, with_survivors

from lifetest.censoring.sample import Sample
from lifetest.numerics import Array

# For the mean and the two ends, as shares of the interval's length.
TOLERANCES = np.array([1e-4, 5e-3, 5e-3])


def by_quadrature(sample: Sample) -> Array:
    result = batched(sample, BAYES)
    return np.stack([result.estimate[:, 0], result.lower, result.upper], axis=-1)


def by_surpyval(sample: Sample) -> Array:
    from surpyval import Gamma, Weibull

    priors = dict.fromkeys(["beta", "alpha"], Gamma.from_params([PRIOR_SHAPE, PRIOR_RATE]))
    posteriors = (
        Weibull.fit_bayes(with_survivors(t), c=1 - FAILED, n=COUNTS, priors=priors).posterior
        for t in sample.failure_times
    )
    return np.array(
        [[[p.mean(name), *p.quantile(name, [0.025, 0.975])] for name in priors] for p in posteriors]
    )


def error(sample: Sample, answers: Array) -> float:
    reference = by_quadrature(sample)
    length = reference[..., 2:] - reference[..., 1:2]
    return (np.abs(answers - reference) / (length * TOLERANCES)).max()


CONTEST = Contest(
    title="posterior means and intervals",
    unit="fits",
    target=100,
    ours=by_quadrature,
    peers={"surpyval": by_surpyval},
    error=error,
)
