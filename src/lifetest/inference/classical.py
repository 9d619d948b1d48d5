"""Maximum likelihood and maximum product of spacings, with their confidence intervals."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from lifetest.censoring.observed import Censoring, infer_censoring
from lifetest.errors import InputError
from lifetest.inference.estimates import Estimates
from lifetest.inference.flags import Flag
from lifetest.inference.method import Method
from lifetest.inference.optimum import Optimum, find_optimum, on_unconstrained_scale
from lifetest.inference.quantities import Quantity
from lifetest.numerics import Array, Index
from lifetest.numerics.maximize import maximize
from lifetest.numerics.roots import solve_increasing

MAX_RESAMPLED_UNITS = 200_000_000
_RESAMPLED_UNITS_AT_ONCE = 500_000
# A profile that has not dropped enough after this many standard errors never will.
_PROFILE_REACH = 200.0


def classical(
    optimum: Optimum,
    method: Method,
    quantities: Sequence[Quantity],
    censoring: Censoring | None,
    rng: np.random.Generator,
) -> Estimates:
    """Point estimates by invariance, standard errors by the delta method, and an interval."""
    result = Estimates.missing(len(optimum.point), 1, len(quantities))
    optimum.explain(result)
    z = NormalDist().inv_cdf((1 + method.level) / 2)
    linked, linked_se = delta_method(optimum, quantities)
    rows = np.flatnonzero(optimum.exists & ~optimum.boundary)

    ends = linked[..., None] + z * linked_se[..., None] * [-1, 1]
    if method.interval == "profile":
        for q, quantity in enumerate(quantities):
            # A quantity that has rounded to the end of its range has no profile to follow.
            some = rows[linked_se[rows, q] > 0]
            ends[some, q] = _profile(
                optimum, some, quantity, linked[some, q], linked_se[some, q], z
            )
    elif method.bootstrap:
        censoring = censoring or infer_censoring(optimum.objective.sample)[0]
        incomplete = np.zeros(len(linked), dtype=bool)
        for row in rows.tolist():
            again, again_se = _resample(optimum, row, quantities, censoring, method.resamples, rng)
            incomplete[row] = len(again) < method.resamples
            ends[row] = _bootstrap(method, linked[row], linked_se[row], again, again_se)
        result.flag(Flag.FAILED_RESAMPLES, incomplete)
    result.flag(Flag.UNBOUNDED_INTERVAL, np.isinf(ends[..., 0]) | np.isinf(ends[..., 1]))

    for q, quantity in enumerate(quantities):
        estimate = result.estimate[:, 0, q] = quantity.from_linked(linked[:, q])
        se = result.se[:, q] = linked_se[:, q] * np.exp(quantity.range.log_jacobian(linked[:, q]))
        if method.interval == "wald":
            result.lower[:, q], result.upper[:, q] = estimate - z * se, estimate + z * se
        else:
            result.lower[:, q], result.upper[:, q] = quantity.range.unlink(ends[:, q]).T
    return result


def delta_method(optimum: Optimum, quantities: Sequence[Quantity]) -> tuple[Array, Array]:
    """Each quantity and its standard error on its link scale, `(replicates, quantities)`."""
    model, d = optimum.objective.model, optimum.point.shape[1]
    step = 1e-4 / np.maximum(1, np.abs(optimum.axes).max(axis=(1, 2)))[:, None]
    offsets = step[..., None] * optimum.axes.mT
    around = model.unlink(optimum.point[:, None] + np.concatenate([offsets, -offsets], axis=1))
    linked, se = np.empty((2, len(optimum.point), len(quantities)))
    for q, quantity in enumerate(quantities):
        linked[:, q] = quantity.linked(optimum.values)
        values = quantity.linked(around)
        se[:, q] = np.linalg.norm((values[:, :d] - values[:, d:]) / (2 * step), axis=1)
    return linked, se


def _profile(
    optimum: Optimum, rows: Index, quantity: Quantity, centre: Array, se: Array, z: float
) -> Array:
    """Where the profile of the objective is z²/2 below its peak, `(rows, 2)` on the link scale.

    A spring pulls the quantity towards a target. Wherever the penalised objective peaks is the
    constrained maximum for the quantity's value there, so any quantity can be profiled.
    """
    model, objective = optimum.objective.model, on_unconstrained_scale(optimum.objective)
    pairs = np.repeat(rows, 2)
    centre, side = np.repeat(centre, 2), np.tile([-1.0, 1.0], len(rows))
    se = np.repeat(np.maximum(se, 1e-12), 2)
    peak = optimum.point[pairs]
    point = peak.copy()

    def excess(distance: Array) -> Array:
        target = centre + side * se * distance

        def penalised(some: Index, points: Array) -> Array:
            stretch = quantity.linked(model.unlink(points)) - target[some, None]
            return objective(pairs[some], points) - 5 * (stretch / se[some, None]) ** 2

        starts = np.stack([point, peak, (point + peak) / 2], axis=1)
        point[:] = maximize(penalised, starts, optimum.axes[pairs] / 3).point
        drop = optimum.value[pairs] - objective(pairs, point[:, None])[:, 0]
        return np.sqrt(2 * np.maximum(drop, 0)) - z

    distance = solve_increasing(
        excess, np.full(len(pairs), 1.1 * z), 1.1, 1e-5, (0, _PROFILE_REACH)
    )
    ends = quantity.linked(model.unlink(point))
    return np.where(distance < _PROFILE_REACH, ends, side * np.inf).reshape(-1, 2)


def _resample(
    optimum: Optimum,
    row: int,
    quantities: Sequence[Quantity],
    censoring: Censoring,
    resamples: int,
    rng: np.random.Generator,
) -> tuple[Array, Array]:
    """Refit samples drawn from one replicate's fit. Returns `delta_method` of those that exist."""
    objective = optimum.objective
    units = int(objective.sample.units[row])
    if units * resamples > MAX_RESAMPLED_UNITS:
        raise InputError(
            f"{resamples:,} resamples of {units:,} units exceed the bootstrap's limit of "
            f"{MAX_RESAMPLED_UNITS:,}; with this many units, use the log_wald or profile interval"
        )
    fitted = [value[row : row + 1] for value in optimum.values]
    size, parts = max(_RESAMPLED_UNITS_AT_ONCE // units, 1), []
    for done in range(0, resamples, size):
        sample = censoring.simulate(objective.model, fitted, min(size, resamples - done), rng)
        refit = find_optimum(type(objective)(objective.model, sample))
        parts.append(np.stack(delta_method(refit, quantities))[:, refit.exists])
    linked, se = np.concatenate(parts, axis=1)
    return linked, se


def _bootstrap(method: Method, linked: Array, se: Array, again: Array, again_se: Array) -> Array:
    """Percentile or studentised ends on the link scale, `(quantities, 2)` (Efron, 1982)."""
    tails = [(1 - method.level) / 2, (1 + method.level) / 2]
    studentised = method.interval == "bootstrap_t"
    if studentised:
        again = np.nan_to_num((again - linked) / again_se)[np.isfinite(again_se).all(axis=1)]
    if not len(again):
        return np.full((len(linked), 2), np.nan)
    ends = np.quantile(again, tails, axis=0, method="weibull").T
    return linked[:, None] - se[:, None] * ends[:, ::-1] if studentised else ends
