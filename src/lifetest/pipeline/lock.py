"""One run at a time in a results folder, by locks that die with their processes.

A killed Snakemake leaves its jobs running, and one of them could put an old config's numbers
over the next run's. So each run has a ticket, a file that its jobs lock and watch. The next run
removes the ticket, which ends those jobs, and starts when they have let go of it.
"""

import fcntl
import os
import time
import uuid
from contextlib import suppress
from pathlib import Path
from threading import Thread

from lifetest.errors import InputError
from lifetest.files import PARTIAL_FILES

_TICKET = "LIFETEST_TICKET"
_WATCH_SECONDS = 0.5


def claim(results: Path) -> None:
    """Hold the folder until this process ends, and clear away what killed runs left.

    Snakemake's own lock is a file that outlives a killed run and has to be removed by hand.
    """
    cache = results / "_cache"
    try:
        cache.mkdir(parents=True, exist_ok=True)
        _hold(cache / "lock")
        for old in cache.glob("*.ticket"):
            _revoke(old)
        for partial in results.rglob(PARTIAL_FILES):
            partial.unlink(missing_ok=True)
        ticket = cache.resolve() / f"{uuid.uuid4().hex}.ticket"
        ticket.touch()
    except BlockingIOError:
        raise InputError(
            f"another run is writing to {results}. Wait for it to end, or give this run its own "
            "folder with --config results=FOLDER"
        ) from None
    except OSError as error:
        raise InputError(f"cannot lock {results} for this run: {error}") from None
    os.environ[_TICKET] = str(ticket)


def join_run() -> None:
    """Make this job end as soon as a later run claims the folder."""
    if _TICKET not in os.environ:
        return
    ticket = Path(os.environ[_TICKET])
    # A compute node's file system may have no locks. Watching the ticket still works there.
    with suppress(OSError):
        fcntl.flock(os.open(ticket, os.O_RDONLY), fcntl.LOCK_SH)
    _exit_if_revoked(ticket)
    Thread(target=_watch, args=[ticket], daemon=True).start()


def _hold(lock: Path) -> None:
    descriptor = os.open(lock, os.O_CREAT | os.O_RDWR, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        os.close(descriptor)
        raise


def _revoke(ticket: Path) -> None:
    with ticket.open("r+") as file:
        ticket.unlink()
        fcntl.flock(file, fcntl.LOCK_EX)


def _watch(ticket: Path) -> None:
    while True:
        time.sleep(_WATCH_SECONDS)
        _exit_if_revoked(ticket)


def _exit_if_revoked(ticket: Path) -> None:
    if not ticket.exists():
        # At once, and from any thread: the log and the outputs now belong to the later run.
        os._exit(1)
