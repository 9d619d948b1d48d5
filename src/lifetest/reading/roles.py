"""Which column holds what."""

from itertools import pairwise

from lifetest.errors import InputError, unknown
from lifetest.reading import names
from lifetest.reading.numbers import UNSUPPORTED, is_number
from lifetest.reading.options import ReadOptions, option
from lifetest.reading.status import looks_like_status, refuse_left_or_interval
from lifetest.reading.table import Column, Table, listing, text_of


def assign_roles(table: Table, options: ReadOptions) -> tuple[dict[str, Column], list[str]]:
    """The columns by role, always with a "time", and notes on what was assumed or left out."""
    source, chosen = table.origin.name, options.columns
    roles = {role: c for role, name in chosen.items() if (c := _find(table, role, name))}
    if len({column.position for column in roles.values()}) < len(roles):
        raise InputError(f"{source}: one column is chosen for two purposes. Choose it only once.")

    def unused() -> list[Column]:
        taken = {column.position for column in roles.values()}
        return [column for column in table.columns if column.position not in taken]

    if "time" not in roles:
        _refuse_intervals(source, unused())
    notes = []
    settled = set(chosen)
    if settled & {"status", "censored"}:
        settled |= {"status", "censored"}
    for role in ("time", "censored", "status", "count", "removed"):
        if role in settled:
            continue
        column, clarity = _recognise(source, role, unused())
        if not column or (role == "status" and "censored" in roles and clarity == names.WEAK):
            continue
        roles[role] = column
        if clarity == names.WEAK and role in ("count", "removed"):
            notes.append(
                f"Read {column} as {role!r}, a number of units. If it is not, set "
                f"{option(role + '_column')} to 'none'."
            )
    if "time" not in roles:
        roles["time"] = column = _only_numbers(table, unused())
        if column.name:
            notes.append(f"Read {column} as the times.")
    ignored = unused()
    for column in ignored:
        refuse_left_or_interval(column)
    if not {"status", "censored"} & {*roles, *chosen}:
        _refuse_hidden_status(source, ignored)
    if ignored:
        notes.append(f"Ignored {listing(ignored)}.")
    return roles, notes


def _find(table: Table, role: str, name: str) -> Column | None:
    """The column that an option names."""
    wanted = names.fold(name)
    matches = (
        [column for column in table.columns if column.name == name]
        or [column for column in table.columns if names.fold(column.name) == wanted]
        or [column for column in table.columns if str(column.position) == wanted]
    )
    if len(matches) == 1:
        return matches[0]
    if not matches and wanted == "none" and role != "time":
        return None
    choices = [column.name or str(column.position) for column in table.columns]
    problem = unknown("column", name, choices)
    if matches:
        problem = f"several columns are named {name!r}. Give a position, from 1."
    raise InputError(f"{table.origin.name}: {option(role + '_column')}: {problem}")


def _recognise(source: str, role: str, columns: list[Column]) -> tuple[Column | None, int]:
    """The column whose name announces `role` most clearly, and how clearly."""
    found: dict[int, list[Column]] = {}
    for column in columns:
        announced, clarity = names.role_of(column.name) or (None, 0)
        doubtful = role == "count" and clarity == names.WEAK
        if announced == role and not (doubtful and _is_label(column)):
            found.setdefault(clarity, []).append(column)
    if not found:
        return None, 0
    best = found[max(found)]
    if len(best) > 1:
        raise InputError(
            f"{source}: more than one column could be the {role}: {listing(best)}. Set "
            f"{option(role + '_column')} to the name or the position of the right one."
        )
    return best[0], max(found)


def _is_label(column: Column) -> bool:
    """Whether a column holds text or serial numbers."""
    texts = [text_of(cell) for cell in column.cells[:100]]
    if len(texts) > 2 and all(text.isdecimal() and len(text) < 20 for text in texts):
        return all(b - a == 1 for a, b in pairwise(sorted(map(int, texts))))
    return not any(map(is_number, texts))


def _only_numbers(table: Table, columns: list[Column]) -> Column:
    """The one column that can hold the times, when none is named for them."""
    if len(table.columns) > 1:
        columns = [
            column
            for column in columns
            if not _is_label(column) and not names.LABELS.intersection(names.words(column.name))
        ]
    if len(columns) != 1:
        raise InputError(
            f"{table.origin.name}: no time column among {listing(table.columns)}. Name it "
            f"'time', or set {option('time_column')} to its name or position."
        )
    return columns[0]


def _refuse_intervals(source: str, columns: list[Column]) -> None:
    bounds = [column for column in columns if names.bound_of(column.name)]
    paired = {names.bound_of(column.name) for column in bounds} == {"lower", "upper"}
    # Start and end beside a duration are a record of it, not an interval of doubt.
    has_duration = any(
        names.is_time(column.name) and not names.bound_of(column.name) for column in columns
    )
    culprits = [column for column in columns if names.is_unsupported(column.name)]
    if culprits := bounds if paired and not has_duration else culprits:
        raise InputError(
            f"{source}: left or interval censoring, or late entry, is suggested by "
            f"{listing(culprits)}. {UNSUPPORTED} If a column holds such times already, set "
            f"{option('time_column')} to it."
        )


def _refuse_hidden_status(source: str, ignored: list[Column]) -> None:
    for column in filter(looks_like_status, ignored):
        raise InputError(
            f"{source}: {column} looks like a status. Set {option('status_column')} to it if 1 "
            f"means failed, or {option('censored_column')} if 1 means still running. If it is "
            "something else, set status_column to 'none'."
        )
