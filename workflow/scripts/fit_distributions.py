from lifetest.files import write_csv
from lifetest.pipeline.job import logged
from lifetest.study.applications import FIT_COLUMNS, PARAMETER_COLUMNS, fit_rivals
from lifetest.study.data import Data
from lifetest.study.design import Study

with logged(snakemake):
    applications = Study.from_json(snakemake.params.study).applications
    fits, parameters = fit_rivals(applications, Data.read(snakemake.input.data))
    write_csv(snakemake.output.fits, FIT_COLUMNS, fits)
    write_csv(snakemake.output.parameters, PARAMETER_COLUMNS, parameters)
