"""A verdict on each of a paper's conclusions, from comparisons among our results."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from lifetest.audit.comparable import mismatches
from lifetest.audit.paper import Claim, Design
from lifetest.audit.rule import STANDARD_ERRORS
from lifetest.numerics import Array
from lifetest.study.cells import CELL_KEYS
from lifetest.study.keys import KEYS, Selection, key_text
from lifetest.study.performance import SCORES, Replicates, mean_and_error, split
from lifetest.study.results import Results, select
from lifetest.study.simulate import EstimateSource

VERDICTS = ("supported", "partly_supported", "not_supported", "inconclusive")
COLUMNS = ("study", "claim", "verdict", "evidence", "cases", "holds", "fails")
_HIGHER_IS_BETTER = ("coverage", "ks_pvalue", "loglik")
_NEAR = 0.1
# Deterministic values that are closer than this, relatively, are a tie.
_TIE = 1e-5

Fact = dict[Any, Any]


def judge_claims(
    results: Results, estimates: EstimateSource, design: Design, claims: list[Claim]
) -> pd.DataFrame:
    """The rows of `claims.csv`. Only results under the paper's own design count."""
    judge, rows = _Judge(results, estimates), []
    comparable = {}
    for source in {claim.source for claim in claims}:
        facts = results.facts(source)
        same = np.array(mismatches(results, design, facts), dtype=str) == ""
        comparable[source] = facts[same & facts["value"].notna()]
    for claim in claims:
        outcomes = Counter(judge.cases(claim, select(comparable[claim.source], claim.where)))
        counts = outcomes.total(), outcomes[1], outcomes[-1]
        rows.append(
            (results.study.name, claim.claim, verdict(*counts), _evidence(*counts), *counts)
        )
    return pd.DataFrame(rows, columns=list(COLUMNS))


def verdict(cases: int, holds: int, fails: int) -> str:
    """Inconclusive unless half of the cases are resolved; then by the share that holds."""
    resolved = holds + fails
    if not resolved or 2 * resolved < cases:
        return "inconclusive"
    if 10 * holds >= 9 * resolved:
        return "supported"
    return "not_supported" if 10 * holds <= resolved else "partly_supported"


def _evidence(cases: int, holds: int, fails: int) -> str:
    if not cases:
        return "this run has no results under the paper's design to test it on"
    unresolved = cases - holds - fails
    rest = f"; {unresolved} too close to call" if unresolved else ""
    return f"holds in {holds} of {cases} cases and fails in {fails}{rest}"


class _Judge:
    """Decides cases: 1 if the claim holds, -1 if it fails, and 0 if chance could decide it."""

    def __init__(self, results: Results, estimates: EstimateSource) -> None:
        study = results.study
        cells = study.simulation.cells if study.spec.simulation else []
        self._index = {tuple(map(key_text, c.keys.values())): i for i, c in enumerate(cells)}

        @lru_cache(maxsize=12)
        def replicates(index: int, name: str) -> dict[tuple[str, str], tuple[Replicates, Array]]:
            return split(study.simulation, index, name, estimates(name, index))

        self._replicates = replicates

    def cases(self, claim: Claim, facts: pd.DataFrame) -> Iterator[int]:
        """A case is one fact against all of its rivals."""
        if claim.above is not None:
            yield from np.where(facts["value"] > claim.above, 1, -1).tolist()
        if claim.near:
            for fact, others in _matched(facts, claim.these, claim.near):
                close = (abs(fact["value"] / other["value"] - 1) <= _NEAR for other in others)
                yield 1 if all(close) else -1
        steps = [(better, worse) for chain in claim.improve for worse, better in pairwise(chain)]
        for better, worse in steps + ([(claim.these, claim.beat)] if claim.beat else []):
            for fact, rivals in _matched(facts, better, worse):
                yield min(self._beats(fact, rival) for rival in rivals)

    def _beats(self, fact: Fact, rival: Fact) -> int:
        cell = tuple(fact[key] for key in CELL_KEYS)
        if cell in self._index and cell == tuple(rival[key] for key in CELL_KEYS):
            # Both saw the same samples, so the noise that they share cancels.
            lead, error = mean_and_error(self._scores(cell, rival) - self._scores(cell, fact))
        else:
            lead = rival["value"] - fact["value"]
            error = np.nan_to_num(np.hypot(fact["mcse"], rival["mcse"])) or _TIE * abs(
                fact["value"]
            )
        if fact["metric"] in _HIGHER_IS_BETTER:
            lead = -lead
        return int(np.sign(lead)) if abs(lead) > STANDARD_ERRORS * error else 0

    def _scores(self, cell: tuple[str, ...], fact: Fact) -> Array:
        parts = self._replicates(self._index[cell], fact["method"])
        return SCORES[fact["metric"]](parts[fact["loss"], fact["quantity"]][0])


def _matched(
    facts: pd.DataFrame, these: Selection, those: Selection
) -> Iterator[tuple[Fact, list[Fact]]]:
    """Each of `these`, with `those` that share every key that neither selection mentions."""
    shared = [key for key in KEYS if key not in {*these, *those, "loss"}]
    rivals = defaultdict(list)
    for rival in select(facts, those).to_dict("records"):
        rivals[tuple(rival[key] for key in shared)].append(rival)
    any_loss = "loss" in these or "loss" in those
    for fact in select(facts, these).to_dict("records"):
        # A classical method has no loss, and so is a rival under every loss.
        found = [
            rival
            for rival in rivals[tuple(fact[key] for key in shared)]
            if any_loss or rival["loss"] == fact["loss"] or not (rival["loss"] and fact["loss"])
        ]
        if found:
            yield fact, found
