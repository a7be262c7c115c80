"""The run's tophat files: learned from granules, or as given."""


rule tophats:
    input:
        CORRECTION.learned_tophats,


rule gather_psf_evidence:
    input:
        granule=granule_folder("{granule}"),
        properties=properties_of,
    output:
        equations=CORRECTION.normal_equations,
    log:
        f"{LOGS}/gather_psf_evidence/{{granule}}.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=1500,
        runtime=5,
    params:
        code=code("gather_psf_evidence.py"),
        options={"method": "multiband", "psf": "learn", "pointing": CORRECTION.options["pointing"]},
    script:
        "../scripts/gather_psf_evidence.py"


rule pool_tophats:
    input:
        equations=expand(CORRECTION.normal_equations, granule=sorted(CORRECTION.learn_from)),
    output:
        tophats=CORRECTION.learned_tophats,
    log:
        f"{LOGS}/pool_tophats.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=900,
        runtime=10,
    params:
        code=code("pool_tophats.py"),
    script:
        "../scripts/pool_tophats.py"


rule orient_tophats:
    input:
        properties=lambda wildcards: ancillary("channel_properties", *CORRECTION.learn_from[:1]),
        psf=CORRECTION.psf_file,
        chosen=list(map(corrected, CORRECTION.learn_from[:1])) if CORRECTION.options["orientation"].lower() == "auto" else [],
    output:
        tophats=f"{RESULTS}/psf/tophats.nc",
    log:
        f"{LOGS}/orient_tophats.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=700 + CORRECTION.psf_mb,
        runtime=5,
    params:
        code=code("orient_tophats.py"),
        options=CORRECTION.options_but("method", "geometry", "pointing"),
    script:
        "../scripts/orient_tophats.py"
