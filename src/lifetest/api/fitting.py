"""Fitting one distribution to one data set."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from lifetest.api.arguments import NAME, NUMBER, WHOLE_NUMBER, Kind
from lifetest.api.explaining import list_settings, list_warnings, why_no_estimate
from lifetest.api.inputs import as_family, as_reading
from lifetest.api.result import Estimate, Fit
from lifetest.censoring.life_test import LifeTest
from lifetest.censoring.sample import Sample
from lifetest.distributions import FAMILIES
from lifetest.distributions.family import Family
from lifetest.distributions.model import Model
from lifetest.errors import InputError, NoEstimateError
from lifetest.inference.estimate import estimate
from lifetest.inference.estimates import Estimates
from lifetest.inference.flags import Flag
from lifetest.inference.losses import Loss
from lifetest.inference.method import CLASSICAL, Chain, Method
from lifetest.inference.objectives import Likelihood
from lifetest.inference.priors import AnyPrior, Gamma, Hyperprior, Normal, default_priors
from lifetest.inference.quantities import Quantity, at_times, life, parameters, reliability
from lifetest.numerics import Array

MAX_TIMES = 1_000
_CHAINS = 4
_PRIOR = Kind((Gamma, Normal, Hyperprior), "a lifetest.Gamma, Normal or Hyperprior")
_LOSS = Kind((Loss,), "a lifetest.Loss, such as Loss('linex', c=1)")
_SCHEME = Kind((LifeTest,), "the result of lifetest.life_test")


def fit(
    data: Any,
    distribution: str | Family,
    *,
    status: Any = None,
    count: Any = None,
    removed: Any = None,
    method: str = "mle",
    at: float | Iterable[float] | None = None,
    interval: str | None = None,
    level: float = 0.95,
    fixed: Mapping[str, float] | None = None,
    priors: Mapping[str, AnyPrior] | None = None,
    loss: Loss | None = None,
    objective: str | None = None,
    approximation: str | None = None,
    marginal: str | None = None,
    engine: str | None = None,
    draws: int | None = None,
    burn_in: int | None = None,
    resamples: int | None = None,
    scheme: LifeTest | None = None,
    seed: int = 1,
) -> Fit:
    """Fit a lifetime distribution to right-censored data.

    Args:
        data: a file's path, a DataFrame, the result of `read_data`, or a sequence of times.
        distribution: a built-in name, or the result of `define_distribution`.
        status: with a sequence of times: 1 for a failure and 0 for a survivor.
        count: likewise, the units in each row.
        removed: likewise, the survivors withdrawn at each failure.
        method: `mle`, `mps`, `bayes`, `ebayes` or `empirical_bayes`.
        at: the times at which to estimate reliability and hazard.
        interval: `log_wald` (the default), `wald`, `profile`, `bootstrap_percentile` or
            `bootstrap_t`; for Bayesian methods `equal_tailed` (the default) or `hpd`.
        level: the level of the intervals.
        fixed: parameters that are known, with their values.
        priors: a `Gamma`, `Normal` or `Hyperprior` by parameter; otherwise non-informative.
        loss: the loss of a Bayesian method; by default squared error.
        objective: `likelihood` (the default) or `spacings`, for a Bayesian method.
        approximation: `lindley`, in place of the exact posterior.
        marginal: `joint` (the default) or `per_unit`, for empirical Bayes.
        engine: `quadrature` (the default) or `mcmc`. Three parameters always use MCMC.
        draws: the steps of each of four chains, burn-in included.
        burn_in: the steps that each chain discards.
        resamples: the number of bootstrap resamples.
        scheme: the `life_test` that the bootstrap repeats; by default inferred from the data.
        seed: the seed of the chains and the bootstrap.

    Raises:
        InputError: the data or the options are not valid.
        NoEstimateError: the estimate does not exist for these data.
    """
    options = {"objective": objective, "approximation": approximation, "engine": engine}
    NAME.require(method=method)
    NAME.allow(interval=interval, marginal=marginal, **options)
    NUMBER.require(level=level)
    WHOLE_NUMBER.require(seed=seed)
    WHOLE_NUMBER.allow(draws=draws, burn_in=burn_in, resamples=resamples)
    _LOSS.allow(loss=loss)
    _SCHEME.allow(scheme=scheme)
    priors = _PRIOR.by_parameter("priors", priors)
    model = Model(as_family(distribution), NUMBER.by_parameter("fixed", fixed))
    if method == "ebayes" and not priors:
        name = [*model.free][-1]
        raise InputError(
            f"ebayes needs a hyperprior, such as --prior {name}=hyper:1,1,UPPER "
            f"(in Python: priors={{{name!r}: Hyperprior((1, 1), UPPER)}})"
        )
    bayesian = method not in CLASSICAL
    bootstrap = (interval or "").startswith("bootstrap")
    _refuse_unused("Bayesian methods", bayesian, priors=priors or None, loss=loss, **options)
    _refuse_unused("empirical_bayes", method == "empirical_bayes", marginal=marginal)
    _refuse_unused("bootstrap intervals", bootstrap, resamples=resamples, scheme=scheme)
    given: dict[str, Any] = options | {"marginal": marginal, "resamples": resamples}
    draws_or_default = Chain.draws if draws is None else draws
    chosen = Method(
        estimator=method,
        interval=interval or ("equal_tailed" if bayesian else "log_wald"),
        level=level,
        priors=default_priors(model.free, method) | priors,
        losses={"": loss or Loss()},
        chain=Chain(
            draws_or_default, draws_or_default // 6 if burn_in is None else burn_in, _CHAINS
        ),
        **{name: value for name, value in given.items() if value is not None},
    )
    chosen.check(model)
    _refuse_unused("MCMC", chosen.route(model) == "mcmc", draws=draws, burn_in=burn_in)
    if seed < 0:
        raise InputError(f"the seed cannot be negative, but is {seed}")
    quantities = [*parameters(model), life(model, "median", 0.5), life(model, "b10", 0.1)]
    quantities += at_times(model, _times(at))

    reading = as_reading(data, status, count, removed)
    sample = reading.sample
    if scheme is not None:
        _check_scheme(scheme, sample)

    def run(how: Method, wanted: Sequence[Quantity]) -> Estimates:
        return estimate(model, sample, how, wanted, np.random.default_rng(seed), scheme)

    # Finding the shortest interval at every point of a curve can take a minute.
    for_band = replace(chosen, interval="equal_tailed") if chosen.interval == "hpd" else chosen

    def band(times: Array) -> tuple[Array, Array, Array, str]:
        curve = run(for_band, [reliability(model, time) for time in times])
        return curve.estimate[0, 0], curve.lower[0], curve.upper[0], for_band.interval

    result = run(chosen, quantities)
    if np.isnan(result.estimate).all():
        flags = Flag(int(np.bitwise_or.reduce(result.flags.ravel())))
        raise NoEstimateError(why_no_estimate(model, sample, chosen, flags))
    values = list(result.estimate[0, 0, : len(model.free), None])
    if model.family.name not in FAMILIES and not result.flags[0, 0, : len(values)].any():
        from lifetest.distributions.formula import check_distribution

        check_distribution(model, values)
    columns = (result.estimate[0, 0], result.se[0], result.lower[0], result.upper[0])
    with np.errstate(all="ignore"):
        loglik = Likelihood(model, sample)(np.arange(1), values).item()
    return Fit(
        distribution=model.family.name,
        method=method,
        n=int(sample.units[0]),
        failures=int(sample.failures[0]),
        loglik=loglik,
        level=float(level),
        estimates=tuple(
            Estimate(q.name, q.time, *map(float, row))
            for q, *row in zip(quantities, *columns, strict=True)
        ),
        warnings=(*reading.notes, *list_warnings(quantities, result.flags[0, 0])),
        settings=list_settings(model, chosen, sample, scheme),
        _sample=sample,
        _band=band,
    )


def _refuse_unused(where: str, applies: bool, **options: object) -> None:
    for name, value in options.items():
        if value is not None and not applies:
            raise InputError(f"the option {name} applies only to {where}")


def _times(at: float | Iterable[float] | None) -> list[float]:
    times = [] if at is None else [float(time) for time in NUMBER.listed("at", at)]
    if len(times) > MAX_TIMES:
        raise InputError(f"at takes up to {MAX_TIMES:,} times, but got {len(times):,}")
    for time in times:
        if not 0 < time < inf:
            raise InputError(f"a time to estimate at must be positive and finite, but got {time:g}")
    return list(dict.fromkeys(times))


def _check_scheme(scheme: LifeTest, sample: Sample) -> None:
    expected = scheme.observe(sample.lifetimes())
    if not all(map(np.array_equal, expected.rows(), sample.rows())):
        raise InputError(
            "the scheme does not give these data: with their failure times, it would censor "
            "other numbers of units, or at other times"
        )
