"""Flight data: granules from disk or from NASA, the pinned tables, and the coverage table.

Downloads have no `code` param, since their bytes do not depend on the code; and a param that takes `threads`
reruns nothing. They run where Snakemake does, as a cluster's compute nodes often have no internet.
"""

import re

from airsmodis.archive.ancillary import MODIS_RESPONSES, PINNED_FILES
from airsmodis.workflow.running.granules import Granules

GRANULES = Granules(RUN)


onstart:
    GRANULES.prepare()


if config["source"] == "local":

    rule find_granule:
        output:
            folder=directory(granule_folder("{granule}")),
        params:
            code=code("find_granule.py"),
            wanted=GRANULES.wanted,
            local_files=GRANULES.local_files,
        log:
            f"{LOGS}/find_granule/{{granule}}.log",
        conda:
            CONDA
        localrule: True
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        script:
            "../scripts/find_granule.py"


if config["source"] == "nasa":

    rule fetch_granule:
        output:
            folder=temp(directory(granule_folder("{granule}"))),
        params:
            wanted=GRANULES.wanted,
            local_files=lambda wildcards, threads: GRANULES.local_files(wildcards),
            keep=lambda wildcards, threads: config["archive"]["keep_raw"] or wildcards.granule in GRANULES.kept,
        log:
            f"{LOGS}/fetch_granule/{{granule}}.log",
        conda:
            CONDA
        localrule: True
        priority: 10
        threads: 1
        resources:
            mem_mb=600,
            runtime=60,
            downloads=1,
        script:
            "../scripts/fetch_granule.py"

    use rule fetch_granule as keep_granule with:
        output:
            folder=directory(granule_folder("{granule}")),
        wildcard_constraints:
            granule="|".join(map(re.escape, GRANULES.kept)) or "none",
        priority: 20

    ruleorder: keep_granule > fetch_granule


if config["source"] != "simulated":

    rule fetch_ancillary:
        output:
            table=f"{RESULTS}/ancillary/{{table}}",
        wildcard_constraints:
            table="|".join(map(re.escape, PINNED_FILES)),
        log:
            f"{LOGS}/fetch_ancillary/{{table}}.log",
        conda:
            CONDA
        localrule: True
        priority: 30
        threads: 1
        resources:
            mem_mb=500,
            runtime=10,
        script:
            "../scripts/fetch_ancillary.py"

    use rule fetch_ancillary as fetch_ancillary_folder with:
        output:
            table=directory(f"{RESULTS}/ancillary/{{table}}"),
        wildcard_constraints:
            table=MODIS_RESPONSES,


rule check:
    """Check the credentials and approvals, and say what is missing and how much would be downloaded."""
    params:
        needed=GRANULES.needed(),
        kept=GRANULES.kept,
    log:
        f"{LOGS}/check.log",
    conda:
        CONDA
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=60,
    script:
        "../scripts/check.py"


rule tabulate_coverage:
    """It reads the studies' lasting products, so it keeps no raw granule and fetches none."""
    input:
        products=PLAN.lasting_products(),
        mark=ancillary("channel_properties") if LAYOUT.simulated else [],
    output:
        PLAN.outputs["coverage"],
    params:
        code=code("tabulate_coverage.py"),
        source=config["source"],
        needed=GRANULES.needed(),
        unused=GRANULES.unused,
        scans={granule: LAYOUT.simulated_scans(granule) for granule in sorted(PLAN.needs) if LAYOUT.simulated},
    log:
        f"{LOGS}/tabulate_coverage.log",
    conda:
        CONDA
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=15,
    script:
        "../scripts/tabulate_coverage.py"


rule coverage:
    input:
        STUDY_OUTPUTS["coverage"],
