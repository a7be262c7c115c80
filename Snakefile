"""Correct AIRS spectra with MODIS, and regenerate the figures and tables of five publications.

    snakemake --cores all                                    the offline demo, config/config.yaml
    snakemake --cores all --configfile config/papers.yaml    the same studies on NASA's granules
    snakemake --cores all uniform                            one study
"""

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# The library beside this file is the one that runs, whether or not the package is installed.
ROOT = Path(str(workflow.current_basedir)).resolve()
sys.path.insert(0, str(ROOT / "lib"))

from airsmodis.workflow.running.run import Run
from airsmodis.workflow.study_files import study_names

RUN = Run(ROOT, workflow, config)
shell.prefix(RUN.shell_prefix())

# What rule files may use. docs/architecture.md describes each.
config, PLAN, STUDY_OUTPUTS = RUN.config, RUN.plan, RUN.study_outputs
LAYOUT, CORRECTION = PLAN.layout, PLAN.correction
RESULTS, LOGS, CONDA = LAYOUT.results, LAYOUT.logs, str(ROOT / "envs" / "environment.yaml")
figures, tables, granule_folder = LAYOUT.figures, LAYOUT.tables, LAYOUT.granule_folder
code, ancillary, properties_of, corrected = RUN.code, RUN.ancillary, RUN.properties_of, RUN.corrected
need, study = PLAN.need, PLAN.add_outputs  # for a study that has no plan.py


wildcard_constraints:
    granule=r"\d{4}-\d{2}-\d{2}\.(?:\d{3}|\d{2}[NS]\d{3}[EW]-(?:day|night))",
    date=r"\d{4}-\d{2}-\d{2}",


include: "workflow/rules/simulate.smk"
include: "workflow/rules/correct.smk"
include: "workflow/rules/tophats.smk"
include: "workflow/rules/collocate.smk"


for name in study_names(ROOT):

    include: f"workflow/rules/{name}.smk"


include: "workflow/rules/granules.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        PLAN.all_outputs(),
        LAYOUT.report,


RUN.brief_jobs()
