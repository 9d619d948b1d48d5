"""A simulation's performance measures across its cells: with error bars, or as heat maps."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lifetest.report.figures import canvas
from lifetest.report.figures.cell_axis import CellAxis
from lifetest.report.figures.layout import HeatMaps, Performance
from lifetest.report.figures.style import INK, PALE, colour, marker
from lifetest.report.labels import Labels
from lifetest.study.cells import CELL_KEYS
from lifetest.study.performance import INTERVAL_SCORES
from lifetest.study.results import Results, select

_ERRORS = 1.96
# An RMSE this many times the best of the hardest cell would flatten all the others.
_OFF_SCALE = 30


def performance_figure(results: Results, labels: Labels, spec: Performance) -> Figure:
    """One panel for each quantity, with the methods side by side in each cell."""
    facts = _measures(results, labels, {"metric": [spec.metric]})
    cells, quantities = facts[list(CELL_KEYS)].drop_duplicates(), facts["quantity"].unique()
    width = float(np.clip(len(cells) * max(0.05 * facts["series"].nunique(), 0.28), 6.5, 14))
    axis = CellAxis.of(cells, labels, width)
    figure, panels = canvas.grid(
        len(quantities), 1, (width, 1.9), below=0.0, footer=axis.height + 0.1
    )
    facts = facts.assign(
        x=axis.positions(facts) + 0.8 * ((facts["series"] + 0.5) / facts["series"].nunique() - 0.5)
    )
    for axes, quantity in zip(panels, quantities, strict=True):
        rows = facts[facts["quantity"] == quantity]
        axis.span(axes)
        axes.set_ylabel(f"{labels('metric', spec.metric)} of {labels('quantity', quantity)}")
        stripes = [(cell - 0.5, 1) for cell in range(1, len(cells), 2)]
        axes.broken_barh(stripes, (0, 1), color="#F3F3F3", transform=axes.get_xaxis_transform())
        if spec.metric == "coverage":
            level = results.study.config.level
            axes.axhline(level, color=INK, lw=0.9, ls="--", label=f"Nominal {100 * level:g}%")
            _draw_points(axes, rows, np.inf)
        else:
            _draw_errors(axes, rows)
        if absent := rows["value"].isna().sum():
            canvas.title(axes, f"{absent} of {len(rows)} values do not exist")
        if absent == len(rows):
            axes.set_yticks([])
    axis.label(panels[-1])
    return figure


def heat_map_figure(results: Results, labels: Labels, spec: HeatMaps) -> Figure:
    """One map for each metric and scenario, each with its own scale."""
    facts = _measures(results, labels, {"quantity": [spec.quantity], "metric": spec.metrics})
    scenarios = facts["scenario"].unique()
    cells = facts[[key for key in CELL_KEYS if key != "scenario"]].drop_duplicates()
    axis = CellAxis.of(cells, labels, float(np.clip(0.21 * len(cells), 3, 8)))
    figure, panels = canvas.grid(
        len(spec.metrics) * len(scenarios),
        len(scenarios),
        (axis.width, max(0.19 * facts["series"].nunique(), 0.8)),
        left=0.3 + canvas.CHARACTER * np.clip(facts["label"].str.len().max(), 8, 35),
        right=0.85,
        below=0.0,
        footer=axis.height + 0.1,
    )
    for axes, (metric, scenario) in zip(panels, product(spec.metrics, scenarios), strict=True):
        canvas.title(
            axes,
            f"{labels('metric', metric)} of {labels('quantity', spec.quantity)} when "
            f"{labels.heading('scenario')} = {labels('scenario', scenario)}",
        )
        axis.span(axes)
        with canvas.or_statement(axes):
            _draw_map(axes, axis, select(facts, {"metric": [metric], "scenario": [scenario]}))
    for axes in panels[-len(scenarios) :]:
        axis.label(axes)
    return figure


def _measures(results: Results, labels: Labels, selection: dict[str, list[str]]) -> pd.DataFrame:
    """The selected facts, with a number and a label for each series: a method under a loss."""
    if not results.study.spec.simulation:
        raise canvas.MissingError("This run has no simulation.")
    facts = results.facts("simulation")
    # A method keeps its colour and its markers from one figure to the next.
    looks = {"colour": ["method"], "marker": ["method", "loss"]}
    facts = facts.assign(**{k: facts.groupby(by, sort=False).ngroup() for k, by in looks.items()})
    facts = select(facts, selection)
    if not len(facts):
        wanted = ", ".join(value for values in selection.values() for value in values)
        raise canvas.MissingError(f"The simulation has no results for {wanted}.")
    several = len(results.study.spec.losses) > 1
    # An interval does not depend on the loss.
    facts = facts.assign(
        loss=facts["loss"].where(several & ~facts["metric"].isin(INTERVAL_SCORES), "")
    ).drop_duplicates([*CELL_KEYS, "method", "loss", "quantity", "metric"])
    return facts.assign(
        series=facts.groupby(["method", "loss"], sort=False).ngroup(),
        label=[
            labels("method", method) + (f", {labels('loss', loss)}" if loss else "")
            for method, loss in zip(facts["method"], facts["loss"], strict=True)
        ],
    )


def _draw_errors(axes: Axes, rows: pd.DataFrame) -> None:
    """RMSEs, on a log scale if they span a wide range."""
    usable = rows[rows["value"].between(1e-150, 1e150)]
    best = usable.groupby(list(CELL_KEYS))["value"].min()
    ceiling = _OFF_SCALE * best.max() if len(best) else 1.0
    shown = usable[usable["value"] <= ceiling]
    if shown["value"].max() > 5 * shown["value"].min() and not (rows["value"] == 0).any():
        low, high = shown["value"].min(), shown["value"].max()
        margin = 1.15 * (high / low) ** 0.06
        axes.set(yscale="log", ylim=(low / margin, high * margin))
        canvas.log_ticks(axes.yaxis, low, high)
    _draw_points(axes, rows, ceiling)


def _draw_points(axes: Axes, rows: pd.DataFrame, ceiling: float) -> None:
    """Each series with its error bars. What exceeds the ceiling is marked above the panel."""
    above = canvas.shifted(axes, axes.get_xaxis_transform(), 0, 0.04)
    for _, series in rows.groupby("series"):
        x, value, error = series[["x", "value", "mcse"]].to_numpy(float).T
        first, beyond = series.iloc[0], value > ceiling
        look: dict[str, Any] = {"color": colour(first["colour"]), "marker": marker(first["marker"])}
        value = np.where(beyond, np.nan, value)
        axes.vlines(x, value - _ERRORS * error, value + _ERRORS * error, look["color"], lw=0.8)
        axes.plot(x, value, ls="", mew=0.3, ms=4.2, label=first["label"], **look)
        if beyond.any():
            (marks,) = axes.plot(x[beyond], np.ones(beyond.sum()), transform=above, clip_on=False)
            marks.set(ls="", mfc="none", mew=0.8, **look)
    if (rows["value"] > ceiling).any():
        axes.plot([], [], "o", color=INK, mfc="none", label="Hollow: above the scale")


def _draw_map(axes: Axes, axis: CellAxis, rows: pd.DataFrame) -> None:
    if not np.isfinite(rows["value"]).any():
        raise canvas.MissingError("No method has a finite value.")
    position, _ = pd.factorize(rows["series"])
    names = [canvas.shortened(name, 2.45) for name in rows.drop_duplicates("series")["label"]]
    values = np.full((len(names), len(axis.cells)), np.nan)
    values[position, axis.positions(rows)] = rows["value"]
    edges = (np.arange(length + 1) - 0.5 for length in values.shape[::-1])
    mesh = axes.pcolormesh(*edges, np.ma.masked_invalid(values), cmap="viridis")
    axes.set(ylim=(len(names) - 0.5, -0.5), facecolor=PALE)
    axes.set_yticks(range(len(names)), names)
    axes.tick_params(length=0)
    bar = axes.inset_axes((1 + 0.08 / axis.width, 0, 0.11 / axis.width, 1))
    axes.figure.colorbar(mesh, cax=bar, ticks=MaxNLocator(4), format="%.4g")
