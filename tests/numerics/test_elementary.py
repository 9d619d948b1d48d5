"""Special functions, links and Gauss rules against exact arithmetic and SciPy."""

from decimal import Decimal, localcontext
from math import inf

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from lifetest.numerics.gauss import beta_rule
from lifetest.numerics.ranges import POSITIVE, REAL, Probability, Range
from lifetest.numerics.special import log1mexp, log1pmx, log_exponentiated_survival


def exactly(function, *arguments):
    with localcontext(prec=600):
        return float(function(*map(Decimal, arguments)))


@pytest.mark.parametrize("x", [-1e-200, -1e-9, -0.7, -30.0, -600.0])
def test_log1mexp(x):
    expected = exactly(lambda x: (1 - x.exp()).ln(), x)
    assert_allclose(log1mexp(np.array(x)), expected, rtol=1e-14)


@pytest.mark.parametrize("y", [1e-100, -9.9e-4, 9.9e-4, 1.1e-3, -0.5, 40.0])
def test_log1pmx(y):
    assert_allclose(log1pmx(np.array(y)), exactly(lambda y: (1 + y).ln() - y, y), rtol=1e-12)


@pytest.mark.parametrize("log_survival", [-1e-12, -1.0, -39.0, -41.0, -900.0])
@pytest.mark.parametrize("power", [0.01, 3.0, 1e17])
def test_log_exponentiated_survival(log_survival, power):
    expected = exactly(lambda s, p: (1 - (1 - s.exp()) ** p).ln(), log_survival, power)
    with np.errstate(all="ignore"):
        found = log_exponentiated_survival(np.array(log_survival), np.array(power))
    assert_allclose(found, expected, rtol=1e-12)


@pytest.mark.parametrize(
    "range_", [POSITIVE, REAL, Range(2, inf), Range(-inf, 3), Range(-1, 4), Probability()], ids=str
)
def test_a_link_is_invertible_and_has_its_jacobian(range_):
    linked = np.linspace(-3, 3, 13)
    values = range_.unlink(linked)
    assert all(value in range_ for value in values)
    assert_allclose(range_.link(values), linked, atol=1e-12)
    slope = (range_.unlink(linked + 1e-6) - range_.unlink(linked - 1e-6)) / 2e-6
    assert_allclose(np.exp(range_.log_jacobian(linked)), slope, rtol=1e-7)


@pytest.mark.parametrize(("a", "b"), [(1, 1), (0.5, 0.5), (8.5, 7.3), (0.2, 3)])
def test_a_gauss_rule_gives_the_moments_of_its_weight(a, b):
    rule = beta_rule(5, a, b)
    for power in range(10):
        assert_allclose(rule.weights @ rule.nodes**power, stats.beta(a, b).moment(power))
    assert abs(rule.roughness @ rule.nodes**3) < 1e-14 < abs(rule.roughness @ rule.nodes**4)
