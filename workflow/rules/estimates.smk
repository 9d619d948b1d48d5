# Estimates by method and shard, their performance, and the check of the two engines.


rule estimate:
    input:
        samples=rules.draw_samples.output[0],
    output:
        f"{CACHE}/{{study}}/estimates/{{method}}/{{shard}}.npz",
    log:
        f"{LOGS}/{{study}}/estimate.{{method}}.{{shard}}.log",
    priority: 1
    resources:
        **ANY_JOB,
        runtime=lambda wildcards: needs.estimate_minutes(STUDIES[wildcards.study], wildcards.method),
    params:
        code=fingerprint("estimates"),
        study=lambda wildcards: slices.for_estimates(STUDIES[wildcards.study], wildcards.method),
    script:
        "../scripts/estimate.py"


rule measure_performance:
    input:
        estimates=per_study(estimate_files),
    output:
        f"{RESULTS}/{{study}}/simulation.csv",
    log:
        f"{LOGS}/{{study}}/measure_performance.log",
    resources:
        **SHORT_JOB,
    params:
        code=fingerprint("results"),
        study=per_study(lambda study: slices.for_estimates(study, *study.simulation.spec.methods)),
    script:
        "../scripts/measure_performance.py"


rule cross_check_engines:
    input:
        samples=f"{CACHE}/{{study}}/samples/0.npz",
    output:
        f"{RESULTS}/{{study}}/cross_check.csv",
    log:
        f"{LOGS}/{{study}}/cross_check_engines.log",
    resources:
        **SHORT_JOB,
    params:
        code=fingerprint("results"),
        study=per_study(
            lambda study: slices.for_estimates(
                study, *study.simulation.spec.methods, also="cross_check"
            )
        ),
    script:
        "../scripts/cross_check_engines.py"
