"""Limits on size, far above real needs, that keep a wrong file from exhausting the memory."""

from lifetest.errors import InputError

MAX_FILE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_ROWS = 5_000_000
MAX_CELLS = 50_000_000
MAX_COUNT = 10**15  # Floats hold whole numbers exactly up to here.


def check_size(source: str, size: int, limit: int, unit: str) -> None:
    """Refuse `size` if it is past `limit`."""
    if size > limit:
        raise InputError(
            f"{source}: more than the limit of {limit:,} {unit}. Delete unused rows and columns, "
            "and merge equal rows with a 'count' column."
        )
