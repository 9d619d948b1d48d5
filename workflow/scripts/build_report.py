from pathlib import Path

from lifetest.pipeline.job import logged
from lifetest.report.site.pages import write_report
from lifetest.study.design import Study

with logged(snakemake):
    params = snakemake.params
    write_report(
        Study.all_from_json(params.studies),
        Path(params.results),
        params.notebooks,
        Path(params.project),
    )
