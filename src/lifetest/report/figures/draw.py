"""From a study's planned figures to files."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lifetest.distributions.model import Model
from lifetest.report.figures import canvas, layout, subjects
from lifetest.report.figures.chains import chain_figure
from lifetest.report.figures.goodness import CURVES, draw_fits, quantile_figure
from lifetest.report.figures.illustrations import scheme_figure, shape_figure
from lifetest.report.figures.likelihood import draw_contours, draw_curve
from lifetest.report.figures.performance import heat_map_figure, performance_figure
from lifetest.report.figures.style import save, styled
from lifetest.report.labels import Labels
from lifetest.study.results import Results


def write_figures(results: Results, folder: Path) -> None:
    """Save every planned figure as `figure_<id>.png` and `figure_<id>.pdf`."""
    labels = Labels.of(results.study)
    for spec in layout.planned_figures(results.study):
        save(draw(results, labels, spec), folder / f"figure_{spec.id}")


@styled()
def draw(results: Results, labels: Labels, spec: layout.AnyFigure) -> Figure:
    """One figure, or a statement of what the results lack for it."""
    try:
        figure = _of_kind(results, labels, spec)
    except canvas.MissingError as missing:
        figure, (axes,) = canvas.grid(1, 1, (5.0, 0.8), left=0.2, below=0.34)
        canvas.state(axes, str(missing))
    canvas.add_legend(figure)
    return figure


def _of_kind(results: Results, labels: Labels, spec: layout.AnyFigure) -> Figure:
    match spec:
        case layout.Panels():
            return _panel_figure(results, labels, spec.panels)
        case layout.Quantiles():
            return quantile_figure(results, labels, spec)
        case layout.Chains():
            return chain_figure(results, labels, spec)
        case layout.HeatMaps():
            return heat_map_figure(results, labels, spec)
        case layout.Performance():
            return performance_figure(results, labels, spec)
        case layout.Shapes():
            return shape_figure(results.study.family, labels, spec)
        case layout.Scheme():
            return scheme_figure(spec)


def _panel_figure(results: Results, labels: Labels, panels: list[layout.Panel]) -> Figure:
    size = {1: (5.4, 3.6), 2: (3.8, 2.8)}.get(len(panels), (2.5, 2.1))
    figure, places = canvas.grid(len(panels), 3, size)
    for axes, panel in zip(places, panels, strict=True):
        with canvas.or_statement(axes):
            _draw_panel(axes, results, labels, panel)
    return figure


def _draw_panel(axes: Axes, results: Results, labels: Labels, panel: layout.Panel) -> None:
    if panel.sample is not None:
        canvas.title(axes, f"{labels.heading('sample')} {labels('sample', panel.sample)}")
        sample, model = subjects.sample(results, panel.sample), results.study.applications.model
    else:
        assert panel.dataset is not None
        canvas.title(axes, f"{labels.heading('dataset')}: {labels('dataset', panel.dataset)}")
        if panel.plot in CURVES:
            draw_fits(axes, results, labels, panel.dataset, panel.plot)
            return
        sample, model = subjects.dataset(results, panel.dataset), Model(results.study.family)
    if panel.plot == "contour":
        draw_contours(axes, model, sample, labels)
    else:
        draw_curve(axes, model, sample, labels, score=panel.plot == "score")
