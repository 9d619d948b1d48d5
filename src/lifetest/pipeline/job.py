"""The frame around every job of the workflow."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any


@contextmanager
def logged(snakemake: Any) -> Iterator[None]:
    """Send progress to the job's log. On failure, name the job and the log, with no traceback."""
    log = snakemake.log[0]
    try:
        logging.basicConfig(
            filename=log, filemode="w", format="%(asctime)s %(message)s", force=True
        )
        logging.getLogger("lifetest").setLevel(logging.INFO)
        # On a full disk the log fails too, and that must not bury the message below.
        logging.raiseExceptions = False
        yield
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        with suppress(OSError):
            logging.exception("failed")
        subject = ", ".join(f"{key} {value}" for key, value in snakemake.wildcards.items())
        job = f"{snakemake.rule} ({subject})" if subject else snakemake.rule
        sys.exit(f"lifetest: {job} failed: {error}\nlog: {log}")
