"""The maximum of an objective: where it is, or why there is none."""

from dataclasses import dataclass, fields

import numpy as np

from lifetest.distributions.model import Values
from lifetest.inference.estimates import Estimates
from lifetest.inference.flags import Flag
from lifetest.inference.objectives import Objective
from lifetest.numerics import Array, Index, Mask
from lifetest.numerics.maximize import Function, Maximum, maximize

# A limit that is approached this closely on the unconstrained scale equals the bound itself.
_AT_BOUND = 700.0


@dataclass(frozen=True)
class Optimum:
    """The maximisers of a batch, on the unconstrained scale.

    Attributes:
        point: `(replicates, parameters)`; NaN where no maximum exists.
        axes: `(replicates, parameters, parameters)`, a square root of the inverse information.
        boundary: the replicates whose maximum lies at an end of a parameter's range.
    """

    objective: Objective
    point: Array
    value: Array
    axes: Array
    boundary: Mask

    @property
    def exists(self) -> Mask:
        return np.isfinite(self.value)

    @property
    def values(self) -> Values:
        """The parameter values, each shaped `(replicates,)`."""
        return self.objective.model.unlink(self.point)

    def reasons(self) -> list[tuple[Flag, Mask]]:
        """The ways to lack an ordinary maximum, each with the replicates that do."""
        no_failures = self.objective.sample.failures == 0
        return [
            (Flag.NO_FAILURES, no_failures),
            (Flag.NO_MAXIMUM, ~self.exists & ~no_failures),
            (Flag.BOUNDARY, self.boundary),
        ]

    def explain(self, estimates: Estimates) -> None:
        """Flag the estimates that lack an ordinary maximum."""
        for reason, where in self.reasons():
            estimates.flag(reason, where)


def on_unconstrained_scale(objective: Objective) -> Function:
    """The objective as a function of unconstrained points."""
    return lambda rows, points: objective(rows, objective.model.unlink(points))


def starting_points(objective: Objective) -> Array:
    """The family's starting points for each replicate."""
    return objective.model.start(*objective.sample.location_and_spread())


def search(function: Function, candidates: Array) -> Maximum:
    """Maximise, and try again from a wide scan wherever that finds no interior maximum."""
    found = maximize(function, candidates)
    rows = np.flatnonzero(~found.interior)
    if len(rows):
        d = candidates.shape[2]
        moves = np.concatenate([2.0 ** np.arange(-1, 9), -(2.0 ** np.arange(-1, 9))])
        offsets = (moves[:, None, None] * np.eye(d)).reshape(-1, d)
        # Starts beyond the range of doubles are NaN or infinite; the origin then stands in.
        first = np.nan_to_num(candidates[rows, :1], nan=0, posinf=0, neginf=0)
        # Resetting one coordinate at a time leads off a plateau that a long step landed on.
        reset = np.where(np.eye(d, dtype=bool), first, found.point[rows, None])
        again = maximize(
            lambda some, points: function(rows[some], points),
            np.concatenate(
                [reset, first + offsets / 8, first + offsets * _unreached(found, rows)], axis=1
            ),
        )
        better = again.converged & ~(again.value < found.value[rows] - 1e-9)
        for field in fields(found):
            getattr(found, field.name)[rows[better]] = getattr(again, field.name)[better]
    return found


def _unreached(found: Maximum, rows: Index) -> Array:
    """1 where no start had a finite value and only a far scan can help, else 0."""
    return np.isinf(found.value[rows]).astype(float)[:, None, None]


@np.errstate(all="ignore")
def find_optimum(objective: Objective) -> Optimum:
    """Maximise the objective for every replicate."""
    function = on_unconstrained_scale(objective)
    # Without a failure the objective only rises as lifetimes grow: there is nothing to find.
    rows = np.flatnonzero(objective.sample.failures > 0)
    found = search(lambda some, at: function(rows[some], at), starting_points(objective)[rows])
    limit, boundary = _boundary_points(objective, rows, found)
    exists = found.interior | boundary

    def spread(values: Array) -> Array:
        result = np.full((len(objective.sample), *values.shape[1:]), np.nan)
        result[rows[exists]] = values[exists]
        return result

    return Optimum(
        objective,
        point=spread(np.where(boundary[:, None], limit, found.point)),
        value=spread(found.value),
        axes=spread(np.where(boundary[:, None, None], np.nan, found.axes)),
        boundary=spread(boundary.astype(float)) == 1,
    )


def _boundary_points(objective: Objective, rows: Index, found: Maximum) -> tuple[Array, Mask]:
    """Where the objective levelled off, test whether a finite bound attains that level."""
    limit, boundary = found.point.copy(), np.zeros(len(rows), dtype=bool)
    levelled = np.flatnonzero(found.converged & ~found.interior)
    if not len(levelled):
        return limit, boundary
    for i, range_ in enumerate(objective.model.free.values()):
        for bound, linked in ((range_.lower, -_AT_BOUND), (range_.upper, _AT_BOUND)):
            if np.isfinite(bound):
                trial = limit[levelled]
                trial[:, i] = linked
                value = objective(rows[levelled], objective.model.unlink(trial))
                attained = value > found.value[levelled] - 1e-7
                limit[levelled[attained], i] = np.sign(linked) * np.inf
                boundary[levelled[attained]] = True
    return limit, boundary
