"""Fingerprints of the library's source, so that editing it reruns the jobs that used it."""

import hashlib
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_BASE = ("numerics", "distributions", "censoring", "files.py", "study/config", "study/design.py")
_SAMPLES = (*_BASE, "study/cells.py", "study/seeds.py", "study/simulate.py", "study/store.py")
_STUDY = (*_BASE, "inference", "study")
_STAGES = {
    "data": (*_BASE, "reading", "study/data.py", "study/seeds.py"),
    "samples": _SAMPLES,
    "estimates": (*_SAMPLES, "inference"),
    "results": _STUDY,
    "audit": (*_STUDY, "audit"),
    "tables": (*_STUDY, "report/labels.py", "report/tables"),
    "figures": (*_STUDY, "report/labels.py", "report/figures"),
    "report": (*_STUDY, "audit", "report", "api", "reading"),
}


@cache
def fingerprint(stage: str) -> str:
    """A checksum of the files whose content can change the stage's output.

    As a job's parameter it does what declaring the files as inputs would, without listing a
    hundred paths in every message, and wherever the library is installed.
    """
    return hashlib.sha256(b"".join(map(_checksum, _STAGES[stage]))).hexdigest()[:16]


@cache
def _checksum(part: str) -> bytes:
    path = _PACKAGE / part
    files = sorted(f for f in path.rglob("*") if f.suffix in (".py", ".html", ".css"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files or [path])).digest()
