"""MODIS averaged over each AIRS footprint."""


rule collocate:
    input:
        STUDY_OUTPUTS["collocation"],


if "collocation" in config:

    rule collocate_granule:
        input:
            granule=granule_folder("{granule}"),
            properties=properties_of,
            psf=PLAN.collocation.psf_file,
        output:
            collocated=PLAN.collocation.collocated,
        log:
            f"{LOGS}/collocate_granule/{{granule}}.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1300 + PLAN.collocation.psf_mb,
            runtime=5,
        params:
            code=code("collocate_granule.py"),
            options=PLAN.collocation.options,
        script:
            "../scripts/collocate_granule.py"
