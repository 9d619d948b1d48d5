"""The two ways in which a request can fail."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The data, options or config are not valid. The message names the cause and the place."""


class NoEstimateError(ArithmeticError):
    """The data are valid, but the requested estimate does not exist for them."""


def unknown(kind: str, name: object, choices: Iterable[str]) -> str:
    """Word the complaint about a name that is not among `choices`, with the nearest one."""
    names = list(choices)
    if not names:
        return f"unknown {kind} {name!r}: none is defined"
    nearest = get_close_matches(str(name).lower(), names, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return f"unknown {kind} {name!r}.{hint} Choose from: {', '.join(names)}"
