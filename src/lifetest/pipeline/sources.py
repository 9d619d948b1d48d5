"""The library's source files as inputs of rules, so that editing them reruns what they made."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_BASE = ("numerics", "distributions", "censoring", "files.py", "study/config", "study/design.py")
_SAMPLES = (*_BASE, "study/cells.py", "study/seeds.py", "study/simulate.py", "study/store.py")
_STAGES = {
    "data": (*_BASE, "reading", "study/data.py", "study/seeds.py"),
    "samples": _SAMPLES,
    "estimates": (*_SAMPLES, "inference"),
    "results": (*_BASE, "inference", "study"),
    "audit": (*_BASE, "inference", "study", "audit"),
    "tables": (
        "study",
        "report/layout.py",
        "report/labels.py",
        "report/markup.py",
        "report/tables",
    ),
    "figures": (
        "study",
        "report/layout.py",
        "report/labels.py",
        "report/markup.py",
        "report/figures",
    ),
    "report": (".",),
}


def sources(stage: str) -> list[str]:
    """The files whose content can change the stage's output."""
    found = set()
    for part in _STAGES[stage]:
        path = _PACKAGE / part
        found |= {path} if path.is_file() else set(path.rglob("*"))
    return sorted(str(path) for path in found if path.suffix in (".py", ".html", ".css"))
