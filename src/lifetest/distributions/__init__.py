"""Lifetime distributions: one family a file."""

from importlib import import_module

from lifetest.distributions.family import Family
from lifetest.errors import InputError, unknown

_MODULES = (
    "burr_x",
    "exponential",
    "exponentiated_lindley",
    "gamma",
    "gied",
    "ier",
    "inverse_lindley",
    "lindley",
    "loglogistic",
    "lognormal",
    "marshall_olkin_lindley",
    "modified_lindley",
    "two_parameter_lindley",
    "weibull",
)

FAMILIES: dict[str, Family] = {
    name: import_module(f"{__name__}.{name}").FAMILY for name in _MODULES
}


def find_family(name: str, own: dict[str, Family] | None = None) -> Family:
    """Look a family up by name, among the built-in ones and the user's `own`."""
    families = FAMILIES | (own or {})
    if name not in families:
        raise InputError(unknown("distribution", name, families))
    return families[name]
