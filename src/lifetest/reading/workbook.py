"""From a spreadsheet to rows of cells."""

import re
import zipfile
from io import BytesIO

from lifetest.errors import InputError, unknown
from lifetest.reading.limits import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES, check_size
from lifetest.reading.names import fold, is_time
from lifetest.reading.numbers import is_number
from lifetest.reading.options import option
from lifetest.reading.table import Grid, Origin, Row, listing, quoted, to_cell

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Judge by content, because exports are often named .xls when they are text."""
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_workbook(data: bytes, source: str, sheet: str | None) -> Grid:
    """The cells of the chosen sheet, or of the only one that holds data."""
    try:
        if data.startswith(_ZIP):
            _check_archive(data, source)
        name, rows, others = _load(data, source, sheet)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # Damage surfaces as errors of zipfile, zlib and calamine, or as a Rust panic, which is not
    # an Exception.
    except BaseException as error:
        raise InputError(
            f"{source}: cannot be opened as a workbook ({error}). Save it again as xlsx or CSV, "
            "with no password."
        ) from None
    notes = (f"Read sheet {name!r}, and not {listing(map(quoted, others))}.",) if others else ()
    return Grid(Origin(f"{source}, sheet {name!r}", "row"), rows, range(1, len(rows) + 1), notes)


def _check_archive(data: bytes, source: str) -> None:
    """Refuse what is small on disk but huge in memory, before unpacking it."""
    with zipfile.ZipFile(BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        check_size(source, unpacked, MAX_UNPACKED_BYTES, "bytes when unpacked")
        for name in archive.namelist():
            with archive.open(name) as member:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', member.read(4096))
            # One stray cell far away makes calamine allocate the whole rectangle.
            if corner:
                width = sum((c - ord("@")) * 26**i for i, c in enumerate(corner[1][::-1]))
                check_size(source, width * int(corner[2]), MAX_CELLS, "cells")


def _load(data: bytes, source: str, sheet: str | None) -> tuple[str, list[Row], list[str]]:
    """A sheet's name and rows, and the sheets with content that were passed over unasked."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(BytesIO(data))
    if sheet is None:
        names = [
            entry.name
            for entry in book.sheets_metadata
            if entry.typ == SheetTypeEnum.WorkSheet and entry.visible == SheetVisibleEnum.Visible
        ]
    else:
        names = [_find(book.sheet_names, str(sheet), source)]
    sheets = {name: loaded for name in names if (loaded := book.get_sheet_by_name(name)).end}
    if not sheets:
        raise InputError(f"{source}: there are no data. Give at least one time.")
    ranks = {}
    for name, loaded in sheets.items():
        height, width = (index + 1 for index in loaded.end or (0, 0))
        check_size(source, height - 1, MAX_ROWS, "rows")
        check_size(source, height * width, MAX_CELLS, "cells")
        cells = [to_cell(value) for row in loaded.to_python(nrows=30) for value in row]
        has_time = any(is_time(str(cell)) for cell in cells)
        ranks[name] = (any(map(is_number, cells)), has_time)
    best = [name for name, rank in ranks.items() if rank == max(ranks.values())]
    if len(best) > 1:
        raise InputError(
            f"{source}: several sheets hold data: {listing(map(quoted, best))}. Set "
            f"{option('sheet')} to the one to read."
        )
    rows = [tuple(map(to_cell, row)) for row in sheets[best[0]].to_python(skip_empty_area=False)]
    return best[0], rows, [name for name in sheets if name != best[0]]


def _find(names: list[str], sheet: str, source: str) -> str:
    choices = {str(i): name for i, name in enumerate(names, 1)} | {fold(n): n for n in names}
    if fold(sheet) not in choices:
        raise InputError(f"{source}: {option('sheet')}: {unknown('sheet', sheet, names)}")
    return choices[fold(sheet)]
