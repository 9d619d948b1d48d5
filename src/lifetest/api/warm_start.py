"""A head start for the optimiser on very many units, from a coarse copy of the data."""

from dataclasses import replace

import numpy as np

from lifetest.censoring.sample import Sample
from lifetest.distributions.family import Family
from lifetest.distributions.model import Model
from lifetest.inference.objectives import Likelihood
from lifetest.inference.optimum import find_optimum
from lifetest.numerics import Array

_MANY_TIMES = 100_000
_GROUPS = 2_000


def is_large(sample: Sample) -> bool:
    return sample.failure_times.size + sample.censoring_times.size >= _MANY_TIMES


def warmed(family: Family, sample: Sample) -> Family:
    """The family, starting next to its maximum if the sample is large enough for that to pay.

    The maximum that is reported is still that of all the data.
    """
    if not is_large(sample):
        return family
    coarse = Sample(
        *_grouped(sample.failure_times[0], sample.failure_counts[0]),
        *_grouped(sample.censoring_times[0], sample.censoring_counts[0]),
    )
    optimum = find_optimum(Likelihood(Model(family), coarse))
    if not optimum.exists[0] or optimum.boundary[0]:
        return family
    values = [value[:, None] for value in optimum.values]
    return replace(family, start=lambda typical, spread: values, multimodal=False)


def _grouped(times: Array, counts: Array) -> tuple[Array, Array]:
    """Neighbouring times merged at their mean, in groups that shrink towards both tails."""
    if len(times) <= _GROUPS:
        return times[None], counts[None]
    shares = (1 - np.cos(np.linspace(0, np.pi, _GROUPS, endpoint=False))) / 2
    firsts = np.unique((shares * len(times)).astype(int))
    totals = np.add.reduceat(counts, firsts)
    return (np.add.reduceat(times * counts, firsts) / totals)[None], totals[None]
