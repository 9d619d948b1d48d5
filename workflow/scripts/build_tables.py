from pathlib import Path

from lifetest.pipeline.job import logged
from lifetest.report.tables.build import write_tables
from lifetest.study.design import Study
from lifetest.study.results import Results

with logged(snakemake):
    results = Results(Study.from_json(snakemake.params.study), Path(snakemake.params.results))
    write_tables(results, results.folder / "tables")
