"""Keeping the allocator from slowing NumPy down."""

from functools import cache

import numpy as np


@cache
def keep_freed_memory() -> None:
    """Have glibc reuse large temporaries, which saves about a third of an estimator's time.

    By default it hands each back to the system, and pays for fresh pages at the next operation.
    Its threshold for that rises to the largest block yet freed, up to 32 MB. This block is never
    touched, so it costs nothing, there or under any other allocator.
    """
    np.empty(30_000_000, dtype=np.uint8)
