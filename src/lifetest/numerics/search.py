"""Maximisation that does not trust a single run: from several starts, and again on failure."""

from dataclasses import fields

import numpy as np

from lifetest.numerics import Array, Index
from lifetest.numerics.maximize import Function, Maximum, maximize

# Distances along each axis. The furthest spans the doubles on a log scale.
_SCAN = np.outer(2.0 ** np.arange(-4, 10), [1, -1]).ravel()
_NEAR = 32.0
# Maxima whose heights differ by less than this are equally high.
_TIE = 1e-6


def search(function: Function, candidates: Array, separately: bool = False) -> Maximum:
    """Maximise from the best of `candidates`, `(rows, points, d)`, or from each `separately`.

    Wherever that finds no interior maximum, other starts are tried.
    """
    if separately:
        found = maximize(function, candidates[:, :1])
        _improve(found, function, np.arange(len(candidates)), candidates[:, 1:, None])
    else:
        found = maximize(function, candidates)
    rows = np.flatnonzero(~found.interior)
    _improve(found, function, rows, _other_starts(candidates[rows, 0], found.point[rows]))
    return found


def _other_starts(first: Array, reached: Array) -> Array:
    """Two sets of candidates, near the first start and far from it: `(rows, 2, points, d)`."""
    d = first.shape[1]
    # Starts beyond the range of doubles are NaN or infinite; the origin then stands in.
    first = np.nan_to_num(first, nan=0, posinf=0, neginf=0)[:, None]
    far = (_SCAN[:, None, None] * np.eye(d)).reshape(-1, d)
    # Resetting one coordinate at a time leads off a plateau that a long step landed on.
    reset = np.where(np.eye(d, dtype=bool), first, reached[:, None])
    return np.stack(
        [
            np.concatenate([reset, first + np.clip(far, -_NEAR, _NEAR)], axis=1),
            np.concatenate([0 * first + np.eye(d), first + far], axis=1),
        ],
        axis=1,
    )


def _improve(found: Maximum, function: Function, rows: Index, starts: Array) -> None:
    """Run from each set of `starts`, `(rows, sets, points, d)`, and keep the highest in `found`."""
    count, sets, points, d = starts.shape
    if not count * sets:
        return
    again = maximize(
        lambda runs, at: function(rows[runs // sets], at), starts.reshape(-1, points, d)
    )
    for runs in np.arange(count * sets).reshape(count, sets).T:
        better = _merit(again)[runs] > _merit(found)[rows]
        for field in fields(found):
            getattr(found, field.name)[rows[better]] = getattr(again, field.name)[runs[better]]


def _merit(found: Maximum) -> Array:
    """The height, with ties going to a run that converged."""
    return found.value + _TIE * found.converged
