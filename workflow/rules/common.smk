# The checked config, and the paths that the rules share.

import sys
from contextlib import contextmanager
from pathlib import Path

from lifetest.errors import InputError
from lifetest.pipeline import resources as needs
from lifetest.pipeline import slices
from lifetest.pipeline.checking import checked_studies
from lifetest.pipeline.job import explain_stop
from lifetest.pipeline.lock import claim
from lifetest.pipeline.sources import fingerprint


@contextmanager
def plain_errors():
    """Stop with the message alone: a traceback would only hide it."""
    try:
        yield
    except InputError as error:
        print(f"lifetest: {error}", file=sys.stderr)
        sys.exit(2)


with plain_errors():
    files = [Path(file) for file in workflow.configfiles]
    STUDIES = {study.name: study for study in checked_studies(config, files)}

RESULTS = Path(next(iter(STUDIES.values())).config.results).as_posix()
CACHE, LOGS = f"{RESULTS}/_cache", f"{RESULTS}/_logs"

# profiles/default limits `processors` to this machine's. Jobs sent to a cluster use none of them.
ANY_JOB = {"mem_mb": needs.MEMORY_MB, "processors": lambda wildcards: int(workflow.local_exec)}
SHORT_JOB = ANY_JOB | {"runtime": needs.MINUTES}


wildcard_constraints:
    study="|".join(STUDIES),
    method="[^/]+",
    shard="[0-9]+",


def per_study(function):
    """Turn a function of a study into a function of a job's wildcards."""
    return lambda wildcards: function(STUDIES[wildcards.study])


def verbatim(text):
    """A parameter whose braces Snakemake does not take for wildcards."""
    return lambda wildcards: text


def estimate_files(study):
    """The archives of every method, each shard by shard."""
    if not study.spec.simulation:
        return []
    return [
        f"{CACHE}/{study.name}/estimates/{method}/{shard}.npz"
        for method in study.simulation.spec.methods
        for shard in range(len(study.simulation.shards))
    ]


def result_files(study):
    return [f"{RESULTS}/{study.name}/{name}.csv" for name in study.result_files]


def paper_files(study, *names):
    """Those of these files that the study's paper has."""
    return [str(path) for path in map(study.paper_file, names) if path]
