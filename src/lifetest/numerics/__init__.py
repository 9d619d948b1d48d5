"""Batched numerical tools that know nothing of statistics."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Index = NDArray[np.intp]
Mask = NDArray[np.bool_]


def per_row(values: Array, like: Array) -> Array:
    """Append axes to `values`, shaped `(rows,)`, so that it broadcasts against `like`."""
    return values.reshape(values.shape + (1,) * (like.ndim - values.ndim))
