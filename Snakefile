# config → data → censored samples → estimates → performance → tables and figures → audit → report

from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.basedir}/config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/samples.smk"
include: "workflow/rules/estimates.smk"


rule all:
    default_target: True
    input:
        [result_files(study) for study in STUDIES.values()],


onstart:
    with plain_errors():
        claim(Path(RESULTS))
