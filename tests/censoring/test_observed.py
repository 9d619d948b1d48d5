"""Data sets that come without a scheme."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from lifetest.censoring.observed import RandomCensoring, infer_censoring, kaplan_meier
from lifetest.censoring.sample import Sample
from lifetest.censoring.schemes import life_test
from lifetest.distributions import FAMILIES
from lifetest.distributions.model import Model


def test_rows_are_sorted_and_merged():
    sample = Sample.from_rows([3, 1, 3, 0, 2], [1, 2, 1, 0, 0], [1, 0, 0, 5, 4])
    assert_array_equal(sample.lifetimes(), [1, 1, 3, 3])
    assert_array_equal([sample.censoring_times[0], sample.censoring_counts[0]], [[2, 3], [4, 1]])
    assert (sample.failures, sample.units) == (4, 9)


def test_kaplan_meier_with_ties_matches_scipy():
    rng = np.random.default_rng(1)
    time, failed = rng.integers(1, 12, 60), rng.random(60) < 0.6
    times, survival = kaplan_meier(Sample.from_rows(time, failed, ~failed))
    expected = stats.ecdf(stats.CensoredData.right_censored(time, ~failed)).sf
    assert_allclose(survival, expected.evaluate(times))


@pytest.mark.parametrize(
    ("test", "description"),
    [
        (life_test("complete", 4), "no censoring"),
        (life_test("type_2", 9, 4), "Type-II censoring"),
        (life_test("progressive_type_2", 9, 4, [2, 0, 3, 0]), "progressive Type-II censoring"),
        (life_test("type_1", 9, times=[7]), "Type-I censoring at 7"),
    ],
)
def test_a_simple_scheme_is_recognised(test, description):
    assert infer_censoring(test.observe([1, 2, 2, 5])) == (test, description)


def test_random_censoring_is_resampled_conditionally():
    sample = Sample.from_rows([1, 2, 3, 4], [1, 0, 1, 0], [0, 1, 0, 1])
    censoring, _ = infer_censoring(sample)
    assert isinstance(censoring, RandomCensoring)
    again = censoring.simulate(
        Model(FAMILIES["exponential"]), [np.array([0.3])], 20_000, np.random.default_rng(2)
    )
    assert (again.units == 4).all()
    # The unit that failed at 1 is due to leave at 2 with probability 1/3; the one at 3, at 4.
    for time, due in [(2, 1 + 1 / 3), (4, 2 + 2 / 3)]:
        left = (again.censoring_counts * (again.censoring_times == time)).sum(axis=1)
        assert abs(left.mean() - due * np.exp(-0.3 * time)) < 4 * stats.sem(left)
