"""A verdict on every published number."""

import numpy as np
import pandas as pd

from lifetest.audit.comparable import mismatches
from lifetest.audit.contradictions import contradictions
from lifetest.audit.paper import Design, Variant
from lifetest.audit.rule import compare
from lifetest.audit.variants import best_known, variant_facts
from lifetest.study.keys import KEYS
from lifetest.study.results import Results, select
from lifetest.study.simulate import EstimateSource

VERDICTS = ("agrees", "explained", "differs", "not_comparable")
COLUMNS = (
    *("study", "table", "source", *KEYS, "published", "computed", "tolerance", "verdict", "reason"),
    *("printed", "variant", "variant_value", "contradiction"),
)
VARIANT_COLUMNS = ("study", "variant", "table", "cells", "reproduced", "explained", "reason")
# A variant that reproduces less of its block in a table may be doing so by chance.
SMALLEST_SHARE = 0.5


def judge_values(
    results: Results,
    estimates: EstimateSource,
    design: Design,
    published: pd.DataFrame,
    variants: list[Variant],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `values.csv`, and of `variants.csv`, which tells how each variant fared."""
    exact = best_known(results.facts("applications"), results.facts("chains"))
    facts = pd.concat([results.facts("simulation"), results.facts("fits"), exact])
    ours = compare(published, facts, design)
    mismatch = pd.Series(mismatches(results, design, published), index=published.index)
    missing = ("this run has no value: " + ours["warning"]).str.removesuffix(": ")
    reason = mismatch.where(mismatch != "", missing.where(ours["computed"].isna(), ""))
    values = published.assign(
        study=results.study.name,
        computed=ours["computed"],
        tolerance=ours["tolerance"],
        verdict=np.select([reason != "", ours["agrees"]], ["not_comparable", "agrees"], "differs"),
        reason=reason,
        variant="",
        variant_value=np.nan,
        contradiction=contradictions(published, design.resolve(results.study)),
    )

    fared = []
    for variant in variants:
        block = select(published[values["verdict"] != "not_comparable"], variant.where)
        if not len(block):
            continue
        under = variant_facts(variant, block, published, facts, results, estimates)
        for table, outcome in compare(block, under, design).groupby(block["table"], sort=False):
            new = outcome["agrees"] & (values.loc[outcome.index, "verdict"] == "differs")
            rows = outcome.index[new & (outcome["agrees"].mean() >= SMALLEST_SHARE)]
            values.loc[rows, ["verdict", "variant", "reason"]] = [
                "explained",
                variant.name,
                variant.reason,
            ]
            values.loc[rows, "variant_value"] = outcome.loc[rows, "computed"]
            counts = len(outcome), outcome["agrees"].sum(), len(rows)
            fared.append((results.study.name, variant.name, table, *counts, variant.reason))
    values.loc[values["verdict"] == "differs", "reason"] = (
        "not reproduced, and no known variant explains it"
    )
    return values[list(COLUMNS)], pd.DataFrame(fared, columns=list(VARIANT_COLUMNS))
