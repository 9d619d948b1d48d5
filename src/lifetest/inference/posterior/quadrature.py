"""Posterior summaries by quadrature, on grids that widen and refine themselves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
import scipy

from lifetest.inference.estimates import Estimates
from lifetest.inference.flags import Flag
from lifetest.inference.method import Method
from lifetest.inference.posterior.grid import Grid, Resolution
from lifetest.inference.posterior.grid_cdf import GridCdf
from lifetest.inference.posterior.summary import summarise
from lifetest.inference.priors import AnyPrior
from lifetest.inference.quantities import Quantity
from lifetest.inference.target import Target
from lifetest.numerics import Array, Mask
from lifetest.numerics.maximize import Maximum
from lifetest.numerics.roots import solve_increasing

# By number of parameters: the first grid, and the finest step.
_FIRST = {1: Resolution(reach=8.0, step=1 / 3), 2: Resolution(reach=7.0, step=1 / 2)}
_FINEST = {1: 1 / 96, 2: 1 / 8}
_FEW_FAILURES = (8, 4)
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
    """

    grid: Grid
    narrow: Mask
    cut: Mask
    rough: Mask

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
    """One quantity under the posteriors on a grid."""

    def __init__(self, checks: _Checks, quantity: Quantity) -> None:
        self._checks, self._grid, self._range = checks, checks.grid, quantity.range
        self._linked = quantity.linked(self._grid.values)
        if not np.isfinite(self._linked.sum()):
            # Far-out nodes without mass may give NaN, which must not spread.
            self._linked = np.nan_to_num(self._linked)
        self._values = self._range.unlink(self._linked)
        self._ends = np.array([self._range.lower, self._range.upper])
        self._bounded = bool(np.isfinite(self._ends).all())
        self.weights = self._grid.weights

    def mean(self) -> Array:
        return self._mean

    @cached_property
    def _mean(self) -> Array:
        if self._range.lower >= 0:
            return self._checks.integral(self._values, self._bounded)
        size = self._checks.integral(np.hypot(self._values, self._moments[1][..., None]))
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
        probits = scipy.special.ndtri(np.array([[1 - level, 1 + level]]) / 2)
        centre, spread = self._moments
        return self._range.unlink(self._quantiles(probits, centre + spread * probits))

    def hpd(self, level: float) -> Array:
        """Share the tail probability out until the density is equal at both ends."""
        centre, spread = self._moments
        ends, last = centre + np.zeros(2), np.zeros(2)

        def imbalance(log_odds: Array) -> Array:
            nonlocal ends, last
            tails = (1 - level) * scipy.special.expit(log_odds * [1, -1])
            probits = scipy.special.ndtri(tails) * [1, -1]
            ends, last = self._quantiles(probits, ends + spread * (probits - last)), probits
            density = np.log(self._cdf(ends)[1] + 1e-300) - self._range.log_jacobian(ends)
            return density[:, :1] - density[:, 1:]

        solve_increasing(imbalance, np.zeros_like(centre), 1.2, 2e-3, limits=(-9, 9))
        return self._range.unlink(ends)

    @cached_property
    def _cdf(self) -> GridCdf:
        return GridCdf(self._grid.mass, self._linked)

    @cached_property
    def _moments(self) -> tuple[Array, Array]:
        """The mean and standard deviation on the link scale, each shaped `(replicates, 1)`."""
        centre = np.einsum("rab,rab->r", self._grid.mass, self._linked)[:, None]
        squares = np.minimum((self._linked - centre[..., None]) ** 2, 1e300)
        spread = np.sqrt(np.einsum("rab,rab->r", self._grid.mass, squares))[:, None]
        return centre, np.maximum(spread, 1e-12 * (1 + np.abs(centre)))

    def _quantiles(self, probits: Array, guess: Array) -> Array:
        """Newton's method on the probit of the CDF, which is nearly straight, then a safe one."""

        def probit(linked: Array) -> tuple[Array, Array]:
            probability, density = self._cdf(linked)
            return scipy.special.ndtri(np.clip(probability, 1e-15, 1 - 1e-15)), density

        spread, done = self._moments[1], np.zeros(guess.shape, dtype=bool)
        for _ in range(3):
            z, density = probit(guess)
            step = (z - probits) * np.exp(-z * z / 2) / (np.sqrt(2 * np.pi) * density + 1e-300)
            guess = np.where(done, guess, guess - np.clip(step, -spread, spread))
            # The error after a step is about the square of the one before it.
            done |= (np.abs(z - probits) < 0.02) & (np.abs(step) < 0.05 * spread)
            if done.all():
                return guess
        return solve_increasing(
            lambda x: np.where(done, 0, probit(x)[0] - probits), guess, spread, 3e-4
        )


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
    # Few failures leave a posterior far from normal, and interval ends then need a finer step.
    failures = target.objective.sample.failures
    halvings = sum(failures < limit for limit in _FEW_FAILURES)
    pending = {
        replace(_FIRST[d], step=_FIRST[d].step / 2**k): np.flatnonzero(
            mode.interior & (halvings == k)
        )
        for k in range(len(_FEW_FAILURES) + 1)
    }
    while pending:
        resolution = next(iter(pending))
        waiting = pending.pop(resolution)
        size = max(_NODES_AT_ONCE // (len(resolution.t) ** d * 4**resolution.hyper_level), 1)
        for start in range(0, len(waiting), size):
            rows = waiting[start : start + size]
            grid = Grid(target, priors, mode, rows, resolution)
            checks = _Checks(grid, *np.zeros((3, len(rows)), dtype=bool))
            checks.rough |= grid.flare * resolution.step > _FLARE
            improper = np.isinf(checks.integral(1.0))
            part = summarise([_GridMarginal(checks, q) for q in quantities], method, mle[rows])
            hyper_rough = grid.hyper_rough()
            part.flag(Flag.NO_POSTERIOR, improper)
            part.flag(Flag.INACCURATE, (checks.cut | checks.rough | hyper_rough) & ~improper)
            result.put(rows, part)

            needs = np.column_stack([checks.narrow, checks.rough, hyper_rough & ~improper])
            for need in product((False, True), repeat=3):
                better, again = _improved(resolution, d, *need), rows[(needs == need).all(axis=1)]
                if len(again) and better != resolution:
                    pending[better] = np.concatenate([pending.get(better, again[:0]), again])
    return result


def _improved(resolution: Resolution, d: int, wider: bool, finer: bool, deeper: bool) -> Resolution:
    return replace(
        resolution,
        reach=min(resolution.reach + wider * (resolution.reach - 4) / 2 // 1, _WIDEST),
        step=max(resolution.step / (1 + finer), _FINEST[d]),
        hyper_level=min(resolution.hyper_level + deeper, _DEEPEST),
    )
