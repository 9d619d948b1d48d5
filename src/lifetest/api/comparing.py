"""Ranking distributions on one data set."""

from collections.abc import Iterable
from dataclasses import asdict
from math import inf, isnan
from typing import TYPE_CHECKING, Any

import numpy as np

from lifetest.api.inputs import as_family, as_reading
from lifetest.censoring.sample import Sample
from lifetest.distributions import FAMILIES
from lifetest.distributions.family import Family
from lifetest.distributions.model import Model
from lifetest.errors import InputError, NoEstimateError, unknown
from lifetest.inference.flags import describe
from lifetest.inference.goodness import goodness_of_fit

if TYPE_CHECKING:
    import pandas as pd

CRITERIA = ("aic", "aicc", "bic", "hqic")
Distributions = str | Family | Iterable[str | Family] | None


def compare(
    data: Any,
    distributions: Distributions = None,
    *,
    status: Any = None,
    count: Any = None,
    removed: Any = None,
    criterion: str = "aic",
) -> "pd.DataFrame":
    """Fit distributions by maximum likelihood and rank them, the best first.

    The data arguments are those of `fit`. By default every built-in distribution is tried.
    `difference` is the distance from the best in `criterion`: `aic`, `aicc`, `bic` or `hqic`.
    A distribution without a maximum comes last, with the reason under `warning`.
    """
    import pandas as pd

    reading = as_reading(data, status, count, removed)
    frame = pd.DataFrame(ranking(reading.sample, distributions, criterion))
    frame["warning"] = [
        "; ".join(filter(None, [text, *reading.notes])) for text in frame["warning"]
    ]
    return frame


@np.errstate(all="ignore")
def ranking(sample: Sample, distributions: Distributions, criterion: str) -> list[dict[str, Any]]:
    """The rows of `compare`."""
    if criterion not in CRITERIA:
        raise InputError(unknown("criterion", criterion, CRITERIA))
    if isinstance(distributions, str | Family):
        distributions = [distributions]
    families = {f.name: f for f in map(as_family, distributions or FAMILIES)}
    rows: list[dict[str, Any]] = []
    for name, family in families.items():
        optimum, goodness = goodness_of_fit(Model(family), sample)
        reasons = [text for flag, where in optimum.reasons() if where[0] for text in describe(flag)]
        warning = "; ".join(reasons + goodness.gaps())
        rows.append(
            {"distribution": name, "parameters": len(family.parameters), "difference": np.nan}
            | asdict(goodness)
            | {"warning": warning}
        )
    if all(isnan(row["loglik"]) for row in rows):
        raise NoEstimateError(
            f"none of the distributions can be fitted: {rows[0]['warning']}. "
            "A Bayes fit with a proper prior still gives an answer."
        )
    rows.sort(
        key=lambda row: (inf if isnan(row[criterion]) else row[criterion], isnan(row["loglik"]))
    )
    return [row | {"difference": row[criterion] - rows[0][criterion]} for row in rows]
