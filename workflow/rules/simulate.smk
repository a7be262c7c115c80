"""Simulated granules and ancillary files, in place of NASA's."""

from airsmodis.studies.planning.ancillary import simulated_tables
from airsmodis.simulation.layout import ANCILLARY_SETTINGS

if LAYOUT.simulated:
    SIMULATION = config["simulation"]

    rule simulate_ancillary:
        output:
            [directory(path) if name == "modis_responses" else path for name, path in simulated_tables(LAYOUT).items()],
        log:
            f"{LOGS}/simulate_ancillary.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=1400,
            runtime=5,
        params:
            code=code("simulate_ancillary.py"),
            simulation={
                **{key: SIMULATION[key] for key in ANCILLARY_SETTINGS},
                "faults": {key: SIMULATION["faults"][key] for key in ("modis_shifts", "frequency_shift_ppm")},
            },
        script:
            "../scripts/simulate_ancillary.py"

    rule simulate_granule:
        input:
            tables=ancillary("tables"),
        output:
            folder=directory(granule_folder("{granule}")),
            truth=LAYOUT.truth("{granule}"),
        log:
            f"{LOGS}/simulate_granule/{{granule}}.log",
        conda:
            CONDA
        threads: 1
        resources:
            mem_mb=lambda wildcards: 1600 if wildcards.granule in SIMULATION["whole_granules"] else 700,
            runtime=10,
        params:
            code=code("simulate_granule.py"),
            simulation={key: value for key, value in SIMULATION.items() if not key.endswith(("_granules", "_scans", "given_tophats", "ageing"))},
            scans=lambda wildcards: LAYOUT.simulated_scans(wildcards.granule),
            modis=lambda wildcards: PLAN.files_of(wildcards.granule)["modis"],
            l1c=lambda wildcards: PLAN.files_of(wildcards.granule)["l1c"],
        script:
            "../scripts/simulate_granule.py"
