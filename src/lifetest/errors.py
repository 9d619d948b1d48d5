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
    return f"unknown {kind} {name!r}.{suggestion(name, names)} Choose from: {', '.join(names)}"


def suggestion(name: object, choices: list[str]) -> str:
    """A sentence that offers the nearest choice, or nothing if none is near."""
    nearest = get_close_matches(str(name).lower(), choices, n=1)
    return f" Did you mean {nearest[0]!r}?" if nearest else ""
