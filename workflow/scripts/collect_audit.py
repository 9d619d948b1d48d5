from pathlib import Path

from lifetest.audit.run import Audit
from lifetest.pipeline.job import logged
from lifetest.report.audit_files import write_audit
from lifetest.study.design import Study

with logged(snakemake):
    folders = list(dict.fromkeys(Path(part).parent for part in snakemake.input.parts))
    studies = Study.all_from_json(snakemake.params.studies)
    write_audit(Audit.read(folders), studies, Path(snakemake.params.results))
