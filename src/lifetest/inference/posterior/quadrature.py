"""Posterior summaries by quadrature, on grids that widen and refine themselves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lifetest.inference.estimates import Estimates
from lifetest.inference.flags import Flag
from lifetest.inference.method import Method
from lifetest.inference.posterior.grid import Grid, Resolution
from lifetest.inference.posterior.grid_intervals import GridIntervals
from lifetest.inference.posterior.summary import summarise
from lifetest.inference.priors import AnyPrior
from lifetest.inference.quantities import Quantity
from lifetest.inference.target import Target
from lifetest.numerics import Array, Mask
from lifetest.numerics.maximize import Maximum

# By number of parameters: the first grid, and the finest step.
_FIRST = {1: Resolution(reach=8.0, step=1 / 3), 2: Resolution(reach=7.0, step=1 / 2)}
_FINEST = {1: 1 / 96, 2: 1 / 8}
# Few failures leave a posterior far from normal. Below each of these counts the first step is
# halved, and below the larger, interval ends are checked against those from every other node.
_FEW_FAILURES = {1: (8, 4), 2: (16, 4)}
# The largest shift in that check, as a share of the length, and the longest line it may refine.
_END_SHIFT = 0.005
_MOST_NODES_TO_HALVE = {1: 2000, 2: 330}
_WIDEST, _DEEPEST = 20.0, 3
_NODES_AT_ONCE = 60_000
# The largest share of an integral on the grid's edge, and the largest change when every other
# node is dropped. The error at the full step is about the square of the latter.
_EDGE, _COARSE = 2e-6, 2e-3
# The largest flare per step. In a funnel, interval ends need a finer grid than means do.
_FLARE = 0.12
# With this share still on the edge of the widest grid, an integral is taken to diverge.
_DIVERGENT = 1e-3
# An integral that owes its value to such extremes is held back only by the range of doubles.
_OVERFLOWING, _UNDERFLOWING = 1e200, 1e-150


@dataclass
class _Checks:
    """Which replicates need a wider grid and which a finer one, as their integrals show.

    `cut` are the narrow ones with an integral that is finite, but misses some of its tail.
    `unsteady` are those whose interval ends move when every other node is dropped.
    """

    grid: Grid
    narrow: Mask
    cut: Mask
    rough: Mask
    unsteady: Mask

    def integral(
        self, values: Array | float, bounded: bool = False, steep: bool = False, slack: float = 1.0
    ) -> Array:
        """E values for positive values; infinite if they have not died away by the edge.

        `bounded` values have a finite mean whatever the edge shows. `steep` values can outgrow
        the mass until it underflows, and so never reach the edge.
        """
        mass = self.grid.mass
        integrand = mass * values
        if not np.isfinite(integrand).all():
            integrand = np.where(mass > 0, integrand, 0)
        total, coarse, edge = self.grid.integrate(integrand)
        if steep:
            edge = edge + integrand.sum(axis=(1, 2), where=mass < _UNDERFLOWING)
        divergent = ~((edge <= _DIVERGENT * total) & (total < _OVERFLOWING)) & (not bounded)
        truncated = divergent | (edge > slack * _EDGE * total)
        self.narrow |= truncated
        self.cut |= truncated & ~divergent
        self.rough |= ~truncated & (np.abs(coarse - total) > slack**0.5 * _COARSE * total)
        return np.where(divergent, np.inf, total)


class _GridMarginal:
    """One quantity under the posteriors on a grid. If `wary`, its interval is checked too."""

    def __init__(self, checks: _Checks, quantity: Quantity, wary: bool) -> None:
        self._checks, self._grid, self._range = checks, checks.grid, quantity.range
        self._linked = quantity.linked(self._grid.values)
        if not np.isfinite(self._linked.sum()):
            # Far-out nodes without mass may give NaN, which must not spread.
            self._linked = np.nan_to_num(self._linked)
        self._values = self._range.unlink(self._linked)
        self._intervals = GridIntervals(self._grid.mass, self._linked, self._range, wary)
        self._wary = wary
        self._ends = np.array([self._range.lower, self._range.upper])
        self._bounded = bool(np.isfinite(self._ends).all())
        self.weights = self._grid.weights

    def mean(self) -> Array:
        return self._mean

    @cached_property
    def _mean(self) -> Array:
        if self._range.lower >= 0:
            return self._checks.integral(self._values, self._bounded)
        spread = self._intervals.moments[1][..., None]
        size = self._checks.integral(np.hypot(self._values, spread))
        return np.where(np.isinf(size), np.inf, (self._grid.mass * self._values).sum(axis=(1, 2)))

    def log_mean_exp(self, exponent: Callable[[Array], Array]) -> Array:
        exponents = np.where(self._grid.mass > 0, exponent(self._values), -np.inf)
        shift = (exponents + np.log(self._grid.mass)).max(axis=(1, 2), keepdims=True)
        tilt = np.exp(np.minimum(exponents - shift, 700))
        bounded = exponent(self._ends).max() < np.inf
        total = self._checks.integral(tilt, bounded, steep=True)[:, None]
        each = self._grid.component_means(tilt) if len(self.weights) > 1 else total
        return np.where(np.isinf(total), np.inf, np.log(each) + shift[:, 0])

    def sd(self) -> Array:
        centre = np.where(np.isinf(self._mean), 0, self._mean)[:, None, None]
        sd = np.sqrt(self._checks.integral((self._values - centre) ** 2, self._bounded, slack=50))
        return np.where(np.isinf(self._mean), np.inf, sd)

    def equal_tailed(self, level: float) -> Array:
        return self._interval(GridIntervals.equal_tailed, level)

    def hpd(self, level: float) -> Array:
        return self._interval(GridIntervals.shortest if self._wary else GridIntervals.hpd, level)

    def _interval(self, find: Callable[[GridIntervals, float], Array], level: float) -> Array:
        ends = find(self._intervals, level)
        if self._wary:
            shift = np.abs(find(self._intervals.halved(), level) - ends)
            self._checks.unsteady |= (shift > _END_SHIFT * np.diff(ends)).any(axis=1)
        return ends


def quadrature(
    target: Target,
    priors: Sequence[AnyPrior],
    mode: Maximum,
    method: Method,
    quantities: Sequence[Quantity],
    mle: Array,
) -> Estimates:
    """Summarise every posterior that has a mode. An infinite expectation comes back as inf."""
    d = mode.point.shape[1]
    result = Estimates.missing(len(mle), len(method.losses), len(quantities))
    failures = target.objective.sample.failures
    halvings = sum(failures < limit for limit in _FEW_FAILURES[d])
    pending = {
        (replace(_FIRST[d], step=_FIRST[d].step / 2**k), k > 0): np.flatnonzero(
            mode.interior & (halvings == k)
        )
        for k in range(len(_FEW_FAILURES[d]) + 1)
    }
    while pending:
        resolution, wary = next(iter(pending))
        waiting = pending.pop((resolution, wary))
        size = max(_NODES_AT_ONCE // (len(resolution.t) ** d * 4**resolution.hyper_level), 1)
        for start in range(0, len(waiting), size):
            rows = waiting[start : start + size]
            grid = Grid(target, priors, mode, rows, resolution)
            part, needs = _summarise_grid(grid, resolution, method, quantities, mle[rows], wary)
            result.put(rows, part)
            for need in np.unique(needs[needs.any(axis=1)], axis=0):
                better, again = _improved(resolution, d, *need), rows[(needs == need).all(axis=1)]
                if better != resolution:
                    earlier = pending.get((better, wary), again[:0])
                    pending[better, wary] = np.concatenate([earlier, again])
    return result


def _summarise_grid(
    grid: Grid,
    resolution: Resolution,
    method: Method,
    quantities: Sequence[Quantity],
    mle: Array,
    wary: bool,
) -> tuple[Estimates, Mask]:
    """The flagged estimates, and what each replicate needs: the last arguments of `_improved`."""
    # One set of checks for the posterior as a whole, and one for each quantity.
    faults = np.zeros((1 + len(quantities), 4, len(mle)), dtype=bool)
    whole, *each = (_Checks(grid, *masks) for masks in faults)
    whole.rough |= grid.flare * resolution.step > _FLARE
    improper = np.isinf(whole.integral(1.0))
    marginals = [_GridMarginal(c, q, wary) for c, q in zip(each, quantities, strict=True)]
    part = summarise(marginals, method, mle)
    hyper_rough = grid.hyper_rough() & ~improper
    missed = np.logical_or.reduce(faults[:, 1:], axis=1)
    part.flag(Flag.NO_POSTERIOR, improper)
    part.flag(Flag.INACCURATE, ((missed[0] | missed[1:] | hyper_rough) & ~improper).T)
    narrow, _, rough, unsteady = np.logical_or.reduce(faults)
    return part, np.column_stack([narrow, rough, hyper_rough, unsteady & ~improper])


def _improved(
    resolution: Resolution, d: int, wider: bool, finer: bool, deeper: bool, steadier: bool
) -> Resolution:
    better = replace(
        resolution,
        reach=min(resolution.reach + wider * (resolution.reach - 4) / 2 // 1, _WIDEST),
        step=resolution.step / (2 if finer and resolution.step > _FINEST[d] else 1),
        hyper_level=min(resolution.hyper_level + deeper, _DEEPEST),
    )
    # Interval ends come last, since the steps that they need make every other change dear.
    if steadier and better == resolution and len(resolution.t) <= _MOST_NODES_TO_HALVE[d]:
        return replace(resolution, step=resolution.step / 2)
    return better
