"""The real acquisition rules under two studies that only list their granules' files, and so cost nothing."""

import sys
from pathlib import Path

ROOT = Path(workflow.basedir).resolve().parents[1]
sys.path.insert(0, str(ROOT / "lib"))

from airsmodis.studies.uniform import plan as uniform
from airsmodis.studies.planning.layout import Reading, Study
from airsmodis.workflow.plan import STUDIES
from airsmodis.workflow.running.run import Run


def toy_study(name, modis):
    def plan(run):
        section, summary = run.settings[name], f"{run.results}/summaries/{name}/{{granule}}.txt"
        granules = [granule for day in section["days"] for granule in day["granules"]]
        granules += [section["granule"]] if name == "boresight" else []
        return Study(reads=[Reading(granules, modis, product=summary)], outputs=expand(summary, granule=granules))

    return plan


STUDIES.update(uniform=toy_study("uniform", True), boresight=toy_study("boresight", False))
uniform.from_tables = lambda run: Study(reads=[], outputs=[])
RUN = Run(ROOT, workflow, config)
shell.prefix(RUN.shell_prefix())
config, PLAN, STUDY_OUTPUTS, LAYOUT = RUN.config, RUN.plan, RUN.study_outputs, RUN.plan.layout
RESULTS, LOGS, CONDA = LAYOUT.results, LAYOUT.logs, None
code, ancillary, granule_folder = RUN.code, RUN.ancillary, LAYOUT.granule_folder


wildcard_constraints:
    granule=r"[^/]+",


include: "../../workflow/rules/granules.smk"


rule all:
    default_target: True
    input:
        PLAN.all_outputs(),


rule boresight:
    input:
        STUDY_OUTPUTS["boresight"],


rule summarise:
    input:
        granule_folder("{granule}"),
    output:
        f"{RESULTS}/summaries/{{study}}/{{granule}}.txt",
    params:
        edition=os.environ.get("TOY_EDITION", "1"),
    shell:
        "(cd {input:q}; cat manifest.json; sleep ${{TOY_PAUSE_S:-0}}; "
        "find . -name '*.hdf' | sort | xargs -r cksum) > {output:q}"


RUN.brief_jobs()
