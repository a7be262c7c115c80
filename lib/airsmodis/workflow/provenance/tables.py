"""Save a table as CSV and Markdown, with its provenance."""

import re
from collections.abc import Sequence

import pandas as pd
from tabulate import tabulate

from airsmodis.formats.atomic import atomic_path
from airsmodis.formats.products.netcdf import SIMULATED_NOTE
from airsmodis.workflow.provenance.job import Job
from airsmodis.workflow.provenance.numbers import write_csv
from airsmodis.workflow.provenance.readable import readable_table
from airsmodis.workflow.provenance.records import find_outputs, write_record


def _markdown_text(text: str) -> str:
    text = " ".join(text.split()).replace("&", "&amp;").replace("<", "&lt;")
    return re.sub(r"[\\|]|\](?=\()", r"\\\g<0>", text)


def save_table(job: Job, name: str, frame: pd.DataFrame, notes: Sequence[str] = (), shows: str = "") -> None:
    """Write <name>.csv, .md and .json. `shows` says what this run found, and `notes` how."""
    about, files = find_outputs(job, "tables", name)
    write_csv(frame, files["csv"], job.simulated)
    table = readable_table(files["csv"], about)
    grid = tabulate(
        [[_markdown_text(cell) for cell in row] for row in table.rows],
        headers=[_markdown_text(heading) for heading in table.headings],
        tablefmt="github",
        disable_numparse=True,
    )
    paragraphs = [
        "# " + ". ".join(filter(None, [about["paper_number"], about["title"]])),
        job.simulated and f"**{SIMULATED_NOTE}.**",
        about["caption"],
        about["summary"],
        shows and f"**This run.** {_markdown_text(shows)}",
        grid,
        table.left_out and f"{table.left_out} [{files['csv'].name}]({files['csv'].name}) has them all.",
        *map(_markdown_text, notes),
        about["finding"] and f"**In the paper.** {about['finding']}",
        about["departures"] and f"**Our departures.** {about['departures']}",
    ]
    with atomic_path(files["md"]) as partial:
        partial.write_text(
            "\n\n".join(text for text in paragraphs if text) + "\n", encoding="utf-8", newline="\n"
        )
    write_record(job, {**about, "notes": list(notes), "shows": shows}, files)
