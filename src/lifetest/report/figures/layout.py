"""Which figures a study has. The Snakefile imports this, so it loads no numerical library."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from lifetest.errors import InputError
from lifetest.study.config.base import Name, Spec

if TYPE_CHECKING:
    from lifetest.study.design import Study

_AUTOMATIC_IDS = ("rmse", "coverage", "fit", "audit")
_ERROR_BARS = "Bars reach 1.96 Monte Carlo standard errors to each side."


class FigureSpec(Spec):
    """What every figure has."""

    id: Name
    """The figure is saved as `figure_<id>.png` and `figure_<id>.pdf`."""
    caption: str


class Panel(Spec):
    """One plot of a data set or of a censored sample."""

    plot: Literal["loglik", "score", "contour", "density", "reliability", "cdf"]
    dataset: str | None = None
    sample: str | None = None

    @model_validator(mode="after")
    def _one_subject(self) -> Self:
        if (self.dataset is None) == (self.sample is None):
            raise InputError("name either a dataset or a sample")
        if self.sample is not None and self.plot in ("density", "reliability", "cdf"):
            raise InputError("distributions are fitted to data sets: name a dataset")
        return self


class Panels(FigureSpec):
    """Likelihoods and fitted curves, side by side."""

    kind: Literal["panels"]
    panels: list[Panel] = Field(min_length=1)


class Quantiles(FigureSpec):
    """A QQ plot for the study's distribution and for each rival."""

    kind: Literal["qq"]
    dataset: str


class Chains(FigureSpec):
    """The draws of every quantity from one sample."""

    kind: Literal["chains"]
    sample: str
    methods: list[str] = Field(min_length=1)
    plots: list[Literal["trace", "density"]] = Field(min_length=1)
    quantities: Literal["across", "down"] = "across"
    """Whether each quantity has a column or a row."""


class HeatMaps(FigureSpec):
    """Methods by cells, with a row of maps for each metric and a column for each scenario."""

    kind: Literal["heat_maps"]
    quantity: str
    metrics: list[str] = Field(min_length=1)


class Shapes(FigureSpec):
    """The density, distribution function, reliability and hazard of the study's family."""

    kind: Literal["shapes"]
    parameters: list[dict[str, float]] = Field(min_length=1)
    until: float = Field(gt=0)
    """The end of the time axis."""


class Scheme(FigureSpec):
    """The course of a progressive hybrid test."""

    kind: Literal["scheme"]
    ends_at: Literal["failure", "time"]


class Performance(FigureSpec):
    """One metric of every method in every cell, with a panel for each quantity."""

    kind: Literal["performance"]
    metric: Literal["rmse", "coverage"]


AnyFigure = Panels | Quantiles | Chains | HeatMaps | Shapes | Scheme | Performance


class Layout(Spec):
    """A paper's `figures.yaml`."""

    figures: list[Annotated[AnyFigure, Field(discriminator="kind")]] = []

    @model_validator(mode="after")
    def _distinct_ids(self) -> Self:
        taken = set(_AUTOMATIC_IDS)
        for figure in self.figures:
            if figure.id in taken:
                raise InputError(f"the id {figure.id} belongs to another figure")
            taken.add(figure.id)
        return self


def planned_figures(study: "Study") -> list[AnyFigure]:
    """The figures of the study's paper, and then those that every study gets."""
    figures = list(Layout.load(study.paper_file("figures.yaml")).figures)
    if simulation := study.spec.simulation:
        caption = f"Root mean squared error of each method in each cell. {_ERROR_BARS}"
        figures.append(Performance(id="rmse", caption=caption, kind="performance", metric="rmse"))
        if simulation.has_intervals:
            caption = (
                "Coverage of each method's intervals in each cell, against the nominal "
                f"{100 * study.config.level:g}%. {_ERROR_BARS}"
            )
            figures.append(
                Performance(id="coverage", caption=caption, kind="performance", metric="coverage")
            )
    if applications := study.spec.applications:
        caption = (
            "Reliability fitted by maximum likelihood, with no parameter held fixed, "
            "over the Kaplan–Meier curve of each data set."
        )
        panels = [Panel(plot="reliability", dataset=name) for name in applications.data]
        figures.append(Panels(id="fit", caption=caption, kind="panels", panels=panels))
    return figures
