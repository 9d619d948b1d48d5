"""Differences, maxima and roots on functions whose answers are known."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lifetest.numerics.differences import derivatives
from lifetest.numerics.maximize import maximize
from lifetest.numerics.roots import solve_increasing


def test_derivatives_follow_the_axes():
    slope, point = np.array([1.0, -2.0, 0.5]), np.array([[0.3, 0.1, -0.4]])
    axes = np.random.default_rng(0).normal(size=(1, 3, 3))
    value, gradient, hessian = derivatives(
        lambda x: np.exp(x @ slope), point, axes, np.array([1e-4])
    )
    along = slope @ axes[0]
    assert_allclose(value, np.exp(point @ slope))
    assert_allclose(gradient[0], value * along, rtol=1e-6)
    assert_allclose(hessian[0], value * np.outer(along, along), atol=1e-6)


@pytest.mark.parametrize("width", [1e-7, 1.0, 30.0])
def test_each_row_finds_its_own_peak_and_curvature(width):
    peaks = np.array([[1.0, -2.0], [15.0, 3.0]])
    covariance = width**2 * np.array([[1, 0.099], [0.099, 0.01]])

    def function(rows, points):
        offset = points - peaks[rows, None]
        return -(offset @ np.linalg.inv(covariance) * offset).sum(axis=2) / 2

    found = maximize(function, np.zeros((2, 1, 2)))
    assert found.interior.all()
    assert_allclose(found.point, peaks, atol=1e-5 * width)
    assert_allclose(found.axes @ found.axes.mT, [covariance] * 2, rtol=1e-3)


def test_a_curved_ridge_is_followed():
    def rosenbrock(rows, p):
        return -100 * (p[..., 1] - p[..., 0] ** 2) ** 2 - (1 - p[..., 0]) ** 2

    assert_allclose(maximize(rosenbrock, np.array([[[-1.2, 1.0]]])).point, 1, atol=1e-4)


@pytest.mark.parametrize(
    "function",
    [lambda x: x, lambda x: -np.exp(-x), lambda x: x * np.nan, lambda x: x * x],
    ids=["rising", "levelling off", "undefined", "a minimum"],
)
def test_no_maximum_is_invented(function):
    found = maximize(lambda rows, points: function(points[..., 0]), np.zeros((1, 1, 1)))
    assert not found.interior.any()


@np.errstate(all="ignore")
def test_roots_are_found_each_on_its_own():
    targets = np.array([-1e6, -1.0, 0.0, 3.0, 1e9])
    roots = solve_increasing(lambda x: np.sinh(x) - targets, np.zeros(5), 1.0, 1e-12)
    assert_allclose(roots, np.arcsinh(targets), atol=1e-11)
    alone = solve_increasing(lambda x: np.sinh(x) - 3.0, np.zeros(1), 1.0, 1e-12)
    assert alone[0] == roots[3]


@np.errstate(all="ignore")
def test_a_missing_root_gives_the_limit_or_nan():
    targets = np.array([-2.0, 2.0, np.nan])
    roots = solve_increasing(lambda x: np.tanh(x) - targets, np.zeros(3), 1.0, 1e-9, (-5, 7))
    assert_array_equal(roots, [-5, 7, np.nan])
