from lifetest.pipeline.job import logged
from lifetest.study.data import prepare_data
from lifetest.study.design import Study

with logged(snakemake):
    prepare_data(Study.from_json(snakemake.params.study).applications).write(snakemake.output[0])
