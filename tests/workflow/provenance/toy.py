"""The real Snakefile around a three-rule study with no plan module, small enough to run many times."""

import shutil
from textwrap import dedent

from airsmodis.workflow.provenance.copy import copy_workflow

RULES = """
GRANULES = config["toy"]["granules"]

rule fetch:
    output: temp(directory(granule_folder("{granule}")))
    params: code=code("fetch.py"), archive=config["toy"]["archive"]
    log: f"{LOGS}/fetch/{{granule}}.log"
    script: "../scripts/fetch.py"

rule summarise:
    input: granule=granule_folder("{granule}")
    output: f"{RESULTS}/summaries/{{granule}}.nc"
    params: code=code("summarise.py"), gain=config["toy"]["gain"]
    log: f"{LOGS}/summarise/{{granule}}.log"
    script: "../scripts/summarise.py"

rule draw:
    input: expand(f"{RESULTS}/summaries/{{granule}}.nc", granule=GRANULES)
    output: figures("toy", "fig01_line", "fig02_grid"), tables("toy", "values")
    params: code=code("draw.py"), label=config["toy"]["label"]
    log: f"{LOGS}/draw.log"
    script: "../scripts/draw.py"

study("toy", rules.draw.output)

rule absent:
    input: STUDY_OUTPUTS["absent"]
"""

FILES = {
    "config/config.yaml": """
        run: demo
        toy:
          granules: [2014-05-01.001, 2014-05-01.002]
          gain: 2
          label: "=1+1 <script>|"
    """,
    "config/schema/toy.yaml": """
        type: object
        additionalProperties: false
        properties:
          granules: {type: array, items: {format: granule}}
          archive: {format: path, default: archive}
          gain: {type: number}
          label: {type: string}
          unused: {type: integer, default: 0}
    """,
    "workflow/captions/coverage.yaml": "title: Nothing",
    "workflow/captions/toy.yaml": """
        title: A toy
        source: A test
        figures:
          fig01_line: {paper_number: Figure 1, title: A line, caption: First caption.}
          fig02_grid: {title: A grid, caption: Second caption., data: nc}
        tables:
          values: {paper_number: Table 1, title: Values, caption: Third caption., published: true}
    """,
    "lib/airsmodis/studies/toy.py": """
        def total(files, gain):
            from airsmodis.studies.toy_parse import parse

            return gain * parse(files.airs)
    """,
    "lib/airsmodis/studies/toy_parse.py": """
        from airsmodis.errors import InputError

        def parse(path):
            try:
                return float(path.read_text().split()[-1])
            except ValueError:
                raise InputError(f"{path}: holds no number. Fetch it again.") from None
    """,
    "lib/airsmodis/plots/toy.py": """
        from airsmodis.drawing.style import new_figure

        def line(values):
            figure, axes = new_figure(height=1.5, width=3)
            axes.plot(values)
            return figure
    """,
    "workflow/scripts/fetch.py": """
        import shutil
        from pathlib import Path

        from airsmodis.formats.products.manifest import GranuleFiles, write_manifest
        from airsmodis.workflow.provenance.job import Job, snakemake

        with Job(snakemake):
            granule, folder = snakemake.wildcards.granule, Path(snakemake.output[0])
            archive = Path(snakemake.params.archive)
            folder.mkdir()
            airs = Path(shutil.copy(archive / f"{granule}.txt", folder))
            write_manifest(folder, GranuleFiles(granule, airs, modis=(archive / "local.txt",)))
    """,
    "workflow/scripts/summarise.py": """
        import os

        import xarray as xr

        from airsmodis.formats.products.manifest import read_manifest
        from airsmodis.workflow.provenance.job import Job, snakemake
        from airsmodis.studies.toy import total

        with Job(snakemake):
            value = total(read_manifest(snakemake.input.granule), snakemake.params.gain)
            threads = [os.environ[f"{name}_NUM_THREADS"] for name in ("NUMBA", "OPENBLAS")]
            xr.Dataset({"value": value}, attrs={"threads": threads}).to_netcdf(snakemake.output[0])
    """,
    "workflow/scripts/draw.py": """
        import pandas as pd

        from airsmodis.formats.products.netcdf import read_product
        from airsmodis.plots.toy import line
        from airsmodis.workflow.provenance.figures import save_figure
        from airsmodis.workflow.provenance.job import Job, snakemake
        from airsmodis.workflow.provenance.tables import save_table

        with Job(snakemake) as job:
            frame = pd.DataFrame({"value": [float(read_product(path).value) for path in snakemake.input]})
            save_figure(job, "fig01_line", line(frame.value), frame)
            save_figure(job, "fig02_grid", line(frame.value), frame.to_xarray())
            save_table(job, "values", frame.assign(label=snakemake.params.label), notes=["A <b>note</b>."])
    """,
}


def lay_out(folder, simulated=True):
    copy_workflow(folder)
    (folder / "lib/airsmodis/studies/studies.yaml").write_text("[]")
    for path in folder.glob("workflow/captions/*"):
        path.unlink()
    for path in folder.glob("workflow/rules/*"):
        if path.stem != "report":
            path.write_text(RULES if path.stem == "simulate" else "")
    for name, text in FILES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(dedent(text).strip() + "\n")
    shutil.rmtree(folder / "docs", ignore_errors=True)
    archive = folder / "archive"
    archive.mkdir()
    (archive / "local.txt").write_text("a file that stays in the user's archive\n")
    # One marked granule is enough to mark all that follows from it.
    (archive / "2014-05-01.001.txt").write_text("# SIMULATED\n1.5\n" if simulated else "1.5\n")
    (archive / "2014-05-01.002.txt").write_text("4.25\n")
    return folder
