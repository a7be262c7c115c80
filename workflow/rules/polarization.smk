"""Scan-mirror polarization: space views, the mission's trend, the roll test and the error budget."""

if POLARIZATION := PLAN.studies.get("polarization"):
    ROLL = config["polarization"]["roll"]

    if POLARIZATION.truth:
        SIMULATED_MIRROR = {**config["simulation"]["polarization"], "seed": config["simulation"]["seed"]}

        rule simulate_space_views:
            output:
                tables=POLARIZATION.views,
                truth=POLARIZATION.truth[0],
            log:
                f"{LOGS}/simulate_space_views.log",
            conda:
                CONDA
            threads: 1
            resources:
                mem_mb=900,
                runtime=5,
            params:
                code=code("simulate_space_views.py"),
                sample={key: config["polarization"][key] for key in ("start", "end", "one_day", "thirty_days")},
                simulation=SIMULATED_MIRROR,
            script:
                "../scripts/simulate_space_views.py"

        rule simulate_rolls:
            input:
                tables=ancillary("tables"),
            output:
                table=POLARIZATION.simulated_rolls,
            log:
                f"{LOGS}/simulate_rolls.log",
            conda:
                CONDA
            threads: 1
            resources:
                mem_mb=700,
                runtime=5,
            params:
                code=code("simulate_rolls.py"),
                simulation=SIMULATED_MIRROR,
            script:
                "../scripts/simulate_rolls.py"

    rule extract_space_views:
        input:
            granule=granule_folder("{granule}"),
        output:
            table=POLARIZATION.space_views,
        log:
            f"{LOGS}/extract_space_views/{{granule}}.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        params:
            code=code("extract_space_views.py"),
            view_order=config["polarization"]["view_order"],
        script:
            "../scripts/extract_space_views.py"

    rule extract_roll:
        input:
            granule=granule_folder("{granule}"),
            coefficients=[ROLL["l1b_coefficients"]] if ROLL.get("l1b_coefficients") else [],
        output:
            table=POLARIZATION.roll_views,
        log:
            f"{LOGS}/extract_roll/{{granule}}.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1000,
            runtime=5,
        params:
            code=code("extract_roll.py"),
        script:
            "../scripts/extract_roll.py"

    rule fit_polarization:
        input:
            views=POLARIZATION.views,
            table=[config["polarization"]["table"]] if config["polarization"].get("table") else [],
        output:
            series=POLARIZATION.summaries["series"],
            fits=POLARIZATION.summaries["fits"],
        log:
            f"{LOGS}/fit_polarization.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1500,
            runtime=60,
        params:
            code=code("fit_polarization.py"),
            equation=config["polarization"]["equation"],
        script:
            "../scripts/fit_polarization.py"

    rule assess_polarization:
        input:
            fits=POLARIZATION.summaries["fits"],
            rolls=POLARIZATION.rolls,
            table=[ROLL["table"]] if ROLL.get("table") else [],
        output:
            roll=POLARIZATION.summaries["roll"],
            budget=POLARIZATION.summaries["budget"],
        log:
            f"{LOGS}/assess_polarization.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        params:
            code=code("assess_polarization.py"),
            assumptions=config["polarization"]["assumptions"],
        script:
            "../scripts/assess_polarization.py"

    rule plot_polarization:
        input:
            **POLARIZATION.summaries,
            truth=POLARIZATION.truth,
        output:
            figures(
                "polarization",
                "fig01_space_views",
                "fig02_amplitude_and_phase",
                "fig03_mission",
                "fig04_roll",
                "fig05_trends",
                "fig06_roll_by_fit",
                "fig07_contributions",
                "fig08_error_by_module",
                "fig09_roll_image",
                "fig10_earth_minus_space",
            ),
        log:
            f"{LOGS}/plot_polarization.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        params:
            code=code("plot_polarization.py"),
        script:
            "../scripts/plot_polarization.py"

    rule tabulate_polarization:
        input:
            fits=POLARIZATION.summaries["fits"],
            roll=POLARIZATION.summaries["roll"],
            budget=POLARIZATION.summaries["budget"],
            truth=POLARIZATION.truth,
        output:
            tables(
                "polarization",
                "findings",
                "modules",
                "coefficients",
                "trends",
                "roll_test",
                "contributions",
                "error_by_module",
                "full_error_by_module",
                "left_out",
                *(["closure"] if POLARIZATION.truth else []),
            ),
        log:
            f"{LOGS}/tabulate_polarization.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        params:
            code=code("tabulate_polarization.py"),
        script:
            "../scripts/tabulate_polarization.py"

    rule tabulate_published_errors:
        output:
            tables("polarization", "published_error_by_module"),
        log:
            f"{LOGS}/tabulate_published_errors.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=500,
            runtime=5,
        params:
            code=code("tabulate_published_errors.py"),
        script:
            "../scripts/tabulate_published_errors.py"


rule polarization:
    input:
        STUDY_OUTPUTS["polarization"],
