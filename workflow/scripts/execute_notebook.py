from pathlib import Path

from lifetest.pipeline.job import logged
from lifetest.report.site.notebooks import execute_notebook

with logged(snakemake):
    study = Path(snakemake.params.study) if snakemake.params.study else None
    execute_notebook(Path(snakemake.input.notebook), Path(snakemake.output[0]), study)
