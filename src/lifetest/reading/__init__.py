"""Read a user's life data from a file, a data frame or arrays.

Each source becomes a `Table` of raw cells, and `interpret` turns any table into a `Reading`.
"""

from lifetest.reading.interpret import Reading
from lifetest.reading.limits import MAX_FILE_BYTES, MAX_ROWS
from lifetest.reading.options import ReadOptions
from lifetest.reading.sources import read_arrays, read_file, read_frame

__all__ = [
    "MAX_FILE_BYTES",
    "MAX_ROWS",
    "ReadOptions",
    "Reading",
    "read_arrays",
    "read_file",
    "read_frame",
]
