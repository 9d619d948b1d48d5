"""All that is checked before any job: the config's files, its studies, and their papers' files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from lifetest.report.figures.layout import planned_figures
from lifetest.report.labels import Labels
from lifetest.report.tables.layout import planned_tables
from lifetest.study.config.base import read_yaml
from lifetest.study.design import Study
from lifetest.study.load import load_studies


def checked_studies(config: Mapping[str, Any], files: Sequence[Path]) -> list[Study]:
    """The studies to run, from the config that was merged from `files`."""
    for file in files:
        # Snakemake has kept the last of two equal keys, and said nothing.
        read_yaml(file)
    studies = load_studies(config, [file.parent for file in files])
    for study in studies:
        Labels.of(study)
        planned_tables(study)
        planned_figures(study)
        if published := study.paper_file("published.csv"):
            # The audit needs pandas, which is slow to import.
            from lifetest.pipeline.audit_inputs import check_audit_inputs

            check_audit_inputs(study, published)
    return studies


def merged(files: Sequence[Path]) -> dict[str, Any]:
    """The config that Snakemake would make of these files, each merged over those before it."""
    config: dict[str, Any] = {}
    for file in files:
        config = _merge(config, read_yaml(file))
    return config


def _merge(base: Any, over: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(over, dict)):
        return over
    return base | {key: _merge(base.get(key), value) for key, value in over.items()}
