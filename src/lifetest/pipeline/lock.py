"""One run at a time in a results folder, by a lock that dies with its process."""

import fcntl
import os
from pathlib import Path

from lifetest.errors import InputError
from lifetest.files import PARTIAL_FILES


def claim(results: Path) -> None:
    """Hold the folder until this process ends, and clear away what killed jobs left.

    Snakemake's own lock is a file that outlives a killed run and has to be removed by hand.
    """
    lock = results / "_cache" / "lock"
    lock.parent.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(lock, os.O_CREAT | os.O_RDWR, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise InputError(
            f"another run is writing to {results}. Wait for it to end, or give this run its own "
            "folder with --config results=FOLDER"
        ) from None
    for partial in results.rglob(PARTIAL_FILES):
        partial.unlink(missing_ok=True)
