"""Batched numerical tools that know nothing of statistics."""

from typing import Any

from numpy.typing import NDArray

# The names say what an array holds. NumPy's stubs lose the dtype too often to check it.
Array = NDArray[Any]
Index = NDArray[Any]
Mask = NDArray[Any]


def per_row(values: Array, like: Array) -> Array:
    """Append axes to `values`, shaped `(rows,)`, so that it broadcasts against `like`."""
    return values.reshape(values.shape + (1,) * (like.ndim - values.ndim))
