"""The report, and the last word of a run."""


rule write_report:
    input:
        PLAN.all_outputs(),
    output:
        page=LAYOUT.report,
    params:
        code=code("write_report.py"),
        config=lambda wildcards: RUN.settings,
    log:
        f"{LOGS}/write_report.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    script:
        "../scripts/write_report.py"


onsuccess:
    RUN.say_where_results_are()


onerror:
    RUN.repeat_job_errors()
