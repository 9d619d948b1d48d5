"""Maximum likelihood, spacings and their intervals against closed forms and SciPy."""

import numpy as np
import pytest
from inference.fitting import (
    EXPONENTIAL,
    EXPOSURE,
    LOGNORMAL,
    SAMPLE,
    TIMES,
    WEIBULL,
    assert_same_interval,
    ends,
    fit,
    weibull_loglik,
)
from numpy.testing import assert_allclose
from scipy import optimize, stats

from lifetest.censoring.sample import Sample
from lifetest.censoring.schemes import life_test
from lifetest.distributions import FAMILIES
from lifetest.distributions.model import Model
from lifetest.inference.flags import Flag
from lifetest.inference.goodness import goodness_of_fit
from lifetest.inference.objectives import OBJECTIVES, Spacings
from lifetest.inference.quantities import life, parameters, reliability

Z, RATE = stats.norm.ppf(0.975), 8 / EXPOSURE
SIDES = np.array([-1, 1])


def argmax(function, start):
    options = {"xatol": 1e-9, "fatol": 1e-13}
    return optimize.minimize(
        lambda p: -function(*p), start, method="Nelder-Mead", options=options
    ).x


def test_wald_intervals_of_the_exponential():
    result = fit(EXPONENTIAL, SAMPLE, "mle", "wald")
    estimates = np.array([RATE, np.exp(-RATE), RATE])
    errors = RATE / np.sqrt(8) * np.array([1, np.exp(-RATE), 1])
    assert_allclose(result.estimate[0, 0], estimates, rtol=1e-6)
    assert_allclose(result.se[0], errors, rtol=1e-5)
    assert_allclose(ends(result), estimates[:, None] + Z * errors[:, None] * SIDES, rtol=1e-5)
    assert not result.flags.any()


def test_log_wald_intervals_of_the_exponential():
    rates = RATE * np.exp(stats.norm.ppf(0.95) * SIDES / np.sqrt(8))
    result = fit(EXPONENTIAL, SAMPLE, "mle", "log_wald", level=0.9)
    assert_allclose(ends(result), [rates, np.exp(-rates[::-1]), rates], rtol=1e-5)


def test_the_complete_lognormal_has_a_closed_form():
    mu, sigma = np.log(TIMES).mean(), np.log(TIMES).std()
    quantities = [*parameters(LOGNORMAL), life(LOGNORMAL, "b10", 0.1)]
    result = fit(LOGNORMAL, Sample.from_rows(TIMES, 1, 0), "mle", "wald", quantities)
    z = stats.norm.ppf(0.1)
    b10 = np.exp(mu + z * sigma)
    assert_allclose(result.estimate[0, 0], [mu, sigma, b10], atol=1e-6)
    errors = sigma / np.sqrt(8) * np.array([1, 0.5**0.5, b10 * np.sqrt(1 + z * z / 2)])
    assert_allclose(result.se[0], errors, rtol=1e-5)


def test_the_censored_weibull_matches_a_direct_maximisation():
    result = fit(WEIBULL, SAMPLE, "mle", "wald")
    assert_allclose(result.estimate[0, 0, :2], argmax(weibull_loglik, [1, 1]), rtol=1e-6)


def test_spacings_with_ties_and_withdrawals():
    def objective(shape, scale):
        frozen = stats.weibull_min(shape, scale=scale)
        spacings = np.diff(frozen.cdf([0, 1, 2, 3.5, 6, np.inf]))
        return np.log(spacings).sum() + 2 * frozen.logpdf(2) + frozen.logsf([1, 1, 6]).sum()

    sample = Sample.from_rows([1, 2, 3.5, 6], [1, 3, 1, 1], [2, 0, 0, 1])
    value = Spacings(WEIBULL, sample)(np.arange(1), [np.array([1.3]), np.array([4.0])])
    assert_allclose(value, objective(1.3, 4))
    result = fit(WEIBULL, sample, "mps", "wald")
    assert_allclose(result.estimate[0, 0, :2], argmax(objective, [1, 3]), rtol=1e-6)


def test_a_near_tie_gives_the_estimate_of_a_tie():
    tie, *near = (
        fit(WEIBULL, Sample.from_rows([1, 2, 2 + gap, 5], 1, 0), "mps", "wald")
        for gap in (0, 1e-13, 1e-8, 3e-7, 3e-6, 3e-5)
    )
    assert_allclose([each.estimate for each in near], [tie.estimate] * 5, rtol=1e-4)
    assert_allclose([each.se for each in near], [tie.se] * 5, rtol=1e-3)


