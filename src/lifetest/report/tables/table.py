"""A finished table, independent of any format."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple


class Entry(NamedTuple):
    """One cell of a table's body. `key` identifies the result that it shows, if there is one."""

    text: str
    value: float | str | None = None
    key: tuple[str, ...] | None = None
    mcse: float | None = None


class Row(NamedTuple):
    stub: tuple[str, ...]
    entries: Sequence[Entry]


@dataclass(frozen=True)
class Table:
    """Each of `columns` is a path of labels, from the widest heading down."""

    stub_headings: Sequence[str] = ()
    columns: Sequence[tuple[str, ...]] = ()
    rows: Sequence[Row] = ()
    notes: list[str] = field(default_factory=list)
    numeric: bool = True

    def header(self) -> list[list[tuple[str, int]]]:
        """Each level of the column headings, as labels with the number of columns they span."""
        levels = [
            [
                (path[-1], len(list(run)))
                for path, run in groupby(c[: depth + 1] for c in self.columns)
            ]
            for depth in range(len(self.columns[0]) if self.columns else 0)
        ]
        shown = [level for level in levels if any(label for label, _ in level)]
        return shown or levels[-1:] * bool(self.stub_headings)

    def flat_header(self) -> list[str]:
        """One heading for every column, stub included."""
        return [*self.stub_headings, *(" ".join(filter(None, path)) for path in self.columns)]


def without_repeats(rows: Sequence[Row]) -> list[Row]:
    """Blank the leading labels that a row shares with the one above."""
    shortened = list(rows[:1])
    for above, row in pairwise(rows):
        same = next(
            (i for i, (a, b) in enumerate(zip(above.stub, row.stub, strict=True)) if a != b), 0
        )
        shortened.append(Row(("",) * same + row.stub[same:], row.entries))
    return shortened


def format_number(value: float, digits: int = 4) -> str:
    """Fixed decimals, with more where a small value would lose its leading figures."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "-∞"
    size = abs(value)
    if size >= 1e7 or 0 < size < 1e-5:
        return f"{value:.3e}"
    if 0 < size < 10 ** (1 - digits):
        digits = 1 - math.floor(math.log10(size))
    return f"{value:.{digits}f}"
