"""The frame around every job of the workflow, and what is said when one fails."""

import gc
import logging
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from lifetest.pipeline.lock import join_run


@contextmanager
def logged(snakemake: Any) -> Iterator[None]:
    """Send progress to the job's log. On failure, name the job and the log, with no traceback."""
    join_run()
    log = snakemake.log[0]
    try:
        logging.basicConfig(
            filename=log, filemode="w", format="%(asctime)s %(message)s", force=True
        )
        logging.getLogger("lifetest").setLevel(logging.INFO)
        # On a full disk the log fails too, and that must not bury the message below.
        logging.raiseExceptions = False
        yield
        # The process ends now. Sweeping its libraries for garbage would take a tenth of a second.
        gc.freeze()
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        with suppress(OSError):
            logging.exception("failed")
        sys.exit(f"lifetest: {_describe(snakemake)} failed: {error}\nlog: {log}")


def explain_stop(failed: Iterable[Any]) -> None:
    """End a broken run by naming Snakemake's failed jobs, and the way on.

    A job that was killed could not say so, and on a cluster its words go to another machine.
    """
    lines = sorted(f"{_describe(job)} did not finish. log: {job.log[0]}" for job in failed)
    for line in [*lines, "finished work is kept, and the same command resumes the run"]:
        print(f"lifetest: {line}", file=sys.stderr)


def _describe(job: Any) -> str:
    # The rules for tables and figures have no wildcards, but a study's logs share a folder.
    folder = Path(job.log[0]).parent.name
    names = ({} if folder == "_logs" else {"study": folder}) | dict(job.wildcards.items())
    subject = ", ".join(f"{key} {value}" for key, value in names.items())
    return f"{job.rule} ({subject})" if subject else str(job.rule)
