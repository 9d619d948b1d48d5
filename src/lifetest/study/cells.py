"""The cells of a simulation, and how their replicates are divided."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, product

from lifetest.censoring.life_test import LifeTest
from lifetest.censoring.schemes import Plan, SchemeError, life_test
from lifetest.study.config.base import ConfigError
from lifetest.study.config.model import SimulationSpec

CELL_KEYS = ("scenario", "n", "m", "plan", "t1", "t2")
# Replicates are always drawn and estimated in the same blocks, each with its own random stream.
# That is why results cannot depend on how blocks are shared out among jobs.
BLOCK = 500


@dataclass(frozen=True)
class Cell:
    """One life test under one scenario."""

    scenario: str
    plan: str
    times: tuple[float, ...]
    test: LifeTest

    @property
    def keys(self) -> dict[str, object]:
        """The columns that identify the cell in the results."""
        t1, t2 = (*self.times, None, None)[:2]
        keys = (self.scenario, self.test.n, self.test.m, self.plan, t1, t2)
        return dict(zip(CELL_KEYS, keys, strict=True))


def cells_of(simulation: SimulationSpec) -> list[Cell]:
    """Every combination of scenario, size, times and plan."""
    plans: list[Plan | None] = [*simulation.plans] or [None]
    cells = []
    for scenario, (i, size), (j, times), (k, plan) in product(
        simulation.scenarios,
        enumerate(simulation.sizes),
        enumerate(simulation.times or [[]]),
        enumerate(plans),
    ):
        try:
            test = life_test(simulation.scheme, size[0], size[1] if size[1:] else None, plan, times)
        except SchemeError as error:
            key, index = {"m": ("sizes", i), "times": ("times", j), "plan": ("plans", k)}[
                error.setting
            ]
            raise ConfigError(
                (key, index) if getattr(simulation, key) else (key,), str(error)
            ) from None
        cells.append(Cell(scenario, plan_label(plan), tuple(times), test))
    if len(set(cells)) < len(cells):
        raise ConfigError((), "an entry of sizes, plans or times appears twice")
    return cells


def plan_label(plan: Plan | None) -> str:
    """A plan's name, or its counts with runs shortened as in `(5*3, 0*6)`."""
    if plan is None or isinstance(plan, str):
        return plan or ""
    runs = [(count, len(list(run))) for count, run in groupby(plan)]
    return "(" + ", ".join(f"{count}*{n}" if n > 1 else str(count) for count, n in runs) + ")"


def shards(replications: int, shard_size: int) -> list[Sequence[int]]:
    """The blocks of each shard."""
    blocks, per_shard = range(-(-replications // BLOCK)), -(-shard_size // BLOCK)
    return [blocks[first : first + per_shard] for first in range(0, len(blocks), per_shard)]
