"""Channel boresights: tophats, centroids, difference images and scene noise (Elliott et al. 2005)."""

if BORESIGHT := PLAN.studies.get("boresight"):
    # For each stage: the window channel, the three pairs, the overlap pair, and the differences against offset.
    BORESIGHT_FIGURES = {
        "l1b": [
            "fig06_window",
            "fig07_first_pair",
            "fig08_second_pair",
            "fig09_third_pair",
            "fig12_overlap_pair",
            "fig10_against_offset",
        ],
        "corrected": [
            "fig13_window_corrected",
            "fig14_first_pair_corrected",
            "fig15_second_pair_corrected",
            "fig16_third_pair_corrected",
            "fig18_overlap_pair_corrected",
            "fig17_against_offset_corrected",
        ],
    }

    rule summarise_alignment:
        input:
            tophats=CORRECTION.tophats,
            properties=ancillary("channel_properties", config["boresight"]["granule"][:10]),
            raw=[config["boresight"]["raw_tophats"]] if config["boresight"].get("raw_tophats") else [],
            truth=LAYOUT.truth(config["boresight"]["granule"]) if LAYOUT.simulated else [],
        output:
            summary=BORESIGHT.alignment,
        log:
            f"{LOGS}/summarise_alignment.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1700,
            runtime=5,
        params:
            code=code("summarise_alignment.py"),
            channel=config["boresight"]["tophat_channel"],
            granule=config["boresight"]["granule"],
            psfs=BORESIGHT.psfs,
        script:
            "../scripts/summarise_alignment.py"

    rule summarise_boresight_images:
        input:
            granule=granule_folder("{granule}"),
            corrected=corrected("{granule}"),
            properties=properties_of,
            truth=[LAYOUT.truth("{granule}")] if LAYOUT.simulated else [],
        output:
            summary=BORESIGHT.images,
        log:
            f"{LOGS}/summarise_boresight_images/{{granule}}.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=700,
            runtime=5,
        params:
            code=code("summarise_boresight_images.py"),
            window_channel=config["boresight"]["window_channel"],
            pairs=config["boresight"]["pairs"],
            overlap_pair=config["boresight"]["overlap_pair"],
            psfs=BORESIGHT.psfs,
        script:
            "../scripts/summarise_boresight_images.py"

    rule summarise_boresight_pair:
        input:
            granule=granule_folder("{granule}"),
        output:
            summary=BORESIGHT.pair,
        log:
            f"{LOGS}/summarise_boresight_pair/{{granule}}.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        params:
            code=code("summarise_boresight_pair.py"),
            pair=config["boresight"]["pairs"][-1],
        script:
            "../scripts/summarise_boresight_pair.py"

    rule plot_alignment:
        input:
            alignment=BORESIGHT.alignment,
        output:
            figures("boresight", "fig03_tophat_before_stop", "fig04_tophat_after_stop"),
            figures("boresight", "fig05_centroids", "fig11_coregistration"),
            tables("boresight", "centroid_spread", "centroid_outliers", "specification"),
        log:
            f"{LOGS}/plot_alignment.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=700,
            runtime=5,
        params:
            code=code("plot_alignment.py"),
        script:
            "../scripts/plot_alignment.py"

    rule plot_boresight_images:
        input:
            alignment=BORESIGHT.alignment,
            images=expand(BORESIGHT.images, granule=config["boresight"]["granule"])[0],
        output:
            figures("boresight", *BORESIGHT_FIGURES["l1b"], *BORESIGHT_FIGURES["corrected"]),
            tables("boresight", "channel_pair", "overlap_pair", "pairs"),
        log:
            f"{LOGS}/plot_boresight_images.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        params:
            code=code("plot_boresight_images.py"),
            window_channel=config["boresight"]["window_channel"],
            pairs=config["boresight"]["pairs"],
            overlap_pair=config["boresight"]["overlap_pair"],
            figures=BORESIGHT_FIGURES,
        script:
            "../scripts/plot_boresight_images.py"

    rule plot_scene_gradient:
        input:
            alignment=BORESIGHT.alignment,
            images=expand(BORESIGHT.images, granule=config["boresight"]["granule"])[0],
            days=expand(BORESIGHT.pair, granule=BORESIGHT.day_granules),
        output:
            figures("boresight", "fig19_scene_gradient"),
            tables("boresight", "scene_gradient", "scene_noise", "findings"),
        log:
            f"{LOGS}/plot_scene_gradient.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=800,
            runtime=10,
        params:
            code=code("plot_scene_gradient.py"),
            pairs=config["boresight"]["pairs"],
        script:
            "../scripts/plot_scene_gradient.py"


rule boresight:
    input:
        STUDY_OUTPUTS["boresight"],
