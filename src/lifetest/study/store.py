"""Samples and estimates on disk, block by block, so that no job holds a whole study."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from zipfile import ZipFile

import numpy as np

from lifetest.censoring.sample import Sample
from lifetest.files import atomic
from lifetest.inference.estimates import Estimates
from lifetest.numerics import Array
from lifetest.study.design import Study
from lifetest.study.simulate import EstimateSource


def write_blocks(path: str | Path, blocks: Iterable[tuple[int, int, Sample | Estimates]]) -> None:
    """Write `(cell, block, content)` items as they come, into a NumPy archive."""
    with atomic(path) as partial, ZipFile(partial, "w") as archive:
        for cell, block, content in blocks:
            for field in fields(content):
                values = getattr(content, field.name)
                if field.name.endswith("counts"):
                    values = values.astype(np.min_scalar_type(int(values.max(initial=0))))
                with archive.open(f"{cell}/{block}/{field.name}.npy", "w") as member:
                    np.lib.format.write_array(member, values)


def read_sample(archive: Mapping[str, Array], cell: int, block: int) -> Sample:
    """One block of samples from an open archive."""
    return Sample(*(archive[f"{cell}/{block}/{f.name}"].astype(float) for f in fields(Sample)))


def stored_estimates(study: Study, paths: Sequence[str | Path]) -> EstimateSource:
    """Read estimates on demand. `paths` lists every method's archives, shard by shard."""

    def read(method: str, cell: int) -> Estimates:
        shards, methods = study.simulation.shards, list(study.simulation.spec.methods)
        parts = []
        for shard, blocks in enumerate(shards):
            with np.load(paths[methods.index(method) * len(shards) + shard]) as archive:
                parts += [
                    Estimates(*(archive[f"{cell}/{block}/{f.name}"] for f in fields(Estimates)))
                    for block in blocks
                ]
        return Estimates.joined(parts)

    return read