@pytest.mark.parametrize("objective", OBJECTIVES.values())
@pytest.mark.parametrize("name", ["gied", "weibull"])
@np.errstate(all="ignore")
def test_padding_changes_no_objective(name, objective):
    model, values = Model(FAMILIES[name]), [np.full(20, 1.2), np.full(20, 0.9)]
    test = life_test("progressive_hybrid_type_1", 9, 5, "spread", [0.6])
    batch = test.simulate(model, values, 20, np.random.default_rng(2))
    for row, value in enumerate(objective(model, batch)(np.arange(20), values)):
        alone = objective(model, test.observe(batch.take([row]).lifetimes()))
        assert_allclose(alone(np.arange(1), [v[:1] for v in values]), value)


def test_profile_intervals_match_a_constrained_maximisation():
    # Each gives the shape and the scale from the quantity's value and a free positive number.
    constraints = [
        lambda value, free: (value, free),
        lambda value, free: (free, value),
        lambda value, free: (free, (-np.log(value)) ** (-1 / free)),
        lambda value, free: (free, (free / value) ** (1 / free)),
    ]
    peak = weibull_loglik(*argmax(weibull_loglik, [1, 1]))
    result = fit(WEIBULL, SAMPLE, "mle", "profile")
    for constraint, interval in zip(constraints, ends(result), strict=True):
        for value in interval:
            profile = optimize.minimize_scalar(
                lambda free, c=constraint, v=value: -weibull_loglik(*c(v, free)), bounds=(0.2, 20)
            )
            assert_allclose(2 * (peak + profile.fun), Z * Z, rtol=1e-4)
    assert (result.lower < result.estimate[:, 0]).all()
    assert (result.upper > result.estimate[:, 0]).all()


@pytest.mark.parametrize("interval", ["bootstrap_percentile", "bootstrap_t"])
def test_the_bootstrap_reproduces_the_exact_pivot(interval):
    # Under Type-II censoring, rate / estimate is Gamma(m) / m.
    pivot = stats.gamma(8, scale=1 / 8).ppf([0.025, 0.975])
    rates = RATE * pivot if interval == "bootstrap_t" else RATE / pivot[::-1]
    result = fit(EXPONENTIAL, SAMPLE, "mle", interval, resamples=20_000)
    assert_same_interval(ends(result), [rates, np.exp(-rates[::-1]), rates], share=0.03)
    assert not result.flags.any()


def test_a_maximum_on_the_boundary_is_the_limiting_family():
    times = np.array([1.6, 1.9, 2.0, 2.2, 2.5])
    model = Model(FAMILIES["two_parameter_lindley"])
    quantities = [*parameters(model), reliability(model, 1)]
    result = fit(model, Sample.from_rows(times, 1, 0), "mle", "log_wald", quantities)
    expected = [0, 2 / times.mean(), stats.gamma(2, scale=times.mean() / 2).sf(1)]
    assert_allclose(result.estimate[0, 0], expected, rtol=1e-5)
    assert (result.flags == Flag.BOUNDARY).all()
    assert np.isnan(result.se).all()


def test_goodness_of_fit_matches_scipy():
    times = np.append(TIMES, TIMES[2])
    frozen = stats.lognorm(*stats.lognorm.fit(times, floc=0))
    _, found = goodness_of_fit(LOGNORMAL, Sample.from_rows(times, 1, 0))
    deviance, test = -2 * frozen.logpdf(times).sum(), stats.kstest(times, frozen.cdf)
    assert_allclose(
        [-2 * found.loglik, found.aic, found.aicc, found.bic, found.hqic],
        deviance + np.array([0, 4, 6, 2 * np.log(9), 4 * np.log(np.log(9))]),
    )
    assert_allclose([found.ks, found.ks_pvalue], [test.statistic, test.pvalue], rtol=1e-5)
    assert not found.gaps()


def test_goodness_of_fit_says_what_is_missing():
    _, found = goodness_of_fit(WEIBULL, SAMPLE)
    assert np.isnan(found.ks)
    assert found.gaps() == ["the Kolmogorov–Smirnov test needs complete data"]
