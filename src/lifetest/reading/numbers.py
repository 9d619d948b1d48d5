"""Numbers as people write them: either decimal mark, grouped thousands, "12.5+"."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lifetest.errors import InputError
from lifetest.numerics import Array, Mask
from lifetest.reading.limits import MAX_COUNT
from lifetest.reading.names import UNITS
from lifetest.reading.options import option
from lifetest.reading.table import MISSING, Cell, Column, quoted, text_of

UNSUPPORTED = (
    "Only exact and right-censored times are supported: give each unit one time, at which it "
    "failed or was last seen running."
)
_SPACERS = " '’"
# Without "s", because "12 S" is a suspension.
_UNIT = re.compile(rf"(?<=\d)\s?({'|'.join(sorted(UNITS - {'s'}))})(?=\+?\s*$)", re.IGNORECASE)
_TRIPLE = re.compile(r"[1-9]\d?\d?\.\d{3}")


def _spelling(mark: str, grouper: str) -> re.Pattern[str]:
    group = f"[{grouper}{_SPACERS}]"
    whole = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}|\d+"
    return re.compile(rf"[-+−]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+−]?\d+)?")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("−", "-", "," + _SPACERS),
    ",": str.maketrans("−,", "-.", "." + _SPACERS),
}


def _digits(text: str) -> str:
    """The number without its sign of survival, or the apostrophe that keeps a cell as text."""
    # Full-width digits and no-break spaces become the plain ones; "10³" must not become 103.
    if not text.isascii() and not any(unicodedata.category(c) == "No" for c in text):
        text = unicodedata.normalize("NFKC", text)
    return text.strip().removesuffix("+").lstrip(">≥='").strip()


def is_number(cell: Cell) -> bool:
    """Whether the cell is meant as a number, valid as a time or not."""
    if not isinstance(cell, str):
        return True
    text = _digits(_UNIT.sub("", cell)).lstrip("<≤= ").removesuffix("*")
    return any(spelling.fullmatch(text) for spelling in _SPELLINGS.values())


def without_unit(column: Column) -> Column:
    """The column without the unit of its first cell. Any other unit stays, to be refused."""
    if not (unit := _UNIT.search(text_of(column.cells[0]))):
        return column
    pattern = re.compile(rf"(?<=\d)\s?{unit[1].removesuffix('s')}s?(?=\+?\s*$)", re.IGNORECASE)
    cells = [pattern.sub("", cell) if isinstance(cell, str) else cell for cell in column.cells]
    return replace(column, cells=cells)


def decimal_mark(columns: Sequence[Column], chosen: str | None) -> tuple[str, list[str]]:
    """The one decimal mark of these columns, and notes. The first clear number settles it."""
    if chosen:
        return chosen, []
    unclear: dict[str, tuple[Column, int]] = {}
    for column in columns:
        for row, cell in enumerate(column.cells):
            if isinstance(cell, str) and ("." in cell or "," in cell):
                if "." in unclear and _TRIPLE.fullmatch(cell):
                    continue  # Keeps a long file with three decimals fast.
                text = _digits(cell)
                marks = [mark for mark, form in _SPELLINGS.items() if form.fullmatch(text)]
                if len(marks) == 1:
                    return marks[0], []
                if marks:
                    unclear.setdefault("," if "," in text else ".", (column, row))
    for mark, (column, row) in unclear.items():
        # Semicolons come from the countries where a point groups thousands.
        if mark == "," or column.origin.separator == ";":
            raise column.error(
                row,
                f"is ambiguous: {mark!r} may mark decimals or group thousands. Set "
                f"{option('decimal')} to the decimal mark, '.' or ','.",
            )
        # No program that writes 850 without decimals writes 1.2 as 1.200.
        texts = [text_of(cell) for cell in column.cells[:1000]]
        if any(map(str.isdigit, texts)) and any(re.search(r"\.\d\d0$", text) for text in texts):
            return ".", [
                f"The point in {quoted(texts[row])} was read as a decimal point. If it groups "
                f"thousands, set {option('decimal')} to ','."
            ]
    return ".", []


def read_times(column: Column, mark: str) -> tuple[Array, Mask]:
    """Finite times from zero up, and which of them are marked as survivors."""
    times = _read(column, mark)
    column.refuse(times < 0, "is negative. Times run from 0: correct it or delete the row.")
    survivors = [
        isinstance(cell, str) and (cell.rstrip()[-1] == "+" or ">" in cell or "≥" in cell)
        for cell in column.cells
    ]
    return times, np.array(survivors)


def read_counts(column: Column, mark: str, blank_is_zero: bool = False) -> Array:
    """Whole numbers of units, from zero up."""
    counts = _read(column, mark, blank_is_zero)
    column.refuse(
        (counts < 0) | (counts != np.floor(counts)) | (counts > MAX_COUNT),
        f"is not a number of units. Give a whole number from 0 to {MAX_COUNT:.0e}.",
    )
    return counts


def _read(column: Column, mark: str, blank_is_zero: bool = False) -> Array:
    grouper = "," if mark == "." else "."

    def parse(cell: Cell) -> float:
        if not isinstance(cell, str):
            return 0.0 if blank_is_zero and cell != cell else cell
        # Most cells need no pattern. Python alone reads "1_0" as ten.
        if grouper not in cell and "_" not in cell:
            try:
                return float(cell.replace(",", "."))
            except ValueError:
                pass
        if _SPELLINGS[mark].fullmatch(text := _digits(cell)):
            return float(text.translate(_TO_PYTHON[mark]))
        return 0.0 if blank_is_zero and text in ("", "-", "None", "<NA>") else np.nan

    values = np.array([parse(cell) for cell in column.cells])
    if (bad := np.isnan(values)).any():
        raise _not_a_number(column, int(bad.argmax()), mark)
    column.refuse(
        np.isinf(values),
        "is infinite. For a unit that never failed, give the time at which it was last seen "
        "running, with status 0.",
    )
    return values


def _not_a_number(column: Column, row: int, mark: str) -> InputError:
    text = text_of(column.cells[row])
    if text.lower() in MISSING:
        problem = "is a missing value. Fill it in or delete the row."
    elif re.search(r"\d:\d\d|\d[-/.]\d+[-/.]\d|\d days?\b", text):
        problem = (
            "is a date or a span of time. Give the time on test as a plain number, such as "
            f"hours, or set {option('time_column')} to the column that holds it."
        )
    elif re.fullmatch(r"[<≤].*|[\d.,]+ ?-|[(\[]?[\d.]+ ?(-|–|to|, ) ?[\d.]+[)\]]?", text):
        problem = f"is left- or interval-censored. {UNSUPPORTED}"
    elif text.endswith("*"):
        problem = "has a mark of unknown meaning. Write a survivor as '12.5+'."
    elif _UNIT.search(text):
        problem = "has a unit that the first row does not. Convert all times to one unit."
    elif is_number(text):
        problem = (
            f"is not a number with the decimal mark {mark!r}. Use one mark throughout, and check "
            f"{option('decimal')} if it is set."
        )
    else:
        problem = "is not a number. Write the number alone, with no unit, or delete the row."
    return column.error(row, problem)
