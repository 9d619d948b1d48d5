"""A verdict on each of a paper's conclusions, from comparisons among our results."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from lifetest.audit.comparable import mismatches
from lifetest.audit.paper import Claim, Design
from lifetest.audit.rule import STANDARD_ERRORS
from lifetest.numerics import Array
from lifetest.study.cells import CELL_KEYS
from lifetest.study.keys import KEYS, Selection, cell_key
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
_cell = itemgetter(*CELL_KEYS)


def judge_claims(
    results: Results, estimates: EstimateSource, design: Design, claims: list[Claim]
) -> pd.DataFrame:
    """The rows of `claims.csv`. Only results under the paper's own design count."""
    comparable = {}
    for source in {claim.source for claim in claims}:
        facts = results.facts(source)
        same = np.array(mismatches(results, design, facts), dtype=str) == ""
        comparable[source] = facts.loc[same & facts["value"].notna(), [*KEYS, "value", "mcse"]]
    cases = [
        (position, *case)
        for position, claim in enumerate(claims)
        for case in _cases(claim, select(comparable[claim.source], claim.where))
    ]
    judge = _Judge(results, estimates)
    outcomes: list[Counter[int]] = [Counter() for _ in claims]
    # Cell by cell, so that each cell's replicates are read once.
    for position, fact, rivals in sorted(cases, key=lambda case: _cell(case[1])):
        outcomes[position][judge.decide(claims[position], fact, rivals)] += 1
    counts = [(outcome.total(), outcome[1], outcome[-1]) for outcome in outcomes]
    rows = [
        (results.study.name, claim.claim, verdict(*count), _evidence(*count), *count)
        for claim, count in zip(claims, counts, strict=True)
    ]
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
        self._index = {cell_key(cell): i for i, cell in enumerate(cells)}

        @lru_cache(maxsize=len(study.simulation.spec.methods) if cells else 1)
        def replicates(index: int, name: str) -> dict[tuple[str, str], tuple[Replicates, Array]]:
            return split(study.simulation, index, name, estimates(name, index))

        self._replicates = replicates

    def decide(self, claim: Claim, fact: Fact, rivals: list[Fact]) -> int:
        if claim.above is not None:
            return 1 if fact["value"] > claim.above else -1
        if claim.near:
            near = (abs(fact["value"] - r["value"]) <= _NEAR * abs(r["value"]) for r in rivals)
            return 1 if all(near) else -1
        return min(self._beats(fact, rival) for rival in rivals)

    def _beats(self, fact: Fact, rival: Fact) -> int:
        cell = _cell(fact)
        if cell in self._index and cell == _cell(rival):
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


def _cases(claim: Claim, facts: pd.DataFrame) -> Iterator[tuple[Fact, list[Fact]]]:
    """A case is one fact with all that it is compared with."""
    if claim.above is not None:
        yield from ((fact, []) for fact in _records(facts))
    if others := claim.near or claim.beat:
        yield from _matched(facts, claim.these, others)
    for sequence in claim.improve:
        for worse, better in pairwise(sequence):
            yield from _matched(facts, better, worse)


def _records(facts: pd.DataFrame) -> list[Fact]:
    names = list(facts)
    return [dict(zip(names, row, strict=True)) for row in facts.to_numpy().tolist()]


def _matched(
    facts: pd.DataFrame, these: Selection, those: Selection
) -> Iterator[tuple[Fact, list[Fact]]]:
    """Each of `these`, with `those` that share every key that neither selection mentions."""
    shared = [key for key in KEYS if key not in {*these, *those, "loss"}]
    rivals = defaultdict(list)
    for rival in _records(select(facts, those)):
        rivals[tuple(rival[key] for key in shared)].append(rival)
    any_loss = "loss" in these or "loss" in those
    for fact in _records(select(facts, these)):
        # A classical method has no loss, and so is a rival under every loss.
        found = [
            rival
            for rival in rivals[tuple(fact[key] for key in shared)]
            if any_loss or rival["loss"] == fact["loss"] or not (rival["loss"] and fact["loss"])
        ]
        if found:
            yield fact, found
