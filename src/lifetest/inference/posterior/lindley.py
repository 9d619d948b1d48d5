"""Lindley's (1980) approximation to posterior expectations, for any number of parameters.

With the natural parameters whitened at the maximum of the objective ℓ, and log prior ρ,

    E u ≈ u + ∇²u / 2 + ∇u · (∇ρ + ∇(∇²ℓ) / 2).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lifetest.inference.estimates import Estimates
from lifetest.inference.method import Method
from lifetest.inference.optimum import Optimum
from lifetest.inference.posterior.summary import point_estimates
from lifetest.inference.priors import AnyPrior, Hyperprior, central
from lifetest.inference.quantities import Quantity
from lifetest.numerics import Array
from lifetest.numerics.differences import step_for


@dataclass(frozen=True)
class _Expansion:
    """One quantity at the maximum and one step either way along each axis.

    `values` is `(replicates, 1 + 2d)`, and `drift`, the bracket of the formula, is
    `(replicates, components, d)`.
    """

    values: Array
    step: Array
    drift: Array
    weights: Array

    def mean(self) -> Array:
        return self._expect(self.values) @ self.weights

    def log_mean_exp(self, exponent: Callable[[Array], Array]) -> Array:
        exponents = exponent(self.values)
        # By the chain rule, so that a steep exponent costs no accuracy.
        gradient, laplacian = _differences(exponents, self.step)
        shift = (laplacian + (gradient**2).sum(axis=1))[:, None] / 2
        return exponents[:, :1] + np.log1p(shift + np.einsum("rkd,rd->rk", self.drift, gradient))

    def _expect(self, values: Array) -> Array:
        gradient, laplacian = _differences(values, self.step)
        shift = np.einsum("rkd,rd->rk", self.drift, gradient)
        return values[:, :1] + laplacian[:, None] / 2 + shift


def lindley(
    optimum: Optimum,
    priors: Sequence[AnyPrior],
    method: Method,
    quantities: Sequence[Quantity],
    mle: Array,
) -> Estimates:
    """Point estimates only: the approximation gives no interval."""
    model, (count, d) = optimum.objective.model, optimum.point.shape
    rows = np.arange(count)
    ranges = list(model.free.values())
    jacobian = np.exp([r.log_jacobian(optimum.point[:, i]) for i, r in enumerate(ranges)]).T
    axes = jacobian[:, :, None] * optimum.axes
    step = 2 * step_for(optimum.value) / np.maximum(1, np.abs(optimum.axes).max(axis=(1, 2)))

    def values_at(offsets: Array) -> list[Array]:
        moves = step[:, None, None] * (offsets @ axes.mT)
        return [value[:, None] + moves[..., i] for i, value in enumerate(optimum.values)]

    star = np.vstack([np.zeros(d), np.eye(d), -np.eye(d)])
    stars = optimum.objective(rows, values_at((star[:, None] + star).reshape(-1, d)))
    _, laplacians = _differences(stars.reshape(-1, len(star)), np.repeat(step, len(star)))
    skew, _ = _differences(laplacians.reshape(count, -1), step)

    around = values_at(star)
    drift = skew[:, None] / 2
    weights: Array = np.ones(1)
    for i, (prior, value) in enumerate(zip(priors, around, strict=True)):
        slope, _ = _differences(central(prior).log_density(rows, value), step)
        drift = drift + slope[:, None]
        # Under squared error the estimate is linear in the hyperparameters: their mean is exact.
        if isinstance(prior, Hyperprior) and any(loss.c for loss in method.losses.values()):
            rule, mean = prior.rule(1 if d < 3 else 0), prior.mean()
            extra = (rule.shape - mean.shape) / value[:, :1] - (rule.rate - mean.rate)
            drift = drift[:, :, None] + (extra[:, :, None] * axes[:, None, i])[:, None]
            drift, weights = drift.reshape(count, -1, d), np.kron(weights, rule.weights)
    expansions = [_Expansion(quantity(around), step, drift, weights) for quantity in quantities]
    return point_estimates(expansions, method, mle)


def _differences(values: Array, step: Array) -> tuple[Array, Array]:
    """The gradient and the Laplacian from values on a star of `1 + 2d` points."""
    ahead, behind = np.split(values[:, 1:], 2, axis=1)
    laplacian = (ahead + behind - 2 * values[:, :1]).sum(axis=1) / step**2
    return (ahead - behind) / (2 * step[:, None]), laplacian
