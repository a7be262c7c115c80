"""The methods and geometries of the correction, side by side on one granule."""

if COMPARISON := PLAN.studies.get("comparison"):

    rule compare_methods:
        input:
            granule=granule_folder("{granule}"),
            properties=properties_of,
            psf=CORRECTION.psf_file,
            learned=CORRECTION.learned_tophats if COMPARISON.learns_elsewhere else [],
            mismeasured=COMPARISON.mismeasured,
            truth=LAYOUT.truth("{granule}") if LAYOUT.simulated else [],
        output:
            summary=COMPARISON.summary,
        log:
            f"{LOGS}/compare_methods/{{granule}}.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=2200 + CORRECTION.psf_mb,
            runtime=10,
        params:
            code=code("compare_methods.py"),
            options=CORRECTION.options_but("method", "geometry"),
            psf=CORRECTION.psf,
            learn_from=CORRECTION.learn_from,
        script:
            "../scripts/compare_methods.py"

    rule draw_comparison:
        input:
            summary=COMPARISON.summary.format(granule=COMPARISON.granule),
        output:
            COMPARISON.outputs,
        log:
            f"{LOGS}/draw_comparison.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        params:
            code=code("draw_comparison.py"),
        script:
            "../scripts/draw_comparison.py"


rule comparison:
    input:
        STUDY_OUTPUTS["comparison"],
