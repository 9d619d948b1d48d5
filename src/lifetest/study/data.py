"""Real data: reading a study's data sets, censoring them, and keeping the result."""

import csv
from collections import Counter, defaultdict
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

from lifetest.censoring.sample import Sample
from lifetest.censoring.schemes import SchemeError
from lifetest.errors import InputError, unknown
from lifetest.files import write_csv
from lifetest.reading import ReadOptions, read_file
from lifetest.study.config.base import ConfigError, at
from lifetest.study.design import Applications
from lifetest.study.seeds import stream

COLUMNS = ("kind", "name", "time", "status", "count", "note")


@dataclass(frozen=True)
class Data:
    """The data sets, the samples that are analysed, and what was assumed in reading each set."""

    datasets: dict[str, Sample]
    samples: dict[str, Sample]
    notes: dict[str, str]

    def write(self, path: str | Path) -> None:
        rows = (
            {"kind": kind, "name": name, "time": time, "status": status, "count": int(count)}
            | {"note": self.notes[name] if kind == "dataset" and not position else ""}
            for kind, group in (("dataset", self.datasets), ("sample", self.samples))
            for name, sample in group.items()
            for position, (time, status, count) in enumerate(_rows(sample))
        )
        write_csv(path, COLUMNS, rows)

    @classmethod
    def read(cls, path: str | Path) -> "Data":
        rows: dict[tuple[str, str], list[list[float]]] = defaultdict(list)
        notes: dict[str, str] = {}
        with Path(path).open(encoding="utf-8", newline="") as file:
            for kind, name, *numbers, note in list(csv.reader(file))[1:]:
                rows[kind, name].append([float(number) for number in numbers])
                if kind == "dataset":
                    notes.setdefault(name, note)
        groups: dict[str, dict[str, Sample]] = {"dataset": {}, "sample": {}}
        for (kind, name), table in rows.items():
            time, status, count = np.array(table).T
            groups[kind][name] = Sample.from_rows(time, count * status, count * (1 - status))
        return cls(groups["dataset"], groups["sample"], notes)


def prepare_data(applications: Applications) -> Data:
    """Read every data set, and make every censored sample."""
    spec, datasets, notes = applications.spec, {}, {}
    options = [field.name for field in fields(ReadOptions)]
    for name, entry in spec.data.items():
        for key in entry.read.keys() - options:
            raise ConfigError(("data", name, "read", key), unknown("key", key, options))
        with at("data", name, "file"):
            reading = read_file(Path(entry.file), ReadOptions(**entry.read))
        datasets[name], notes[name] = reading.sample, " ".join(reading.notes)
    samples = {}
    for name, source in applications.sources.items():
        with at("samples", name):
            if source not in datasets:
                raise ConfigError(("data",), unknown("data set", source, datasets))
            made = name in spec.samples
            if made and source != spec.samples[name].data:
                raise InputError("a data set has this name already: give the sample another")
            samples[name] = (
                _censor(applications, name, datasets[source]) if made else datasets[name]
            )
    return Data(datasets, samples, notes)


def _censor(applications: Applications, name: str, complete: Sample) -> Sample:
    spec = applications.spec.samples[name]
    if complete.failures[0] < complete.units[0]:
        raise ConfigError(
            ("data",), f"{spec.data} is censored already; a scheme needs complete data"
        )
    try:
        test = applications.test(name, int(complete.units[0]))
    except SchemeError as error:
        raise ConfigError((error.setting,), str(error)) from None
    if spec.failures is None:
        return test.apply(
            complete.lifetimes(), stream(applications.study.config.seed, "removals", name)
        )
    with at("failures"):
        failures = read_file(Path(spec.failures)).sample.lifetimes()
        for time in Counter(failures.tolist()) - Counter(complete.lifetimes().tolist()):
            raise InputError(
                f"{spec.failures} has {time:g} more often than the data set {spec.data}"
            )
        return test.observe(failures)


def _rows(sample: Sample) -> list[tuple[float, int, float]]:
    rows = zip(*sample.rows(), strict=True)
    return sorted(((t, int(f > 0), f + c) for t, f, c in rows), key=lambda row: row[0])
