"""The spatial correction, in three stages."""


rule correct:
    input:
        STUDY_OUTPUTS["correction"],


rule build_psf_grids:
    input:
        granule=granule_folder("{granule}"),
        properties=properties_of,
        psf=CORRECTION.psf_file,
    output:
        grids=temp(f"{RESULTS}/work/grids/{{granule}}.nc"),
    log:
        f"{LOGS}/build_psf_grids/{{granule}}.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=900 + CORRECTION.psf_mb,
        runtime=5,
    params:
        code=code("build_psf_grids.py"),
        options=CORRECTION.options_but("method"),
    script:
        "../scripts/build_psf_grids.py"


rule resample_modis:
    input:
        granule=granule_folder("{granule}"),
        grids=rules.build_psf_grids.output.grids,
        properties=properties_of,
        psf=CORRECTION.psf_file,
    output:
        resampled=temp(f"{RESULTS}/work/resampled/{{granule}}.nc"),
    log:
        f"{LOGS}/resample_modis/{{granule}}.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=1400 + CORRECTION.psf_mb,
        runtime=5,
    params:
        code=code("resample_modis.py"),
        options=CORRECTION.options,
    script:
        "../scripts/resample_modis.py"


rule correct_radiances:
    input:
        granule=granule_folder("{granule}"),
        grids=rules.build_psf_grids.output.grids,
        resampled=rules.resample_modis.output.resampled,
        properties=properties_of,
        psf=CORRECTION.psf_file,
    output:
        corrected=f"{RESULTS}/corrected/{{granule}}.nc",
    log:
        f"{LOGS}/correct_radiances/{{granule}}.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=1500 + CORRECTION.psf_mb,
        runtime=5,
    params:
        code=code("correct_radiances.py"),
        options=CORRECTION.options,
    script:
        "../scripts/correct_radiances.py"


use rule correct_radiances as correct_for_study with:
    output:
        corrected=temp(CORRECTION.temporary),
    log:
        f"{LOGS}/correct_for_study/{{granule}}.log",


if CORRECTION.storage:

    ruleorder: store_corrected > correct_radiances

    rule store_corrected:
        input:
            granule=granule_folder("{granule}"),
            corrected=CORRECTION.temporary,
        output:
            stored=CORRECTION.stored,
        log:
            f"{LOGS}/store_corrected/{{granule}}.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1200,
            runtime=5,
        params:
            code=code("store_corrected.py"),
            storage=CORRECTION.storage,
        script:
            "../scripts/store_corrected.py"


rule find_worst_footprint:
    input:
        granule=granule_folder("{granule}"),
        corrected=corrected("{granule}"),
        properties=properties_of,
    output:
        summary=CORRECTION.worst_footprint,
    log:
        f"{LOGS}/find_worst_footprint/{{granule}}.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        code=code("find_worst_footprint.py"),
        psf=CORRECTION.psf,
        learn_from=CORRECTION.learn_from,
    script:
        "../scripts/find_worst_footprint.py"


rule draw_worst_footprint:
    input:
        summaries=expand(CORRECTION.worst_footprint, granule=list(CORRECTION.kept)),
    output:
        figures("correction", "fig01_worst_footprint"),
    log:
        f"{LOGS}/draw_worst_footprint.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        code=code("draw_worst_footprint.py"),
    script:
        "../scripts/draw_worst_footprint.py"
