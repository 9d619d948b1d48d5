import numpy as np

from lifetest.numerics.chebyshev import evaluate_smooth


def test_smooth_kinked_and_far_points_are_all_accurate():
    """Row 0 is interpolated. Row 1 has a kink and row 2 an infinite part, so they cannot be."""
    evaluated = np.zeros(3, dtype=int)

    def function(rows, x):
        np.add.at(evaluated, rows, x.shape[1])
        forms = [12 * (x - np.exp(x)), np.abs(x - 0.3), np.where(x < 0, -np.inf, x)]
        return np.stack([np.choose(rows[:, None], forms), np.cos(x)])

    x = np.random.default_rng(1).normal(0, 0.4, (3, 5000))
    with np.errstate(all="ignore"):
        values = evaluate_smooth(function, x)
    assert evaluated[0] < 200 < 5000 < evaluated[1]
    np.testing.assert_allclose(values, function(np.arange(3), x), rtol=0, atol=1e-8)
