"""Build report.html from a run's figures and tables and their records."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from airsmodis.drawing.html import embed, render
from airsmodis.workflow.provenance.captions import FINDINGS, FINDINGS_COLUMNS, read_captions
from airsmodis.workflow.provenance.ledger import Record
from airsmodis.workflow.provenance.readable import ReadableTable, readable_table
from airsmodis.workflow.report.making import how_made
from airsmodis.workflow.study_files import caption_files

TEMPLATE = "page.html"
COVERAGE = "coverage"  # the study whose table says which granules were had
MOST_ROWS = 40  # of a table whose caption sets no limit
UNSAID = {"finding": "", "departures": "", "summary": ""}  # what a version 1 record lacks


def _read_item(results: Path, path: Path) -> Record:
    record = UNSAID | json.loads(path.read_text(encoding="utf-8"))
    folder = path.parent.relative_to(results).as_posix()
    return {
        **record,
        "anchor": f"{record['study']}-{record['name']}",
        "links": {Path(name).suffix[1:]: f"{folder}/{name}" for name in [*record["files"], path.name]},
        "made": how_made(record),
    }


def _read_figure(results: Path, path: Path) -> Record:
    return {**_read_item(results, path), "picture": embed(path.with_suffix(".png"))}


def _read_table(results: Path, path: Path) -> Record:
    item = _read_item(results, path)
    limited = item | {"shown": item.get("shown") or MOST_ROWS}
    return {**item, "table": readable_table(path.with_suffix(".csv"), limited)}


def _read_studies(root: Path, results: Path, outputs: set[Path]) -> list[Record]:
    studies = []
    for name in caption_files(root):
        captions, items = read_captions(root, name), {}
        for kind, read in (("figures", _read_figure), ("tables", _read_table)):
            paths = (results / kind / name / f"{item}.json" for item in captions[kind])
            items[kind] = {path.stem: read(results, path) for path in paths if path in outputs}
        if any(items.values()):
            first = next(iter(items["figures"].values()), None)
            studies.append(
                {
                    "name": name,
                    **{key: captions[key] for key in ("title", "source", "authors")},
                    "findings": items["tables"].pop(FINDINGS, None),
                    "headline": items["figures"].get(captions["headline_figure"], first),
                    **{kind: list(found.values()) for kind, found in items.items()},
                }
            )
    return studies


def _first_findings(studies: list[Record]) -> ReadableTable:
    """A row for each study: the first of its findings."""
    tables = [(study["authors"] or "This project", study["findings"]["table"]) for study in studies]
    rows = [
        {"Source": source} | dict(zip(table.headings, table.rows[0], strict=True))
        for source, table in tables
        if table.rows
    ]
    every = ["Source", *(column["heading"] for column in FINDINGS_COLUMNS.values())]
    headings = [heading for heading in every if any(row.get(heading) for row in rows)]
    numeric = {
        name for _, table in tables for name, flag in zip(table.headings, table.numeric, strict=True) if flag
    }
    cells = [[row.get(heading, "") for heading in headings] for row in rows]
    return ReadableTable(headings, [heading in numeric for heading in headings], cells, "")


def _shortfalls(results: Path, outputs: set[Path]) -> dict[str, dict[str, list[str]]]:
    """The granules that are "missing" or "partial", by reason."""
    found: dict[str, dict[str, list[str]]] = {}
    if (path := results / "tables" / COVERAGE / "granules.csv") in outputs:
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
        for row in table[table.status != "found"].itertuples():
            found.setdefault(row.status, {}).setdefault(row.reason, []).append(row.granule)
    return found


def render_report(
    root: Path, results: Path, outputs: Iterable[str | Path], about: Record, settings: Any
) -> str:
    """One HTML page with no script and no outside resource. `about` describes the job that writes it."""
    paths = {Path(path).absolute() for path in outputs}
    studies = sorted(_read_studies(root, results, paths), key=lambda study: study["name"] == COVERAGE)
    # The papers first, then the project's own studies.
    opening = sorted(
        (study for study in studies if study["findings"]), key=lambda study: not study["authors"]
    )
    figures = [item for study in studies for item in study["figures"]]
    tables = [item for study in studies for item in (study["findings"], *study["tables"]) if item]
    return render(
        __package__,
        TEMPLATE,
        about=about,
        settings=yaml.safe_dump(
            json.loads(json.dumps(settings)), sort_keys=False, default_flow_style=None, allow_unicode=True
        ),
        studies=studies,
        opening=opening,
        first_findings=_first_findings(opening),
        shortfalls=_shortfalls(results, paths),
        counts={
            "figure": len(figures),
            "table": len(tables),
            "granule": len({granule for item in figures + tables for granule in item["granules"]}),
        },
        versions={
            name: version for item in [*figures, *tables, about] for name, version in item["versions"].items()
        },
    )
