from lifetest.files import write_csv
from lifetest.pipeline.job import logged
from lifetest.study.design import Study
from lifetest.study.performance import COLUMNS, performance
from lifetest.study.store import stored_estimates

with logged(snakemake):
    study = Study.from_json(snakemake.params.study)
    with stored_estimates(study, snakemake.input.estimates) as estimates:
        write_csv(snakemake.output[0], COLUMNS, performance(study.simulation, estimates))
