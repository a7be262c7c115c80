"""Nonuniform scenes: the figures and tables of Pagano et al."""

if "nonuniform" in config:
    NONUNIFORM = config["nonuniform"]

    rule summarise_ascending:
        input:
            granule=granule_folder(NONUNIFORM["ascending"]),
            corrected=corrected(NONUNIFORM["ascending"]),
            tophats=CORRECTION.tophats,
            properties=ancillary("channel_properties", NONUNIFORM["ascending"][:10]),
            training=PLAN.studies["nonuniform"].training,
            truth=LAYOUT.truth(NONUNIFORM["ascending"]) if LAYOUT.simulated else [],
            true_tophats=PLAN.studies["nonuniform"].true_tophats,
        output:
            statistics=LAYOUT.summary("nonuniform", "statistics"),
            examples=LAYOUT.summary("nonuniform", "ascending"),
            layout=LAYOUT.summary("nonuniform", "layout"),
        params:
            code=code("summarise_ascending.py"),
            channel=NONUNIFORM["channel"],
            components=NONUNIFORM["components"],
            outlier_k=NONUNIFORM["outlier_k"],
            footprints={role: at for role, at in NONUNIFORM["footprints"].items() if role != "descending"},
            psfs=PLAN.studies["nonuniform"].psfs,
        log:
            f"{LOGS}/summarise_ascending.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1500,
            runtime=5,
        script:
            "../scripts/summarise_ascending.py"

    rule summarise_descending:
        input:
            granule=granule_folder(NONUNIFORM["descending"]),
            corrected=corrected(NONUNIFORM["descending"]),
            properties=ancillary("channel_properties", NONUNIFORM["descending"][:10]),
            training=PLAN.studies["nonuniform"].training,
        output:
            examples=LAYOUT.summary("nonuniform", "descending"),
        params:
            code=code("summarise_descending.py"),
            components=NONUNIFORM["components"],
            outlier_k=NONUNIFORM["outlier_k"],
            footprints={role: at for role, at in NONUNIFORM["footprints"].items() if role == "descending"},
            psfs=PLAN.studies["nonuniform"].psfs,
        log:
            f"{LOGS}/summarise_descending.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1200,
            runtime=5,
        script:
            "../scripts/summarise_descending.py"

    rule compare_geometries:
        input:
            granule=granule_folder(NONUNIFORM["ascending"]),
            properties=ancillary("channel_properties", NONUNIFORM["ascending"][:10]),
            psf=CORRECTION.psf_file,
        output:
            summary=LAYOUT.summary("nonuniform", "other_geometry"),
        params:
            code=code("compare_geometries.py"),
            options=CORRECTION.options | {"geometry": PLAN.studies["nonuniform"].other_geometry},
            channel=NONUNIFORM["channel"],
        log:
            f"{LOGS}/compare_geometries.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1500 + CORRECTION.psf_mb,
            runtime=5,
        script:
            "../scripts/compare_geometries.py"

    rule compare_bands:
        input:
            granule=granule_folder(NONUNIFORM["ascending"]),
            tophats=CORRECTION.tophats,
            properties=ancillary("channel_properties", NONUNIFORM["ascending"][:10]),
        output:
            bands=LAYOUT.summary("nonuniform", "bands"),
        params:
            code=code("compare_bands.py"),
            geometry=config["correction"]["geometry"],
        log:
            f"{LOGS}/compare_bands.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1500,
            runtime=5,
        script:
            "../scripts/compare_bands.py"

    rule plot_nonuniform_layout:
        input:
            layout=rules.summarise_ascending.output.layout,
        output:
            figures(
                "nonuniform",
                "fig01_scan_pattern",
                "fig03_grids",
                "fig04_centroids",
                "fig05_psfs",
                "fig06_orientation",
                "fig07_granule_images",
            ),
        params:
            code=code("plot_nonuniform_layout.py"),
        log:
            f"{LOGS}/plot_nonuniform_layout.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        script:
            "../scripts/plot_nonuniform_layout.py"

    rule plot_nonuniform_spectra:
        input:
            ascending=rules.summarise_ascending.output.examples,
            descending=rules.summarise_descending.output.examples,
        output:
            figures(
                "nonuniform",
                "fig02_contrast_spectra",
                "fig08_worst_ascending",
                "fig09_worst_descending",
                "fig10_overlap",
                "fig11_worst_served",
            ),
        params:
            code=code("plot_nonuniform_spectra.py"),
        log:
            f"{LOGS}/plot_nonuniform_spectra.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        script:
            "../scripts/plot_nonuniform_spectra.py"

    rule plot_nonuniform_statistics:
        input:
            statistics=rules.summarise_ascending.output.statistics,
            examples=rules.summarise_ascending.output.examples,
            bands=rules.compare_bands.output.bands,
            other_geometry=rules.compare_geometries.output.summary,
        output:
            figures(
                "nonuniform",
                "fig12_spread_by_contrast",
                "fig13_spread_by_footprint",
                "fig14_bias_and_spread",
                "fig15_improvement",
            ),
            tables("nonuniform", "channels", "verdicts", "replacements", "band_choice", "claims", "findings"),
        params:
            code=code("plot_nonuniform_statistics.py"),
        log:
            f"{LOGS}/plot_nonuniform_statistics.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        script:
            "../scripts/plot_nonuniform_statistics.py"


rule nonuniform:
    input:
        STUDY_OUTPUTS["nonuniform"],
