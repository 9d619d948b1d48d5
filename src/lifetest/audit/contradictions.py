"""Published values that contradict one another, whatever is computed here."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import pandas as pd

from lifetest.study.design import Study
from lifetest.study.keys import KEYS


class _Printed(NamedTuple):
    """The range of the numbers that round to a printed one, and the row that holds it."""

    low: float
    high: float
    row: int


def contradictions(published: pd.DataFrame, paper: Study) -> list[str]:
    """For each published value, the identities that it breaks even allowing for rounding."""
    keys = [key for key in KEYS if key != "metric"]
    groups: dict[tuple[str, ...], dict[str, _Printed]] = defaultdict(dict)
    columns = ["metric", "published", "rounding", "table", *keys]
    for row, (metric, value, slack, *group) in enumerate(
        published[columns].itertuples(index=False)
    ):
        groups[tuple(group)][metric] = _Printed(value - slack, value + slack, row)
    truths = {
        (scenario, quantity.name): quantity(paper.simulation.truth(scenario)).item()
        for scenario in (paper.spec.simulation.scenarios if paper.spec.simulation else ())
        for quantity in paper.simulation.quantities(scenario)
    }
    found: list[list[str]] = [[] for _ in range(len(published))]
    for (_, *values), printed in groups.items():
        named = dict(zip(keys, values, strict=True))
        broken = list(_lengths(printed))
        if named["distribution"]:
            broken += _criteria(printed, len(paper.config.family(named["distribution"]).parameters))
        if (truth := truths.get((named["scenario"], named["quantity"]))) is not None:
            broken += _errors(printed, truth)
        for identity, parts in broken:
            for part in parts:
                found[part.row].append(identity)
    return ["; ".join(identities) for identities in found]


Broken = Iterator[tuple[str, list[_Printed]]]


def _errors(printed: dict[str, _Printed], truth: float) -> Broken:
    """|bias| ≤ mean absolute error ≤ RMSE, among those that the table lets one work out."""
    sizes = {}
    if mean := printed.get("mean"):
        sizes["|bias|"] = mean._replace(low=max(mean.low - truth, truth - mean.high))
    if relative := printed.get("mean_relative_error"):
        scale = abs(truth)
        sizes["mean absolute error"] = _Printed(
            relative.low * scale, relative.high * scale, relative.row
        )
    if absolute := printed.get("mean_absolute_error"):
        sizes["mean absolute error"] = absolute
    if mse := printed.get("mse"):
        sizes["RMSE"] = mse._replace(high=mse.high**0.5)
    if rmse := printed.get("rmse"):
        sizes["RMSE"] = rmse
    for (smaller, a), (larger, b) in combinations(sizes.items(), 2):
        if a.low > b.high:
            yield f"{smaller} exceeds {larger}", [a, b]


def _lengths(printed: dict[str, _Printed]) -> Broken:
    lower, upper = (printed.get(end) or printed.get(f"mean_{end}") for end in ("lower", "upper"))
    length = printed.get("interval_length")
    if (
        lower
        and upper
        and length
        and _apart(length, upper.low - lower.high, upper.high - lower.low)
    ):
        yield "length is not upper − lower", [lower, upper, length]


def _criteria(printed: dict[str, _Printed], parameters: int) -> Broken:
    aic, nl = printed.get("aic"), printed.get("neg_loglik")
    if aic and nl and _apart(aic, 2 * (parameters + nl.low), 2 * (parameters + nl.high)):
        yield "AIC is not 2k + 2NL", [aic, nl]


def _apart(printed: _Printed, low: float, high: float) -> bool:
    # The margin keeps binary rounding from parting ranges that just touch.
    return max(printed.low - high, low - printed.high) > 1e-12 * abs(high)
