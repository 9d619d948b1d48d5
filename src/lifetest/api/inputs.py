"""A user's data and distribution, in whatever form they come."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import Any

from lifetest.distributions import find_family
from lifetest.distributions.family import Family
from lifetest.errors import InputError, unknown
from lifetest.reading import Reading, ReadOptions, read_arrays, read_file, read_frame


def read_data(source: Any, **options: str | int) -> Reading:
    """Read life data, for `fit` or `compare`, where the defaults would not do.

    Args:
        source: the path of a file, a DataFrame, a mapping of columns, or a sequence of times.
        options: `time_column`, `status_column`, `censored_column`, `count_column`,
            `removed_column`, `failed_value`, `decimal`, `encoding` or `sheet`.
    """
    known = [field.name for field in fields(ReadOptions)]
    for name in options.keys() - known:
        raise InputError(unknown("option", name, known))
    chosen = ReadOptions(**{name: str(value) for name, value in options.items()})
    if isinstance(source, str | PathLike):
        return read_file(Path(source), chosen)
    if isinstance(source, Mapping) or hasattr(source, "columns"):
        return read_frame(source, chosen)
    return read_arrays(source, options=chosen)


def as_reading(data: Any, status: Any, count: Any, removed: Any) -> Reading:
    """The data arguments of `fit` and `compare`."""
    if status is None and count is None and removed is None:
        return data if isinstance(data, Reading) else read_data(data)
    if isinstance(data, str | PathLike | Mapping | Reading) or hasattr(data, "columns"):
        raise InputError(
            "status, count and removed go with a sequence of times; to choose the columns of a "
            "table, pass read_data(table, status_column=...)"
        )
    return read_arrays(data, status, count, removed)


def define_distribution(
    name: str,
    parameters: Sequence[str],
    *,
    survival: str | None = None,
    cdf: str | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    start: Mapping[str, float] | None = None,
) -> Family:
    """A distribution of your own, from its survival function or its CDF as a formula in `x`.

    Parameters are positive unless they have `bounds`. Pass the result to `fit` or `compare`.
    """
    from lifetest.study.config.estimation import DistributionSpec

    given = {
        "parameters": parameters,
        "survival": survival,
        "cdf": cdf,
        "bounds": bounds,
        "start": start,
    }
    return DistributionSpec.parse(given).build(name)


def as_family(distribution: str | Family) -> Family:
    return distribution if isinstance(distribution, Family) else find_family(distribution)
