"""The unnormalised log posterior on the unconstrained scale."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest.inference.objectives import Objective
from lifetest.inference.priors import Gamma, Prior
from lifetest.numerics import Array, Index, per_row


@dataclass(frozen=True)
class Target:
    """Objective × priors × Jacobian. Each replicate may have several `copies` in a row.

    Copies share their replicate's data and differ in their priors.
    """

    objective: Objective
    priors: Sequence[Prior]
    copies: int = 1

    @property
    def conjugate(self) -> bool:
        """Whether the last parameter is gamma distributed, given the others."""
        last = list(self.objective.model.free.values())[-1]
        positive = (last.lower, last.upper) == (0, np.inf)
        return self.objective.conjugate and positive and isinstance(self.priors[-1], Gamma)

    def __call__(self, rows: Index, points: Array) -> Array:
        """At `points` shaped `(rows, points, parameters)`."""
        return self.at(rows, list(np.moveaxis(points, -1, 0)))

    def at(self, rows: Index, coordinates: Sequence[Array]) -> Array:
        """At coordinates that broadcast against one another."""
        values, log_prior = self._prior(rows, coordinates)
        return self.objective(rows // self.copies, values) + log_prior

    def collapse(self, rows: Index, points: Array) -> tuple[Array, Array, Array]:
        """Integrate the conjugate parameter out, at `(rows, points, parameters - 1)`.

        Returns the log marginal of the other parameters, and the shape and rate of the
        conjugate parameter's conditional gamma distribution.
        """
        prior = self.priors[-1]
        assert isinstance(prior, Gamma)
        others, log_prior = self._prior(rows, list(np.moveaxis(points, -1, 0)))
        constant, exposure = self.objective.factorise(rows // self.copies, others, ndim=2)
        shape, rate = prior.constants(rows, exposure)
        shape = shape + per_row(self.objective.sample.failures[rows // self.copies], exposure)
        rate = rate + exposure
        return constant + log_prior - shape * np.log(rate), shape, rate

    def _prior(self, rows: Index, coordinates: Sequence[Array]) -> tuple[list[Array], Array]:
        values, total = [], np.zeros(())
        ranges = self.objective.model.free.values()
        for linked, range_, prior in zip(coordinates, ranges, self.priors, strict=False):
            values.append(range_.unlink(linked))
            total = total + prior.log_density(rows, values[-1]) + range_.log_jacobian(linked)
        return values, total
