"""Open intervals of the real line, each with a smooth increasing map onto the whole line."""

from dataclasses import dataclass
from math import inf

import numpy as np

from lifetest.numerics import Array


@dataclass(frozen=True)
class Range:
    """The values that a quantity can take. The link is a log, a logit or the identity."""

    lower: float = 0.0
    upper: float = inf

    def __contains__(self, value: float) -> bool:
        return self.lower < value < self.upper

    def __str__(self) -> str:
        return f"({self.lower:g}, {self.upper:g})"

    def link(self, value: Array) -> Array:
        """Map a value to the unconstrained scale."""
        if self.upper == inf:
            return value if self.lower == -inf else np.log(value - self.lower)
        from_above = -np.log(self.upper - value)
        return from_above if self.lower == -inf else from_above + np.log(value - self.lower)

    def unlink(self, linked: Array) -> Array:
        """The inverse of `link`."""
        if self.upper == inf:
            return linked if self.lower == -inf else self.lower + np.exp(linked)
        if self.lower == -inf:
            return self.upper - np.exp(-linked)
        return self.lower + (self.upper - self.lower) / (1 + np.exp(-linked))

    def log_jacobian(self, linked: Array) -> Array:
        """The log of the derivative of `unlink`."""
        if self.upper == inf:
            return np.zeros_like(linked) if self.lower == -inf else linked
        if self.lower == -inf:
            return -linked
        size = np.abs(linked)
        return np.log(self.upper - self.lower) - size - 2 * np.log1p(np.exp(-size))


@dataclass(frozen=True)
class Probability(Range):
    """The range (0, 1) with the log-log link, -log(-log p)."""

    upper: float = 1.0

    def link(self, value: Array) -> Array:
        return -np.log(-np.log(value))

    def unlink(self, linked: Array) -> Array:
        return np.exp(-np.exp(-linked))

    def log_jacobian(self, linked: Array) -> Array:
        return -linked - np.exp(-linked)


POSITIVE = Range()
REAL = Range(-inf, inf)
