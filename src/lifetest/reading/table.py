"""Raw cells that remember where they came from, so that every complaint can name the place."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real

from lifetest.errors import InputError
from lifetest.numerics import Mask

# Text is open to interpretation; a float was stored as a number, so it has no decimal mark.
Cell = str | float
Row = tuple[Cell, ...]

MISSING = {"", "-", "?", ".", "na", "n/a", "#n/a", "<na>", "nan", "nat", "none", "null"}


@dataclass(frozen=True)
class Origin:
    """A source of data: its name, its word for a row, and what parts its cells, if it is text."""

    name: str
    row_word: str
    separator: str | None = None

    def error(self, label: object, problem: str) -> InputError:
        """A complaint about one whole row."""
        return InputError(f"{self.name}, {self.row_word} {label}: {problem}")


@dataclass(frozen=True)
class Grid:
    """Rows as saved, titles and blank rows included, each with its number as the user sees it."""

    origin: Origin
    rows: Sequence[Row]
    labels: Sequence[int]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Column:
    """The cells under one heading. `name` is empty if there is no heading."""

    origin: Origin
    name: str
    position: int
    cells: Sequence[Cell]
    labels: Sequence[object]

    def __str__(self) -> str:
        return f"column {quoted(self.name) if self.name else self.position}"

    def error(self, row: int, problem: str) -> InputError:
        """A complaint that continues a sentence whose subject is the cell in `row`."""
        cell = self.cells[row]
        value = quoted(cell) if str(cell).strip() else "the empty cell"
        return self.origin.error(f"{self.labels[row]}, {self}", f"{value} {problem}")

    def refuse(self, bad: Mask, problem: str) -> None:
        """Raise at the first bad cell, if there is one."""
        if total := int(bad.sum()):
            others = f" {total} rows have this fault." if total > 1 else ""
            raise self.error(int(bad.argmax()), problem + others)


@dataclass(frozen=True)
class Table:
    """Columns of one length, and what was assumed in finding them."""

    origin: Origin
    columns: Sequence[Column]
    notes: tuple[str, ...] = ()


def to_cell(value: object) -> Cell:
    """A value from a workbook or an array as a cell. Dates and the like become text."""
    if isinstance(value, str | float):
        return value
    if isinstance(value, Real) and not isinstance(value, bool):
        try:
            return float(value)
        except OverflowError:
            return "inf"
    return str(value)


def text_of(cell: Cell) -> str:
    """A cell as the user would type it."""
    return cell.strip() if isinstance(cell, str) else str(cell).removesuffix(".0")


def quoted(cell: Cell) -> str:
    """A cell for a message, cut short if it is long."""
    text = text_of(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(items: Iterable[object]) -> str:
    """The first few items, for a message."""
    texts = [str(item) for item in items]
    return ", ".join(texts[:12]) + (f" and {len(texts) - 12} more" if len(texts) > 12 else "")
