"""Gauss quadrature for a beta weight, with an estimate of its own error."""

from functools import cache
from typing import NamedTuple

import numpy as np

from lifetest.numerics import Array


class Rule(NamedTuple):
    """Nodes in (0, 1), and weights that sum to 1.

    `roughness @ f(nodes)` is the last coefficient of f in the orthonormal polynomials. Relative
    to the integral, the rule's error is about the square of that.
    """

    nodes: Array
    weights: Array
    roughness: Array


@cache
def beta_rule(count: int, a: float, b: float) -> Rule:
    """The Gauss–Jacobi rule for the Beta(a, b) density (Golub and Welsch, 1969)."""
    k = np.arange(1, count)
    total = 2 * k + a + b - 2
    diagonal = np.append(a / (a + b), 0.5 + (a - b) * (a + b - 2) / (2 * total * (total + 2)))
    # The last factor is 1 at k = 1, where it reads 0/0 if a + b = 1.
    ratio = np.append(1, (k[1:] + a + b - 2) / (total[1:] - 1))
    beside = np.sqrt(k * (k + a - 1) * (k + b - 1) / (total**2 * (total + 1)) * ratio)
    nodes, vectors = np.linalg.eigh(np.diag(diagonal) + np.diag(beside, -1))
    return Rule(nodes, vectors[0] ** 2, vectors[0] * vectors[-1])
