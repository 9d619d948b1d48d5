"""The censoring of a data set that comes without a scheme, recovered for resampling."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from lifetest.censoring.life_test import LifeTest
from lifetest.censoring.sample import Sample
from lifetest.distributions.model import Model, Values
from lifetest.numerics import Array


def kaplan_meier(sample: Sample) -> tuple[Array, Array]:
    """The failure times of one data set, and the product-limit survival just after each."""
    times = sample.failure_times[0]
    censored = _count_before(times, sample.censoring_times[0], sample.censoring_counts[0], "left")
    return times, _product_limit(sample.failure_counts[0], sample.units[0] - censored)


@dataclass(frozen=True)
class RandomCensoring:
    """Censoring at arbitrary times, resampled conditionally (Davison and Hinkley, 1997, §3.5).

    A censored unit keeps its censoring time. A failed unit draws one from the Kaplan–Meier
    estimate of the censoring distribution, given that it is not before the failure.
    """

    observed: Sample

    def simulate(
        self, model: Model, values: Values, replicates: int, rng: np.random.Generator
    ) -> Sample:
        """Draw a batch of samples with as many units as the observed one."""
        data = self.observed
        times, counts = data.censoring_times[0], data.censoring_counts[0]
        failed = _count_before(times, data.failure_times[0], data.failure_counts[0], "right")
        uncensored = np.concatenate([[1.0], _product_limit(counts, data.units[0] - failed)])

        failures = data.lifetimes()
        level = uncensored[np.searchsorted(times, failures)] * rng.random(
            (replicates, len(failures))
        )
        drawn = np.append(times, np.inf)[np.searchsorted(-uncensored[1:], -level)]
        kept = np.tile(np.repeat(times, counts.astype(int)), (replicates, 1))
        limits = np.hstack([drawn, kept])

        values = [np.reshape(value, (-1, 1)) for value in values]
        lifetimes = model.time_at(-rng.standard_exponential(limits.shape), values)
        exits = np.minimum(lifetimes, limits)
        order = np.argsort(exits, axis=1)
        exits = np.take_along_axis(exits, order, axis=1)
        status = np.take_along_axis(lifetimes <= limits, order, axis=1).astype(float)
        return Sample(exits, status, exits, 1 - status)


Censoring = LifeTest | RandomCensoring


def infer_censoring(sample: Sample) -> tuple[Censoring, str]:
    """The simplest censoring that gives this data set, and its description."""
    n, m = int(sample.units[0]), int(sample.failures[0])
    failures = sample.lifetimes()
    times, counts = sample.censoring_times[0], sample.censoring_counts[0].astype(int)
    if np.isin(times, failures).all():
        removals = np.zeros(m, dtype=int)
        removals[np.searchsorted(failures, times, side="right") - 1] = counts
        kind = "progressive Type-II censoring" if removals[:-1].any() else "Type-II censoring"
        return LifeTest(n, tuple(removals.tolist())), kind if n > m else "no censoring"
    if len(times) == 1 and (failures < times[0]).all():
        return LifeTest(n, (0,) * n, latest=times[0]), f"Type-I censoring at {times[0]:g}"
    return RandomCensoring(sample), "random censoring at the observed censoring times"


def _product_limit(events: Array, not_lost: Array) -> Array:
    """Survival after each count of events, given the units not lost to other causes by then."""
    at_risk = not_lost - (np.cumsum(events) - events)
    return np.cumprod(1 - events / at_risk)


def _count_before(at: Array, times: Array, counts: Array, side: Literal["left", "right"]) -> Array:
    """How many units leave before each of `at`; `side="right"` counts those that leave then."""
    position = np.searchsorted(times, at, side=side)
    return np.concatenate([[0], np.cumsum(counts)])[position]
