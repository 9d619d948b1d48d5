from functools import partial

from lifetest.pipeline.job import logged
from lifetest.study.design import Study
from lifetest.study.simulate import draw_block, over_blocks
from lifetest.study.store import write_blocks

with logged(snakemake):
    simulation = Study.from_json(snakemake.params.study).simulation
    blocks = simulation.shards[int(snakemake.wildcards.shard)]
    write_blocks(
        snakemake.output[0], over_blocks(simulation, blocks, partial(draw_block, simulation))
    )
