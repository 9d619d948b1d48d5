# config → data → censored samples → estimates → performance → tables and figures → audit → report

from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.basedir}/config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/samples.smk"
include: "workflow/rules/estimates.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        rules.build_report.input,
        rules.build_report.output,


onstart:
    with plain_errors():
        claim(Path(RESULTS))


onerror:
    explain_stop(workflow.scheduler.failed)
