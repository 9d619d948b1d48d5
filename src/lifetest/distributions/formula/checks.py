"""Whether a function is a lifetime distribution at given parameter values."""

from dataclasses import replace

import numpy as np

from lifetest.distributions.formula.evaluation import Function
from lifetest.distributions.model import Model, Values
from lifetest.errors import InputError
from lifetest.numerics import Array, Mask

_DECADES = 100
_ROUNDING = 1e-9
_LOG_UNDERFLOW = -700.0


@np.errstate(all="ignore")
def check_distribution(model: Model, values: Values) -> None:
    """Raise InputError unless S is real and falls from 1 to 0, on a grid from 1e-100 to 1e100.

    Each of `values` has length 1.
    """
    x = np.logspace(-_DECADES, _DECADES, 4001)
    hazard = -model.log_survival(x, values)
    bulk = np.flatnonzero((hazard > _ROUNDING) & (hazard < 40))
    if bulk.size:
        first, last = x[np.clip(bulk[[0, -1]] + [-1, 1], 0, x.size - 1)]
        x = np.union1d(x, np.geomspace(first, last, 8001))
    if fault := _fault(model, values, x):
        named = dict(zip(model.free, (v.item() for v in values), strict=True)) | dict(model.fixed)
        at = ", ".join(f"{name} = {named[name]:g}" for name in model.family.parameters)
        raise InputError(f"{model.family.name} is not a lifetime distribution at {at}: {fault}")


def _fault(model: Model, values: Values, x: Array) -> str | None:
    log_s = model.log_survival(x, values)
    # Long after S has underflowed, an overflow inside the formula says nothing about S.
    spent = np.logical_or.accumulate(np.isfinite(log_s) & (log_s < _LOG_UNDERFLOW))
    log_s = np.where(spent & np.isnan(log_s), -np.inf, log_s)
    s = np.exp(log_s)

    def point(i: int) -> str:
        return f"S({x[i]:.6g}) = {s[i]:.10g}"

    if s[0] < 0.01 and abs(s[-1] - 1) < 0.01:
        return f"S rises from {point(0)} to {point(-1)}. Are survival and cdf swapped?"
    if (undefined := np.isnan(log_s)).any():
        i = _plainest(x, undefined)
        s[i] = _survival(model, values, x[i : i + 1])
        return f"{point(i)}, below 0" if s[i] <= 0 else f"S({x[i]:.6g}) is not a real number"
    if (above := log_s > _ROUNDING).any():
        return f"{point(_plainest(x, above))}, above 1"
    lowest = np.minimum.accumulate(log_s)
    if (rising := (log_s > lowest * (1 - _ROUNDING) + _ROUNDING) & (s > 0)).any():
        i = int(np.argmax(np.where(rising, s - np.exp(lowest), -1)))
        return f"S increases from {point(int(np.argmin(log_s[:i])))} to {point(i)}"
    # A heavy tail is still far from its limit at the end of the grid, but has not levelled off.
    early, late = log_s[np.searchsorted(x, np.sqrt(x[[0, -1]]))]
    if log_s[0] < -_ROUNDING and log_s[0] <= 0.99 * early:
        return f"S must tend to 1 as x nears 0, but {point(0)}"
    if s[-1] > _ROUNDING and log_s[-1] >= 1.01 * late:
        return f"S must tend to 0 as x grows, but {point(-1)}"
    return None


def _plainest(x: Array, faulty: Mask) -> int:
    """The faulty point nearest to x = 1, clear of the fault's edge where there is room."""
    inner = faulty & np.roll(faulty, 5) & np.roll(faulty, -5)
    return int(np.argmin(np.where(inner if inner.any() else faulty, np.abs(np.log(x)), np.inf)))


def _survival(model: Model, values: Values, x: Array) -> float:
    """S itself, which a formula can still give where it is negative and so has no log."""
    function = model.family.log_survival
    if not isinstance(function, Function):
        return np.nan
    recipe = function.recipe
    recipe = recipe.arguments[0] if recipe.operation == "either" else recipe
    if recipe.operation != "log":
        return np.nan
    family = replace(model.family, log_survival=replace(function, recipe=recipe.arguments[0]))
    return replace(model, family=family).log_survival(x, values).item()
