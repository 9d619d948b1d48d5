"""Figures that need no results: the shapes of a family, and the course of a life test."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lifetest.distributions.family import Family
from lifetest.distributions.model import Model
from lifetest.errors import InputError
from lifetest.report.figures import canvas
from lifetest.report.figures.goodness import CURVES
from lifetest.report.figures.layout import Scheme, Shapes
from lifetest.report.figures.style import GREY, INK, colour, line
from lifetest.report.labels import Labels

_CURVE_NAMES = {
    "density": "Density, f(t)",
    "cdf": "Distribution function, F(t)",
    "reliability": "Reliability, R(t)",
    "hazard": "Hazard, h(t)",
}


def shape_figure(family: Family, labels: Labels, spec: Shapes) -> Figure:
    """Four functions of the family at each set of parameter values."""
    model, times = Model(family), np.linspace(0, spec.until, 401)[1:]
    try:
        settings = [model.values(named) for named in spec.parameters]
    except InputError as error:
        raise canvas.MissingError(f"These shapes are of another distribution: {error}") from None
    figure, panels = canvas.grid(len(_CURVE_NAMES), 2, (3.2, 2.1))
    for axes, (curve, name) in zip(panels, _CURVE_NAMES.items(), strict=True):
        for index, (named, values) in enumerate(zip(spec.parameters, settings, strict=True)):
            label = ", ".join(f"{labels('quantity', key)} = {v:g}" for key, v in named.items())
            axes.plot(times, CURVES[curve](model, times, values), label=label, **line(index))
        axes.set(xlabel="Time, t", ylabel=name, xlim=(0, spec.until))
    return figure


def scheme_figure(spec: Scheme) -> Figure:
    """A time line of failures and withdrawals, to the m-th failure or to the time limit T."""
    figure, (axes,) = canvas.grid(1, 1, (7.6, 1.7), left=0.2, below=0.1)
    axes.set(xlim=(-0.6, 10.6), ylim=(-0.75, 1.25))
    axes.set_axis_off()
    _arrow(axes, (0, 0), (10.4, 0), INK)
    axes.text(10.4, 0.12, "Time", ha="right")
    axes.plot([0, 8], [0, 0], "|", color=INK, ms=14, mew=1.5, label="Start, and time limit T")
    _below(axes, 0, "0", "n units")
    axes.text(4.4, 0.35, "⋯", ha="center", size=16)
    if spec.ends_at == "failure":
        failures = {1.4: "₁", 3.0: "₂", 6.2: "ₘ"}
        _withdraw(axes, 6.2, "Rₘ = n − m − R₁ − ⋯ − Rₘ₋₁")
        _below(axes, 6.2, "", "the test ends")
        _below(axes, 8, "T", "")
    else:
        failures = {1.4: "₁", 3.0: "₂", 5.6: "ₖ"}
        _withdraw(axes, 5.6, "Rₖ")
        _withdraw(axes, 8, "Rₖ* = n − k − R₁ − ⋯ − Rₖ")
        _below(axes, 8, "T", "the test ends")
        axes.plot(9.4, 0, "o", color=GREY, mfc="white", ms=7, label="Failure that is not seen")
        _below(axes, 9.4, "Xₖ₊₁", "")
    _withdraw(axes, 1.4, "R₁")
    _withdraw(axes, 3.0, "R₂")
    for time, index in failures.items():
        _below(axes, time, f"X{index}", "")
    axes.plot(list(failures), [0] * len(failures), "o", color=colour(0), ms=7, label="Failure")
    axes.plot([], [], "^", color=colour(1), ms=6, label="Survivors withdrawn")
    return figure


def _withdraw(axes: Axes, time: float, count: str) -> None:
    _arrow(axes, (time, 0), (time + 0.4, 0.85), colour(1))
    axes.text(time + 0.4, 0.93, count, ha="center", size=11)


def _below(axes: Axes, time: float, symbol: str, remark: str) -> None:
    axes.text(time, -0.36, symbol, ha="center", size=11)
    axes.text(time, -0.62, remark, ha="center")


def _arrow(axes: Axes, start: tuple[float, float], end: tuple[float, float], ink: str) -> None:
    arrow = {"arrowstyle": "-|>", "color": ink, "lw": 1.3, "shrinkA": 0}
    axes.annotate("", end, start, arrowprops=arrow, zorder=1)
