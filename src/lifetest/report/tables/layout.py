"""What tables a study has: those in its paper's `tables.yaml`, and those that every study gets."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from lifetest.errors import unknown
from lifetest.report.labels import METRICS, Labels
from lifetest.study.cells import CELL_KEYS
from lifetest.study.config.base import ConfigError, Name, Spec, at, choice, in_file
from lifetest.study.design import Study
from lifetest.study.keys import KEYS, SOURCES, Selection, Text, check_keys

KINDS = (*SOURCES, "data", "samples", "plans", "cross_check", "elicitation")
# What each listing must be told to list.
_LISTED = {"data": "dataset", "samples": "sample"}


class Group(Spec):
    """A new key, which puts the values of the key `of` into labelled groups."""

    of: Annotated[str, *choice("key", KEYS)]
    labels: Selection


class TableSpec(Spec):
    """One table. A source of facts is pivoted; the other sources are listings."""

    id: Name
    caption: str
    source: Annotated[str, *choice("source", KINDS)]
    select: Selection = {}
    groups: dict[Text, Group] = {}
    rows: list[str] = []
    columns: list[str] = []
    digits: int = Field(default=4, ge=0, le=15)
    errors: bool = False
    """Whether each Monte Carlo error is shown in brackets."""
    note: str | None = None
    automatic: bool = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        with at("select"):
            check_keys(self.select)
        for metric in set(self.select.get("metric", ())).difference(METRICS):
            raise ConfigError(("select", "metric"), unknown("metric", metric, METRICS))
        for part, keys in (("rows", self.rows), ("columns", self.columns)):
            with at(part):
                check_keys(keys, [*KEYS, *self.groups])
        if (key := _LISTED.get(self.source)) and key not in self.select:
            raise ConfigError(("select", key), f"a table of {self.source} needs this key")
        return self

    @property
    def title(self) -> str:
        return "Table." if self.automatic else f"Table {self.id.upper()}."


class _Layout(Spec):
    tables: list[TableSpec] = []


def planned_tables(study: Study) -> list[TableSpec]:
    """The paper's tables, then the automatic ones."""
    automatic = [
        TableSpec.parse(table | {"automatic": True})
        for table in _for_simulation(study) + _for_applications(study)
    ]
    path = study.paper_file("tables.yaml")
    own, taken = _Layout.load(path).tables, {table.id for table in automatic}
    with in_file(path):
        for position, table in enumerate(own):
            if table.id in taken:
                raise ConfigError(("tables", position, "id"), f"another table is {table.id} too")
            taken.add(table.id)
    return own + automatic


def _for_simulation(study: Study) -> list[dict[str, object]]:
    if not study.spec.simulation:
        return []
    simulation, labels = study.simulation, Labels.of(study)
    names = dict.fromkeys(
        q.name for s in simulation.spec.scenarios for q in simulation.quantities(s)
    )
    point = ["mean", "bias", "rmse", "mean_absolute_error"]
    interval = ["coverage", "interval_length", "mean_lower", "mean_upper"]
    tables: list[dict[str, object]] = []
    for position, name in enumerate(names, start=1):
        shared = {"source": "simulation", "columns": ["metric"], "errors": True}
        shared["note"] = _true_values(study, name, labels)
        stem, label = name if name.isascii() else f"parameter_{position}", labels("quantity", name)
        tables.append(
            shared
            | {
                "id": f"point_{stem}",
                "caption": f"Point estimation of {label}.",
                "select": {"quantity": name, "metric": point},
                "rows": [*CELL_KEYS, "method", "loss"],
            }
        )
        if simulation.spec.has_intervals:
            # Intervals repeat under each loss, so one will do.
            losses = ["", *study.spec.losses][:2]
            tables.append(
                shared
                | {
                    "id": f"interval_{stem}",
                    "caption": f"{100 * study.config.level:g}% intervals for {label}.",
                    "select": {"quantity": name, "metric": interval, "loss": losses},
                    "rows": [*CELL_KEYS, "method"],
                }
            )
    if simulation.cross_checked:
        caption = "Markov chains against quadrature, on the first replicates of every cell."
        tables.append({"id": "engines", "source": "cross_check", "caption": caption})
    if simulation.spec.elicitation:
        caption = "Gamma priors matched to past samples, beside the priors that the study uses."
        tables.append({"id": "priors", "source": "elicitation", "caption": caption})
    return tables


def _true_values(study: Study, name: str, labels: Labels) -> str:
    """A table leaves the report alone, so it must say what its bias is measured from."""
    simulation = study.simulation
    values = [
        f"{quantity(simulation.truth(scenario)).item():.6g}"
        + (f" at t = {quantity.time:g}" if quantity.time else "")
        + f" ({labels('scenario', scenario)})" * (len(simulation.spec.scenarios) > 1)
        for scenario in simulation.spec.scenarios
        for quantity in simulation.quantities(scenario)
        if quantity.name == name
    ]
    return f"True value: {'; '.join(values)}."


def _for_applications(study: Study) -> list[dict[str, object]]:
    if not study.spec.applications:
        return []
    labels = Labels.of(study)
    times = "; ".join(
        f"t = {entry.mission_time:g} ({labels('dataset', name)})"
        for name, entry in study.spec.applications.data.items()
        if entry.mission_time
    )
    return [
        {
            "id": "estimates",
            "caption": f"Estimates and {100 * study.config.level:g}% intervals from the real data.",
            "note": f"Reliability and hazard are at {times}." if times else None,
            "source": "applications",
            "select": {"metric": ["estimate", "se", "lower", "upper"]},
            "rows": ["sample", "quantity", "method", "loss"],
            "columns": ["metric"],
        },
        {
            "id": "fits",
            "caption": "The fit of each distribution to each data set, by maximum likelihood.",
            "source": "fits",
            "select": {"metric": ["loglik", "aic", "aicc", "bic", "hqic", "ks", "ks_pvalue"]},
            "rows": ["dataset", "distribution"],
            "columns": ["metric"],
        },
    ]
