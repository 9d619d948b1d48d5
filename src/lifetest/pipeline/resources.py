"""Generous guesses at what jobs need, for a cluster's scheduler."""

from math import ceil

from lifetest.study.cells import BLOCK
from lifetest.study.design import Study

MEMORY_MB = 1000
MINUTES = 10
# About ten times the measured cost of one term of a likelihood.
_SECONDS_PER_TERM = 1e-7


def estimate_minutes(study: Study, name: str) -> int:
    """The run time of one method on one shard."""
    simulation = study.simulation
    method = simulation.method(name, simulation.cells[0].scenario)
    evaluations = {
        "optimiser": 100 * (method.resamples if method.bootstrap else 20),
        "lindley": 300,
        "quadrature": 100 ** len(simulation.model.free),
        "mcmc": 2 * method.chain.draws,
    }[method.route(simulation.model)]
    replicates = min(len(simulation.shards[0]) * BLOCK, simulation.spec.replications)
    terms = evaluations * replicates * sum(cell.test.n for cell in simulation.cells)
    return MINUTES + ceil(terms * _SECONDS_PER_TERM / 60)
