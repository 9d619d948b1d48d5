"""Lindley's approximation against the expansion by hand, and against the exact posterior."""

import numpy as np
import pytest
from inference.fitting import EXPONENTIAL, EXPOSURE, GIED, LOGNORMAL, SAMPLE, WEIBULL, fit
from numpy.testing import assert_allclose

from lifetest.censoring.sample import Sample
from lifetest.inference.losses import Loss
from lifetest.inference.priors import Gamma, Hyperprior

LOSSES = {"a": Loss(), "b": Loss("linex", 1.5), "c": Loss("entropy", 2)}


def test_the_exponential_by_hand():
    rate = 8 / EXPOSURE
    variance, third, prior_slope = rate**2 / 8, 16 / rate**3, 2 / rate - 2

    def expect(u, du, ddu):
        return u + (ddu / 2 + du * prior_slope) * variance + third * du * variance**2 / 2

    expected = [
        expect(rate, 1, 0),
        rate - np.log(expect(1, -1.5, 1.5**2)) / 1.5,
        expect(rate**-2, -2 * rate**-3, 6 * rate**-4) ** -0.5,
    ]
    settings = {"priors": {"rate": Gamma(3, 2)}, "losses": LOSSES, "approximation": "lindley"}
    result = fit(EXPONENTIAL, SAMPLE, "bayes", "hpd", **settings)
    assert_allclose(result.estimate[0, :, 0], expected, rtol=1e-5)
    assert_allclose(result.estimate[0, 0, 1], np.exp(-rate) * expect(1, -1, 1), rtol=1e-5)
    assert not result.flags.any()


@pytest.mark.parametrize(
    ("model", "estimator", "prior"),
    [
        (WEIBULL, "bayes", Gamma(3, 2)),
        (GIED, "bayes", Gamma(3, 2)),
        (GIED, "ebayes", Hyperprior((2, 3), 4)),
        (type(LOGNORMAL)(LOGNORMAL.family, {"mu": 0.5}), "ebayes", Hyperprior((2, 3), 4)),
    ],
)
def test_the_error_falls_as_the_square_of_the_sample_size(model, estimator, prior):
    def error(copies):
        sample = Sample(
            SAMPLE.failure_times,
            SAMPLE.failure_counts * copies,
            SAMPLE.censoring_times,
            SAMPLE.censoring_counts * copies,
        )
        settings = {"priors": dict.fromkeys(model.free, prior), "losses": LOSSES}
        exact, approximate = (
            fit(model, sample, estimator, "equal_tailed", approximation=route, **settings).estimate
            for route in (None, "lindley")
        )
        return np.abs(approximate / exact - 1).max()

    assert 13 < error(20) / error(80) < 19
