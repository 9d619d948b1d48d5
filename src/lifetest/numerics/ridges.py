"""A second look at local maxima, along the ridges that lead away from them.

With three or more parameters a ridge can bend so much that a plateau on it passes for a peak,
or it can dip and then climb higher. Both show in the profile of some coordinate.
"""

from dataclasses import fields

import numpy as np

from lifetest.numerics import Array, Index
from lifetest.numerics.maximize import Function, Maximum, maximize

_STRIDES = (1.0, 1.0, 1.0, 2.0, 3.0)
_UNIT = 1.5
# A profile that has fallen this far is not followed further.
_ABANDONED = 8.0
# One unit from a true peak, the profile is about fifty times this far below it, or more.
_LEVEL = 1e-5
_ITERATIONS, _ROUNDS = 30, 3


@np.errstate(all="ignore")
def follow_ridges(function: Function, found: Maximum) -> None:
    """Move each interior maximum in `found` to any higher ground, and mark plateaus as flat."""
    rows = np.flatnonzero(found.interior)
    for _ in range(_ROUNDS):
        if not len(rows):
            return
        point, height = _highest_on_profiles(function, found, rows)
        rise = height - found.value[rows]
        found.flat[rows[np.abs(rise) <= _LEVEL]] = True
        rows, point = rows[rise > _LEVEL], point[rise > _LEVEL]
        _restart(function, found, rows, point)
        rows = rows[found.interior[rows]]
    found.flat[rows] = True


def _restart(function: Function, found: Maximum, rows: Index, point: Array) -> None:
    if len(rows):
        again = maximize(lambda some, at: function(rows[some], at), point[:, None])
        for field in fields(found):
            getattr(found, field.name)[rows] = getattr(again, field.name)


def _highest_on_profiles(function: Function, found: Maximum, rows: Index) -> tuple[Array, Array]:
    """Walk each coordinate both ways, maximising over the others. Returns each row's best stop."""
    count, d = len(rows), found.point.shape[1]
    owner, held = np.repeat(rows, 2 * d), np.tile(np.arange(d), 2 * count)
    side = np.tile(np.repeat([-1.0, 1.0], d), count)
    covariance = (found.axes @ found.axes.mT)[owner, held]
    variance = covariance[np.arange(len(owner)), held]
    unit = np.maximum(_UNIT, np.sqrt(variance) / 30)
    heading = covariance * (side * unit / variance)[:, None]
    free = np.array([np.delete(np.eye(d), i, axis=0) for i in range(d)])[held]

    point = found.point[owner]
    best, height = point.copy(), np.full(len(owner), -np.inf)
    walks = np.arange(len(owner))
    for stride in _STRIDES:
        ahead = point[walks] + stride * heading[walks]
        reached, value = _conditional_maximum(
            function, owner[walks], free[walks], ahead, point[walks]
        )
        heading[walks], point[walks] = (reached - point[walks]) / stride, reached
        higher = value > height[walks]
        best[walks[higher]], height[walks[higher]] = reached[higher], value[higher]
        walks = walks[value > found.value[owner[walks]] - _ABANDONED]
        if not len(walks):
            break
    choice = 2 * d * np.arange(count) + height.reshape(count, -1).argmax(axis=1)
    return best[choice], height[choice]


def _conditional_maximum(
    function: Function, rows: Index, free: Array, ahead: Array, behind: Array
) -> tuple[Array, Array]:
    """Maximise from `ahead` along the `free` axes, `(rows, d - 1, d)`."""
    back = ((behind - ahead)[:, None] @ free.mT)[:, 0]
    # A straight step overshoots a coordinate that is settling, so each may also stay behind.
    starts = back[:, None] * np.vstack([np.zeros(back.shape[1]), np.eye(back.shape[1])])
    found = maximize(
        lambda some, at: function(rows[some], ahead[some, None] + at @ free[some]),
        np.concatenate([starts, back[:, None]], axis=1),
        iterations=_ITERATIONS,
    )
    return ahead + (found.point[:, None] @ free)[:, 0], found.value
