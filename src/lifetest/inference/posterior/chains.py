"""Posterior summaries, Monte Carlo errors and convergence diagnostics from Markov chains."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest.inference.estimates import Estimates
from lifetest.inference.flags import Flag
from lifetest.inference.method import Chain, Method
from lifetest.inference.posterior.sampler import sample_chains
from lifetest.inference.posterior.summary import summarise
from lifetest.inference.priors import AnyPrior, Hyperprior
from lifetest.inference.quantities import Quantity
from lifetest.inference.target import Target
from lifetest.numerics import Array, Index, Mask
from lifetest.numerics.maximize import Maximum, maximize

_DRAWS_AT_ONCE = 100_000
_BATCHES = 20
# E-Bayes shares its draws among chains of this length, each with its own hyperparameters.
_COMPONENT_DRAWS = 250
_LARGEST_RHAT, _SMALLEST_ESS = 1.05, 100


@dataclass(frozen=True)
class Draws:
    """The draws of one quantity, shaped `(replicates, components, draws)`."""

    values: Array

    @property
    def weights(self) -> Array:
        return np.full(self.values.shape[1], 1 / self.values.shape[1])

    @cached_property
    def sorted(self) -> Array:
        """All of each replicate's draws, in order."""
        return np.sort(self.values.reshape(len(self.values), -1), axis=1)

    def mean(self) -> Array:
        return self.values.mean(axis=(1, 2))

    def sd(self) -> Array:
        return self.values.std(axis=(1, 2), ddof=1)

    def log_mean_exp(self, exponent: Callable[[Array], Array]) -> Array:
        exponents = exponent(self.values)
        shift = exponents.max(axis=2)
        return shift + np.log(np.exp(exponents - shift[..., None]).mean(axis=2))

    def quantiles(self, probabilities: Sequence[float]) -> Array:
        """Shaped `(replicates, probabilities)`."""
        count = self.sorted.shape[1]
        position = np.clip(np.array(probabilities) * count - 0.5, 0, count - 1.000001)
        below, share = position.astype(int), position % 1
        return self.sorted[:, below] * (1 - share) + self.sorted[:, below + 1] * share

    def equal_tailed(self, level: float) -> Array:
        return self.quantiles([(1 - level) / 2, (1 + level) / 2])

    def hpd(self, level: float) -> Array:
        """The shortest window that holds `level` of the draws (Chen and Shao, 1999)."""
        span = int(level * self.sorted.shape[1])
        first = (self.sorted[:, span:] - self.sorted[:, :-span]).argmin(axis=1)
        return np.take_along_axis(self.sorted, first[:, None] + [0, span], axis=1)

    def batches(self) -> "Draws":
        """Each replicate's draws as consecutive, nearly independent batches in its place.

        The spread of a summary over the batches gives its Monte Carlo error.
        """
        replicates, components, draws = self.values.shape
        if components > 1:
            return Draws(self.values.reshape(replicates * _BATCHES, -1, draws))
        usable = self.values[:, :, : draws - draws % _BATCHES]
        return Draws(usable.reshape(replicates * _BATCHES, 1, -1))

    def diagnostics(self) -> tuple[Array, Array]:
        """Split R-hat, and the effective sample size by batch means (Gelman et al., 2013).

        Components have different targets, so segments are compared within each.
        """
        replicates, components, draws = self.values.shape
        count = 2 * _BATCHES if components == 1 else 5
        length = draws // count
        segments = self.values[:, :, : count * length].reshape(
            replicates, components, count, length
        )
        within = segments.var(axis=3, ddof=1).mean(axis=(1, 2))
        between = segments.mean(axis=3).var(axis=2, ddof=1).mean(axis=1)
        pooled = within * (length - 1) / length + between
        return np.sqrt(pooled / within), components * count * pooled / between


# Sees the rows of a batch, their draws of each quantity, and their maximum likelihood estimates.
Observer = Callable[[Index, list[Draws], Array], None]


def batch_error(statistic: Array, rate: float = 1 / 2) -> Array:
    """The Monte Carlo error of a statistic, from its values on `Draws.batches`.

    The error shrinks as draws^-rate: 1/2 for most statistics, 1/3 for the ends of an HPD.
    """
    return (
        statistic.reshape(-1, _BATCHES, *statistic.shape[1:]).std(axis=1, ddof=1) / _BATCHES**rate
    )


def run_chains(
    target: Target,
    priors: Sequence[AnyPrior],
    mode: Maximum,
    chain: Chain,
    rng: np.random.Generator,
) -> Iterator[tuple[Index, list[Array]]]:
    """Yield some rows at a time, with their parameters as `(rows, components, draws)`."""
    kept, burn_in, copies = chain.draws - chain.burn_in, chain.burn_in, chain.chains
    hyper = any(isinstance(prior, Hyperprior) for prior in priors)
    if hyper:
        copies = _BATCHES * max(round(chain.chains * kept / (_BATCHES * _COMPONENT_DRAWS)), 1)
        kept, burn_in = (-(-chain.chains * length // copies) for length in (kept, burn_in))
    drawn = [
        prior.draw(len(mode.point), copies, rng) if isinstance(prior, Hyperprior) else prior
        for prior in priors
    ]
    target = Target(target.objective, drawn, copies if hyper else 1)
    usable = np.flatnonzero(mode.interior)
    size = max(_DRAWS_AT_ONCE // (copies * kept), 1)
    for start in range(0, len(usable), size):
        rows = usable[start : start + size]
        owners = chains = np.repeat(rows, copies)
        centre, axes = mode.point[owners], mode.axes[owners]
        if hyper:
            chains = owners * copies + np.tile(np.arange(copies), len(rows))
            centre, axes = _own_modes(target, chains, centre, axes)
        draws = sample_chains(target, chains, centre, axes, kept, burn_in, rng)
        yield rows, [d.reshape(len(rows), copies if hyper else 1, -1) for d in draws]


def unconverged(parameters: Sequence[Array], target: Target) -> Mask:
    """Whether any parameter's chain looks unsettled, judged on the unconstrained scale."""
    bad = np.zeros(len(parameters[0]), dtype=bool)
    for values, range_ in zip(parameters, target.objective.model.free.values(), strict=True):
        rhat, ess = Draws(range_.link(values)).diagnostics()
        bad |= ~((rhat < _LARGEST_RHAT) & (ess > _SMALLEST_ESS))
    return bad


def mcmc(
    target: Target,
    priors: Sequence[AnyPrior],
    mode: Maximum,
    method: Method,
    quantities: Sequence[Quantity],
    mle: Array,
    rng: np.random.Generator,
    observer: Observer | None = None,
) -> Estimates:
    """Summarise every posterior that has a mode. `observer` sees the draws as they are made."""
    result = Estimates.missing(len(mle), len(method.losses), len(quantities))
    for rows, parameters in run_chains(target, priors, mode, method.chain, rng):
        draws = [Draws(quantity(parameters)) for quantity in quantities]
        part = summarise(draws, method, mle[rows])
        part.flag(Flag.NOT_CONVERGED, unconverged(parameters, target))
        result.put(rows, part)
        if observer:
            observer(rows, draws, mle[rows])
    return result


def _own_modes(target: Target, chains: Index, centre: Array, axes: Array) -> tuple[Array, Array]:
    """Each chain's mode under its own hyperparameters, from the mode under their mean."""
    found = maximize(lambda some, points: target(chains[some], points), centre[:, None], axes)
    usable = found.interior[:, None]
    return np.where(usable, found.point, centre), np.where(usable[..., None], found.axes, axes)
