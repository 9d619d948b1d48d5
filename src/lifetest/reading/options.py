"""What a user can say about a data set that the data do not say themselves."""

from dataclasses import dataclass

from lifetest.errors import InputError


@dataclass(frozen=True)
class ReadOptions:
    """How to read a data set. Whatever is left as None is worked out from the data.

    A column or a sheet is given by its name, or by its position from 1 written as digits. A
    column other than the time may be "none", which says that there is no such column.
    """

    time_column: str | None = None
    status_column: str | None = None
    censored_column: str | None = None
    count_column: str | None = None
    removed_column: str | None = None
    failed_value: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"{option('decimal')} must be '.' or ',', not {self.decimal!r}.")

    @property
    def columns(self) -> dict[str, str]:
        """The columns that the user chose, by role."""
        chosen = {
            "time": self.time_column,
            "status": self.status_column,
            "censored": self.censored_column,
            "count": self.count_column,
            "removed": self.removed_column,
        }
        return {role: str(name) for role, name in chosen.items() if name is not None}


DEFAULTS = ReadOptions()


def option(name: str) -> str:
    """Name an option for users of the config, of Python and of the command line at once."""
    return f"{name} (--{name.replace('_', '-')})"
