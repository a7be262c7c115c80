"""AIRS against MODIS in uniform scenes (Tobin et al. 2006)."""

from airsmodis.studies.uniform.plan import SPECTRAL_TABLES, SURVEY_SETTINGS, channel_set, from_tables

FROM_TABLES = from_tables(LAYOUT)

if FROM_TABLES.days:

    rule compare_corrections:
        input:
            **FROM_TABLES.inputs,
        output:
            FROM_TABLES.outputs,
        log:
            f"{LOGS}/compare_corrections.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1200,
            runtime=5,
        params:
            code=code("compare_corrections.py"),
            days=FROM_TABLES.days,
        script:
            "../scripts/compare_corrections.py"


if UNIFORM := PLAN.studies.get("uniform"):
    SPECTRA = {name: ancillary(name) or [] for name in SPECTRAL_TABLES}
    RECORD_SUMMARIES = [path for paths in UNIFORM.record_summaries.values() for path in paths]

    rule summarise_uniform:
        input:
            granule=granule_folder("{granule}"),
            properties=lambda wildcards: channel_set(LAYOUT, wildcards.granule[:10]),
            modis_responses=ancillary("modis_responses"),
        output:
            summary=UNIFORM.summary,
        log:
            f"{LOGS}/summarise_uniform/{{granule}}.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1500,
            runtime=5,
        params:
            code=code("summarise_uniform.py"),
        script:
            "../scripts/summarise_uniform.py"

    if UNIFORM.surveys:

        rule survey_uniform:
            input:
                tables=ancillary("tables"),
                properties=properties_of,
                modis_responses=ancillary("modis_responses"),
            output:
                UNIFORM.survey_part,
            log:
                f"{LOGS}/survey_uniform/{{date}}.{{part}}.log",
            conda:
                CONDA
            priority: 10  # long jobs, which should not be left for last
            threads: 1
            resources:
                mem_mb=1300,
                runtime=10,
            params:
                code=code("survey_uniform.py"),
                simulation={key: config["simulation"][key] for key in SURVEY_SETTINGS},
                every_scans=lambda wildcards: UNIFORM.surveys[wildcards.date],
            script:
                "../scripts/survey_uniform.py"

    rule reduce_uniform_day:
        input:
            summaries=lambda wildcards: UNIFORM.summaries[wildcards.date],
            properties=lambda wildcards: channel_set(LAYOUT, wildcards.date),
            **SPECTRA,
        output:
            day=UNIFORM.day,
        log:
            f"{LOGS}/reduce_uniform_day/{{date}}.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1400,
            runtime=20,
        params:
            code=code("reduce_uniform_day.py"),
            threshold_k=config["uniform"]["threshold_k"],
            fire_threshold_k=config["uniform"]["fire_threshold_k"],
            often_lacking=config["uniform"]["often_lacking"],
            correction=config["uniform"]["correction"],
            injected=UNIFORM.injected,
        script:
            "../scripts/reduce_uniform_day.py"

    if UNIFORM.sampled:

        rule survey_mission:
            input:
                properties=[channel_set(LAYOUT, date) for date in UNIFORM.sampled],
                modis_responses=ancillary("modis_responses"),
            output:
                RECORD_SUMMARIES,
            log:
                f"{LOGS}/survey_mission.log",
            conda:
                CONDA
            priority: 10
            threads: 1
            resources:
                mem_mb=1400,
                runtime=60,
            params:
                code=code("survey_mission.py"),
                simulation={key: config["simulation"][key] for key in (*SURVEY_SETTINGS, "ageing")},
                sampled=UNIFORM.sampled,
            script:
                "../scripts/survey_mission.py"

    rule reduce_uniform_record:
        input:
            summaries=RECORD_SUMMARIES,
            properties=channel_set(LAYOUT, min(UNIFORM.record_summaries)),
            **SPECTRA,
        output:
            record=UNIFORM.record,
        log:
            f"{LOGS}/reduce_uniform_record.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1400,
            runtime=120,
        params:
            code=code("reduce_uniform_record.py"),
            **{key: config["uniform"][key] for key in ("threshold_k", "fire_threshold_k", "often_lacking", "allow_for")},
        script:
            "../scripts/reduce_uniform_record.py"

    rule report_uniform_record:
        input:
            record=UNIFORM.record,
        output:
            tables("uniform", "drift", "steps", "record_days", "detectors", "mirror_sides", "differences"),
            figures("uniform", "fig17_record", "fig18_detectors"),
        log:
            f"{LOGS}/report_uniform_record.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1200,
            runtime=20,
        params:
            code=code("report_uniform_record.py"),
            injected=config["simulation"]["ageing"] if UNIFORM.sampled else None,
        script:
            "../scripts/report_uniform_record.py"

    rule tabulate_uniform:
        input:
            days=UNIFORM.days,
            corrections=tables("uniform", "convolution_corrections")[:1] if FROM_TABLES.days else [],
        output:
            tables(
                "uniform",
                "findings",
                "table1",
                "table1_published",
                "all_days",
                "doubled_threshold",
                "shifts",
                "scene_correction",
                "coverage",
            ),
        log:
            f"{LOGS}/tabulate_uniform.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        params:
            code=code("tabulate_uniform.py"),
        script:
            "../scripts/tabulate_uniform.py"

    rule plot_uniform_method:
        input:
            days=UNIFORM.shown_days,
            modis_responses=ancillary("modis_responses"),
        output:
            figures(
                "uniform", "fig01_spectrum_and_responses", "fig02_convolution_corrections", "fig03_circular_footprints"
            ),
        log:
            f"{LOGS}/plot_uniform_method.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        params:
            code=code("plot_uniform_method.py"),
        script:
            "../scripts/plot_uniform_method.py"

    rule plot_uniform_maps:
        input:
            day=UNIFORM.shown_days[0],
        output:
            figures("uniform", "fig04_band34", "fig05_maps_bands_36_30", "fig06_maps_bands_28_21", "fig12_band35_shift"),
        log:
            f"{LOGS}/plot_uniform_maps.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1000,
            runtime=5,
        params:
            code=code("plot_uniform_maps.py"),
        script:
            "../scripts/plot_uniform_maps.py"

    rule plot_uniform_differences:
        input:
            days=UNIFORM.days,
        output:
            figures(
                "uniform",
                "fig07_histograms",
                "fig08_scene_temperature",
                "fig09_scan_angle",
                "fig10_solar_zenith",
                "fig11_mean_differences",
                "fig13_mission",
                "fig14_scene_correction",
                "fig15_window_contrast",
                "fig16_scan_asymmetry",
            ),
        log:
            f"{LOGS}/plot_uniform_differences.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=800,
            runtime=5,
        params:
            code=code("plot_uniform_differences.py"),
        script:
            "../scripts/plot_uniform_differences.py"


rule uniform:
    input:
        STUDY_OUTPUTS["uniform"],
