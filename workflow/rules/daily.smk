"""One day's bias and RMS against L1B, in each granule's footprints of highest and lowest contrast."""

if DAILY := PLAN.studies.get("daily"):

    rule summarise_daily:
        input:
            granule=granule_folder("{granule}"),
            corrected=corrected("{granule}"),
            properties=properties_of,
            training=DAILY.training,
            truth=LAYOUT.truth("{granule}") if LAYOUT.simulated else [],
        output:
            summary=DAILY.summary,
        params:
            code=code("summarise_daily.py"),
            footprints=config["daily"]["footprints"],
            components=config["daily"]["components"],
            outlier_k=config["daily"]["outlier_k"],
            psfs=DAILY.psfs,
        log:
            f"{LOGS}/summarise_daily/{{granule}}.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1200,
            runtime=5,
        script:
            "../scripts/summarise_daily.py"

    rule merge_daily:
        input:
            summaries=expand(DAILY.summary, granule=DAILY.granules),
        output:
            summary=LAYOUT.summary("daily", "merged"),
        params:
            code=code("merge_daily.py"),
        log:
            f"{LOGS}/merge_daily.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        script:
            "../scripts/merge_daily.py"

    rule plot_daily:
        input:
            summary=rules.merge_daily.output.summary,
            example=DAILY.example,
        output:
            DAILY.outputs,
        params:
            code=code("plot_daily.py"),
            date=config["daily"]["day"]["date"],
            geometry=config["correction"]["geometry"],
        log:
            f"{LOGS}/plot_daily.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        script:
            "../scripts/plot_daily.py"


rule daily:
    input:
        STUDY_OUTPUTS["daily"],
