"""The keys that identify a number in the results, and selections by them."""

from collections.abc import Collection, Iterable
from typing import Annotated, Any

from pydantic import BeforeValidator

from lifetest.errors import InputError, unknown
from lifetest.study.cells import CELL_KEYS, Cell
from lifetest.study.config.base import as_list

KEYS = (*CELL_KEYS, "sample", "dataset", "distribution", "method", "loss", "quantity", "metric")
SOURCES = ("simulation", "applications", "chains", "fits")


def key_text(value: Any) -> str:
    """A key as text, the same for 2 and 2.0. A key that does not apply is empty."""
    if value is None or value != value:
        return ""
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def cell_key(cell: Cell) -> tuple[str, ...]:
    """The cell's `CELL_KEYS`, as facts spell them."""
    return tuple(map(key_text, cell.keys.values()))


def check_keys(keys: Iterable[str], known: Collection[str] = KEYS) -> None:
    """Refuse a misspelt key, and suggest the nearest."""
    for key in keys:
        if key not in known:
            raise InputError(unknown("key", key, known))


Text = Annotated[str, BeforeValidator(key_text)]
# The values to keep, by key. Their order is the order in which they are shown.
Selection = dict[str, Annotated[list[Text], BeforeValidator(as_list)]]
