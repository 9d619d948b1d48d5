"""The audit's counts as Markdown, for the README and the docs to quote."""

from collections.abc import Iterable, Sequence

from lifetest.audit.claims import VERDICTS as CLAIM_VERDICTS
from lifetest.audit.run import Audit
from lifetest.audit.values import VERDICTS as VALUE_VERDICTS


def summary_tables(audit: Audit) -> dict[str, str]:
    """By name: the `scorecard`, the `claims` and the `variants`."""
    cards = {
        f"`{name}`": audit.for_study(name).scorecard() for name in audit.values["study"].unique()
    }
    cards["all"] = audit.scorecard()
    counts, claims = ["values", *VALUE_VERDICTS], CLAIM_VERDICTS
    scorecard = _table(
        [
            "paper",
            "numbers",
            "agree",
            "explained",
            "differ",
            "not comparable",
            "claims: supported / partly / not / inconclusive",
        ],
        [
            [name, *(f"{card[k]:,}" for k in counts), " / ".join(str(card[k]) for k in claims)]
            for name, card in cards.items()
        ],
    )
    variants = ["study", "table", "reason", "cells", "reproduced", "explained"]
    verdicts = audit.claims.assign(verdict=audit.claims["verdict"].str.replace("_", " "))
    shown = ["study", "claim", "verdict", "evidence"]
    return {
        "scorecard": scorecard,
        "claims": _table(shown, verdicts[shown].to_numpy().tolist()),
        "variants": _table(variants, audit.variants[variants].to_numpy().tolist()),
    }


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
