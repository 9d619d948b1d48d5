"""What tables a study has: those in its paper's `tables.yaml`, and those that every study gets."""

from typing import Annotated

from lifetest.report.labels import Labels
from lifetest.study.cells import CELL_KEYS
from lifetest.study.config.base import Name, Spec, choice
from lifetest.study.design import Study
from lifetest.study.keys import KEYS, SOURCES, Selection, Text

KINDS = (*SOURCES, "data", "samples", "plans", "cross_check", "elicitation")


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
    digits: int = 4
    errors: bool = False
    """Whether each Monte Carlo error is shown in brackets."""
    note: str | None = None
    automatic: bool = False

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
    return _Layout.load(study.paper_file("tables.yaml")).tables + automatic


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
        stem, label = name if name.isascii() else f"parameter_{position}", labels("quantity", name)
        tables += [
            shared
            | {
                "id": f"point_{stem}",
                "caption": f"Point estimation of {label}.",
                "select": {"quantity": name, "metric": point},
                "rows": [*CELL_KEYS, "method", "loss"],
            },
            shared
            | {
                "id": f"interval_{stem}",
                "caption": f"{100 * study.config.level:g}% intervals for {label}.",
                # Intervals repeat under each loss, so one will do.
                "select": {
                    "quantity": name,
                    "metric": interval,
                    "loss": ["", *study.spec.losses][:2],
                },
                "rows": [*CELL_KEYS, "method"],
            },
        ]
    if any(m.bayesian and not m.approximation for m in simulation.spec.methods.values()):
        caption = "Markov chains against quadrature, on the first replicates of every cell."
        tables.append({"id": "engines", "source": "cross_check", "caption": caption})
    if simulation.spec.elicitation:
        caption = "Gamma priors matched to past samples, beside the priors that the study uses."
        tables.append({"id": "priors", "source": "elicitation", "caption": caption})
    return tables


def _for_applications(study: Study) -> list[dict[str, object]]:
    if not study.spec.applications:
        return []
    return [
        {
            "id": "estimates",
            "caption": "Estimates and intervals from the real data.",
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
