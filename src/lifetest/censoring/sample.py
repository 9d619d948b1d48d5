"""The one sample type that serves every censoring scheme."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from lifetest.numerics import Array, Index


@dataclass(frozen=True)
class Sample:
    """A batch of right-censored samples. A real data set is a batch of one.

    The failure arrays are shaped `(replicates, failures)` and the censoring arrays
    `(replicates, censorings)`. Times ascend along each row. Rows are padded with a count of
    zero at some valid time, so that weighted sums need no mask.
    """

    failure_times: Array
    failure_counts: Array
    censoring_times: Array
    censoring_counts: Array

    @classmethod
    def from_rows(cls, time: ArrayLike, failed: ArrayLike, censored: ArrayLike) -> Self:
        """One data set from checked rows: `failed` units fail at `time`, `censored` leave then.

        Rows at one time are merged. Units censored at time 0 tell nothing and are left out.
        """
        times, failures, survivors = np.broadcast_arrays(np.asarray(time, float), failed, censored)

        def merge(counts: Array) -> tuple[Array, Array]:
            used = (counts > 0) & (times > 0)
            distinct, position = np.unique(times[used], return_inverse=True)
            totals = np.bincount(position, counts[used], len(distinct)).astype(float)
            return distinct[None], totals[None]

        return cls(*merge(failures), *merge(survivors))

    @classmethod
    def joined(cls, batches: Sequence["Sample"]) -> Self:
        """The replicates of all the batches, padded to one width."""

        def stack(name: str) -> Array:
            parts = [getattr(batch, name) for batch in batches]
            width = max(part.shape[1] for part in parts)
            mode: Literal["edge", "constant"] = "edge" if name.endswith("times") else "constant"
            return np.vstack([np.pad(p, ((0, 0), (0, width - p.shape[1])), mode) for p in parts])

        return cls(*(stack(field.name) for field in fields(cls)))

    def __len__(self) -> int:
        return len(self.failure_times)

    def take(self, rows: Index | slice) -> Self:
        """The batch of the chosen replicates."""
        return type(self)(
            self.failure_times[rows],
            self.failure_counts[rows],
            self.censoring_times[rows],
            self.censoring_counts[rows],
        )

    @cached_property
    def failures(self) -> Array:
        """The number of failures in each replicate."""
        return self.failure_counts.sum(axis=1)

    @cached_property
    def units(self) -> Array:
        """The number of units on test in each replicate."""
        return self.failures + self.censoring_counts.sum(axis=1)

    def rows(self) -> tuple[Array, Array, Array]:
        """The first replicate as `from_rows` takes it: its failures, then its censorings."""
        failed, censored = self.failure_counts[0], self.censoring_counts[0]
        return (
            np.concatenate([self.failure_times[0], self.censoring_times[0]]),
            np.concatenate([failed, np.zeros_like(censored)]),
            np.concatenate([np.zeros_like(failed), censored]),
        )

    def lifetimes(self) -> Array:
        """The failure times of the first replicate, one for each unit that failed."""
        return np.repeat(self.failure_times[0], self.failure_counts[0].astype(int))

    @cached_property
    def location_and_spread(self) -> tuple[Array, Array]:
        """A rough typical lifetime and spread of log lifetimes, shaped `(replicates, 1)`."""
        log_times = np.log(np.hstack([self.failure_times, self.censoring_times]))
        weights = np.hstack([self.failure_counts, self.censoring_counts]) / self.units[:, None]
        centre = (weights * log_times).sum(axis=1, keepdims=True)
        spread = np.sqrt((weights * (log_times - centre) ** 2).sum(axis=1, keepdims=True))
        # Censoring hides the upper tail, so both are too small by about this much.
        inflation = np.sqrt(self.units / np.maximum(self.failures, 1))[:, None]
        spread = np.where(spread > 1e-14, spread * inflation, 1.0)
        return np.exp(centre + spread * np.log(inflation)), spread
