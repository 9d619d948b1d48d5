"""A paper's files for the audit, checked now rather than after its simulation has run."""

import csv
import re
from collections.abc import Collection, Iterator
from pathlib import Path

from lifetest.audit.paper import Review, load_design
from lifetest.errors import InputError
from lifetest.study.config.base import at, in_file
from lifetest.study.design import Study
from lifetest.study.keys import KEYS, Selection, check_keys

_NUMBER = re.compile(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*")
_Place = tuple[str | int, ...]


def check_audit_inputs(study: Study, published: Path) -> None:
    """Raise an `InputError` for a mistake in `design.yaml`, `audit.yaml` or `published.csv`."""
    load_design(study)
    review = Review.load(path := study.paper_file("audit.yaml"))
    with in_file(path):
        for place, selection, known in _selections(review):
            with at(*place):
                check_keys(selection, known)
    with in_file(published):
        _check_published(published)


def _selections(review: Review) -> Iterator[tuple[_Place, Selection, Collection[str]]]:
    for i, variant in enumerate(review.variants):
        yield ("variants", i, "where"), variant.where, (*KEYS, "table", "source")
        relabelled = {key: list(labels) for key, labels in variant.relabel.items()}
        yield ("variants", i, "relabel"), relabelled, KEYS
    for i, claim in enumerate(review.claims):
        for key in ("where", "these", "beat", "near"):
            yield ("claims", i, key), getattr(claim, key) or {}, KEYS
        for j, steps in enumerate(claim.improve):
            for k, step in enumerate(steps):
                yield ("claims", i, "improve", j, k), step, KEYS


def _check_published(path: Path) -> None:
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        rows = csv.DictReader(file, restval="")
        for column in ("table", "source", "metric", "printed"):
            if column not in (rows.fieldnames or ()):
                raise InputError(f"the column {column!r} is missing")
        for row in rows:
            if not _NUMBER.fullmatch(row["printed"]):
                raise InputError(
                    f"line {rows.line_num}: the printed value {row['printed']!r} is not a number"
                )
