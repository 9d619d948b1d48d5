"""Costly smooth functions of one variable, evaluated at many points through a few."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from lifetest.numerics import Array, Index

_DEGREE = 19
_TOLERANCE = 1e-8
_NODES = chebyshev.chebpts1(_DEGREE + 1)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE)).T
_TO_POWERS = np.array(
    [
        np.pad(chebyshev.cheb2poly(row), (0, _DEGREE - i))
        for i, row in enumerate(np.eye(_DEGREE + 1))
    ]
)


def evaluate_smooth(function: Callable[[Index, Array], Array], x: Array) -> Array:
    """`function(rows, x)` for all rows of `x`, to an absolute error of about 1e-8.

    The function maps `(rows, points)` to `(outputs, rows, points)`. On [-1, 1] it is replaced by
    its Chebyshev interpolant, in the rows where the series has died away. All other points are
    evaluated directly.
    """
    rows = np.arange(len(x))
    series = function(rows, np.tile(_NODES, (len(x), 1))) @ _TO_SERIES
    resolved = (np.abs(series[..., -3:]) < _TOLERANCE).all(axis=(0, 2))
    powers = series @ _TO_POWERS
    result = powers[..., -1:] * x
    for k in range(_DEGREE - 1, 0, -1):
        result += powers[..., k, None]
        result *= x
    result += powers[..., :1]
    if not resolved.all():
        result[:, ~resolved] = function(rows[~resolved], x[~resolved])
    row, column = np.nonzero((np.abs(x) > 1) & resolved[:, None])
    if len(row):
        result[:, row, column] = function(row, x[row, column, None])[..., 0]
    return result
