from lifetest.files import write_csv
from lifetest.pipeline.job import logged
from lifetest.study.design import Study
from lifetest.study.elicitation import COLUMNS, elicitation_rows

with logged(snakemake):
    simulation = Study.from_json(snakemake.params.study).simulation
    write_csv(snakemake.output[0], COLUMNS, elicitation_rows(simulation))
