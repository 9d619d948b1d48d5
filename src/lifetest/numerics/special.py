"""Elementary functions in forms that keep their relative accuracy in both tails."""

import numpy as np

from lifetest.numerics import Array

# Below exp(-40), y and log(1 + y) are the same double.
_NEGLIGIBLE = -40.0


def log1mexp(log_p: Array) -> Array:
    """log(1 - p) from log p, for p near 0 and near 1 alike."""
    # abs, not negation: log_p = +0.0 must give -inf, not NaN.
    return -np.log1p(1 / np.expm1(np.abs(log_p)))


def log1pmx(y: Array) -> Array:
    """log(1 + y) - y, by its series where the difference would cancel."""
    y = np.asarray(y)
    result = np.asarray(np.log1p(y) - y)
    small = np.abs(y) < 1e-3
    if small.any():
        s = y[small]
        result[small] = s * s * (-1 / 2 + s * (1 / 3 + s * (-1 / 4 + s / 5)))
    return result


def log_exponentiated_survival(log_survival: Array, power: Array) -> Array:
    """log(1 - (1 - S)^power) from log S, still finite where S itself underflows."""
    log_minus_log_cdf = np.log(power) + np.where(
        log_survival < _NEGLIGIBLE, log_survival, np.log(-log1mexp(log_survival))
    )
    return np.where(
        log_minus_log_cdf < _NEGLIGIBLE, log_minus_log_cdf, log1mexp(-np.exp(log_minus_log_cdf))
    )
