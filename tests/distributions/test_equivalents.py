"""The families against SciPy and against the families that they reduce to."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from lifetest.distributions import FAMILIES, find_family
from lifetest.distributions.model import Model
from lifetest.errors import InputError

X = np.array([0.2, 0.7, 1.0, 2.5, 4.0])


def logs(name, *values, x=X):
    model, values = Model(FAMILIES[name]), [np.array([value], float) for value in values]
    return model.log_density(x, values), model.log_survival(x, values)


def lindley_sf(x, delta):
    return (1 + delta * x / (1 + delta)) * np.exp(-delta * x)


@pytest.mark.parametrize(
    ("name", "values", "frozen"),
    [
        ("exponential", [2], stats.expon(scale=0.5)),
        ("weibull", [1.7, 2], stats.weibull_min(1.7, scale=2)),
        ("gamma", [0.3, 2], stats.gamma(0.3, scale=2)),
        ("gamma", [600, 0.004], stats.gamma(600, scale=0.004)),
        ("lognormal", [-0.3, 0.8], stats.lognorm(0.8, scale=np.exp(-0.3))),
        ("loglogistic", [2.5, 2], stats.fisk(2.5, scale=2)),
        ("inverse_weibull", [2.5, 0.2], stats.invweibull(2.5, scale=0.2)),
        ("burr_x", [1.8], stats.exponweib(1.8, 2)),
    ],
)
def test_scipy_has_the_same_family(name, values, frozen):
    assert_allclose(logs(name, *values), [frozen.logpdf(X), frozen.logsf(X)], rtol=1e-9)


@pytest.mark.parametrize(("name", "c"), [("gied", 1), ("ier", 2)])
def test_the_reciprocal_is_exponentiated_weibull(name, c):
    frozen = stats.exponweib(2.5, c, scale=0.6 ** (-1 / c))
    expected = [frozen.logpdf(1 / X) - 2 * np.log(X), frozen.logcdf(1 / X)]
    assert_allclose(logs(name, 0.6, 2.5), expected, rtol=1e-8)


@pytest.mark.parametrize(
    ("name", "values", "survival"),
    [
        ("lindley", [0.8], lindley_sf(X, 0.8)),
        ("inverse_lindley", [0.8], 1 - lindley_sf(1 / X, 0.8)),
        ("modified_lindley", [0.8], (1 + 0.8 * X * np.exp(-0.8 * X) / 1.8) * np.exp(-0.8 * X)),
        ("exponentiated_lindley", [3, 0.8], 1 - (1 - lindley_sf(X, 0.8)) ** 3),
        ("marshall_olkin_lindley", [3, 0.8], 3 / (1 / lindley_sf(X, 0.8) + 2)),
        ("two_parameter_lindley", [3, 0.8], (1 + 0.8 * X / 3.4) * np.exp(-0.8 * X)),
    ],
)
def test_the_lindley_families_have_their_published_survival(name, values, survival):
    assert_allclose(np.exp(logs(name, *values)[1]), survival)


@pytest.mark.parametrize(
    ("general", "special_case"),
    [
        (("weibull", 1, 2), ("exponential", 0.5)),
        (("burr_x", 1), ("weibull", 2, 1)),
        (("two_parameter_lindley", 0, 0.5), ("gamma", 2, 2)),
        (("two_parameter_lindley", 1e12, 0.5), ("exponential", 0.5)),
        (("exponentiated_lindley", 1, 0.5), ("lindley", 0.5)),
        (("marshall_olkin_lindley", 1, 0.5), ("lindley", 0.5)),
    ],
)
def test_special_cases(general, special_case):
    assert_allclose(logs(*general), logs(*special_case))


@pytest.mark.parametrize("shape", [3, 200])
def test_the_gamma_tail_beyond_underflow_is_a_poisson_sum(shape):
    x, k = np.array([600.0, 800, 1400, 1e5]), np.arange(shape)[:, None]
    expected = special.logsumexp(stats.poisson.logpmf(k, x), axis=0)
    assert_allclose(logs("gamma", shape, 1, x=x)[1], expected, rtol=1e-10)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: find_family("weibul"), "weibull"),
        (lambda: Model(FAMILIES["weibull"], {"shap": 1}), "shape"),
        (lambda: Model(FAMILIES["weibull"], {"shape": 0}), "outside its range"),
        (lambda: Model(FAMILIES["exponential"], {"rate": 1}), "leave one free"),
        (lambda: Model(FAMILIES["weibull"]).values({"shape": 1}), "no value for scale"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()
