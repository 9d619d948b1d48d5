"""Status codes: which units failed."""

import re

import numpy as np

from lifetest.numerics import Mask
from lifetest.reading.names import CENSORED, FAILED, LABELS, fold, words
from lifetest.reading.numbers import UNSUPPORTED
from lifetest.reading.options import option
from lifetest.reading.table import MISSING, Cell, Column, listing, quoted, text_of

# A flag answers the question in the heading; a word means the same under any heading.
_YES = {"1", "true", "t", "yes", "y", "wahr", "ja", "vrai", "oui", "verdadero", "si"}
_NO = {"0", "false", "no", "n", "falsch", "nein", "faux", "non", "falso"}
_FLAGS = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
_FAILURES = FAILED | {"f", "d", "exact", "deceased", "not censored"}
_SURVIVORS = CENSORED | {
    *("s", "c", "+", "rc", "susp", "suspend", "right", "right censored", "still running", "ok"),
    *("working", "operating", "in service", "surviving", "pass", "passed", "not failed"),
    *("no failure", "removed", "withdrawn", "runout", "run out"),
}
_WORDS = dict.fromkeys(_FAILURES, True) | dict.fromkeys(_SURVIVORS, False)
_TALLIES = {"number", "num", "n", "count", "failures", "deaths", "events"}
_LEFT_OR_INTERVAL = {"l", "i", "lc", "ic", "left", "interval", "left censored", "interval censored"}
_NOT_RIGHT_CENSORED = f"marks left or interval censoring. {UNSUPPORTED}"


def _code(cell: Cell) -> str:
    text = (
        re.sub(r"(?<=[a-z])[-_](?=[a-z])", " ", fold(text_of(cell))).lstrip("'").removesuffix(".")
    )
    return re.sub(r"^0*(\d+)(?:[.,]0*)?$", r"\1", text)


def looks_like_status(column: Column) -> bool:
    """Whether leaving this column out might turn survivors into failures."""
    name = set(words(column.name))
    if name & (CENSORED | {"status"}):
        return True
    distinct = set(column.cells)
    if len(distinct) > 30 or (name and name <= LABELS | {"0", "no"}):
        return False
    codes = set(map(_code, distinct))
    known = {*_FLAGS, *_WORDS, *_LEFT_OR_INTERVAL, "2", "-1", "x", "*"}
    if any(len(code) > 3 and code in _SURVIVORS for code in codes):
        return True
    # By custom, cause of failure 0 is no failure.
    if name & {"cause", "mode"} and codes & {"0", *MISSING}:
        return True
    return bool(codes - MISSING) and codes != {"1"} and codes - MISSING <= known


def refuse_left_or_interval(column: Column) -> None:
    """Raise if a column that is otherwise ignored gives a kind of censoring that is unsupported."""
    if len(distinct := dict.fromkeys(column.cells)) > 10:
        return
    codes = {_code(cell): cell for cell in distinct}
    # Beside "exact" or "censored", "left" is not the side of a machine.
    if codes.keys() & {"exact", "censored", "right censored", "failed", "interval"}:
        for code in sorted(codes.keys() & _LEFT_OR_INTERVAL):
            raise column.error(column.cells.index(codes[code]), _NOT_RIGHT_CENSORED)


def is_code(cell: Cell) -> bool:
    """Whether the cell could be a status."""
    return (code := _code(cell)) in _FLAGS or code in _WORDS or code == "2"


def read_status(column: Column, inverted: bool, failed_value: str | None) -> tuple[Mask, list[str]]:
    """Which rows are failures, and notes. In an `inverted` column, 1 and true mean censored."""
    codes = {cell: _code(cell) for cell in dict.fromkeys(column.cells)}
    present = list(dict.fromkeys(codes.values()))
    notes = []
    if failed_value is None:
        meanings = _usual_meanings(column.name, set(present), inverted)
        # Some textbooks write 1 for a death under these names.
        unclear = {"cens", "censor", "censoring"}.intersection(words(column.name))
        if inverted and unclear and {"0", "1"}.intersection(present) and not meanings["1"]:
            notes.append(
                f"In {column}, 1 was read as censored and 0 as failed. For the reverse, set "
                f"{option('failed_value')} to 1."
            )
        if not inverted and "0" in present and _TALLIES.intersection(words(column.name)):
            notes.append(
                f"In {column}, 0 was read as one unit still running. If it counts failures, set "
                f"{option('count_column')} to it."
            )
    else:
        failed = _code(str(failed_value))
        meanings = {code: code == failed for code in present}
        others = [code for code in present if code != failed]
        if failed not in present and len(others) > 1:
            raise column.origin.error(
                f"{column.labels[0]} onward, {column}",
                f"no code is {failed_value!r}. Set {option('failed_value')} to one of "
                f"{listing(map(quoted, present))}.",
            )
        if len(others) > 1 or failed not in present:
            notes.append(f"In {column}, read as still running: {listing(map(quoted, others))}.")
    for cell, code in codes.items():
        if code in _LEFT_OR_INTERVAL:
            problem = _NOT_RIGHT_CENSORED
        elif code in MISSING and (failed_value is None or code != "none"):
            problem = "is a missing status. Say whether the unit failed, or delete the row."
        elif code not in meanings:
            problem = (
                f"is not a clear status; the codes here are {listing(map(quoted, present))}. Set "
                f"{option('failed_value')} to the code that means failed, and the rest count as "
                f"still running. If these are numbers of units, set {option('count_column')} or "
                f"{option('removed_column')} to this column."
            )
        else:
            continue
        raise column.error(column.cells.index(cell), problem)
    verdicts = {cell: meanings[code] for cell, code in codes.items()}
    return np.fromiter(map(verdicts.__getitem__, column.cells), bool), notes


def _usual_meanings(name: str, present: set[str], inverted: bool) -> dict[str, bool]:
    """For each code that is clear in this company and under this heading, whether it failed."""
    flags = _FLAGS | ({"f": False} if "t" in present else {})
    meanings = _WORDS | {code: flag != inverted for code, flag in flags.items()}
    if "n" in present:
        del meanings["s"]  # Beside N it may be "sí" or "sim".
    # A heading such as "status (0 = failed)" overrides the convention.
    pairs = re.findall(r"\b(\d) ?(?:[=:-]|if) ?([a-z][a-z ]*?) ?(?=[^a-z ]|$)", fold(name[:200]))
    legend = {code: _WORDS[word] for code, word in pairs if word in _WORDS}
    for code, other in ("01", "10"):
        if code in legend:
            meanings[other] = not legend[code]
    return meanings | legend
