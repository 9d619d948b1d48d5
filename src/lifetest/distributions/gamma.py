"""The gamma distribution: f(x) = x^(shape - 1) exp(-x / scale) / (Γ(shape) scale^shape)."""

import numpy as np
import scipy

from lifetest.distributions.family import Family
from lifetest.numerics import Array
from lifetest.numerics.ranges import POSITIVE


def log_density(x: Array, shape: Array, scale: Array) -> Array:
    # Written around the mean: at a large shape the terms of the usual form cancel.
    ratio = x / (shape * scale)
    stirling = np.log(shape / (2 * np.pi)) / 2 - 1 / (12 * shape) + 1 / (360 * shape**3)
    exact = shape * np.log(shape) - shape - scipy.special.gammaln(shape)
    constant = np.where(shape > 500, stirling, exact)
    return shape * (np.log(ratio) - (ratio - 1)) + constant - np.log(x)


def log_survival(x: Array, shape: Array, scale: Array) -> Array:
    x, shape, scale = np.broadcast_arrays(x, shape, scale)
    cdf = scipy.special.gammainc(shape, x / scale)
    result = np.asarray(np.log1p(-cdf))
    if (upper := cdf > 0.99).any():
        result[upper] = _log_upper_tail(x[upper] / scale[upper], shape[upper])
    return result


def _log_upper_tail(z: Array, shape: Array) -> Array:
    survival = scipy.special.gammaincc(shape, z)
    # Legendre's continued fraction takes over where the survival function underflows.
    fraction = z - shape + 9
    for k in (4, 3, 2, 1):
        fraction = z - shape + 2 * k - 1 + k * (shape - k) / fraction
    far = log_density(z, shape, np.ones(1)) + np.log(z / fraction)
    return np.where(survival > 1e-290, np.log(survival), far)


def start(typical: Array, spread: Array) -> tuple[Array, Array]:
    shape = 1 / spread**2 + 0.5 / spread
    return shape, typical * np.exp(-scipy.special.digamma(shape))


FAMILY = Family(
    name="gamma",
    title="gamma",
    parameters={"shape": POSITIVE, "scale": POSITIVE},
    log_density=log_density,
    log_survival=log_survival,
    start=start,
)
