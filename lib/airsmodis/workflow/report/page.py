"""Build report.html from a run's figures and tables and their records."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from airsmodis.drawing.html import embed, render
from airsmodis.workflow.provenance.captions import BY_ORIGIN, FINDINGS, read_captions
from airsmodis.workflow.provenance.ledger import Record
from airsmodis.workflow.provenance.readable import readable_table
from airsmodis.workflow.report.making import sources_of, steps_in_order
from airsmodis.workflow.report.opening import what_was_found
from airsmodis.workflow.study_files import caption_files

TEMPLATE = "page.html"
COVERAGE = "coverage"  # the study whose table says which granules were had
MOST_ROWS = 40  # of a table whose caption sets no limit
UNSAID = {"finding": "", "departures": "", "summary": "", "shows": "", "notes": []}  # in older records


def _read_item(root: Path, results: Path, path: Path) -> Record:
    record = UNSAID | json.loads(path.read_text(encoding="utf-8"))
    folder = path.parent.relative_to(results).as_posix()
    links = {Path(name).suffix[1:]: f"{folder}/{name}" for name in [*record["files"], path.name]}
    if record["script"]:
        links["py"] = Path(os.path.relpath((root / record["script"]).resolve(), results.resolve())).as_posix()
    return {
        **record,
        "anchor": f"{record['study']}-{record['name']}",
        "links": links,
        "steps": steps_in_order(record),
        "sources": sources_of(record),
    }


def _read_figure(root: Path, results: Path, path: Path) -> Record:
    return {**_read_item(root, results, path), "picture": embed(path.with_suffix(".png"))}


def _read_table(root: Path, results: Path, path: Path) -> Record:
    item = _read_item(root, results, path)
    limited = item | {"shown": item.get("shown") or MOST_ROWS}
    return {**item, "table": readable_table(path.with_suffix(".csv"), limited)}


def _read_studies(root: Path, results: Path, outputs: set[Path], simulated: bool) -> list[Record]:
    studies = []
    for name in caption_files(root):
        captions, items = read_captions(root, name), {}
        for kind, read in (("figures", _read_figure), ("tables", _read_table)):
            paths = (results / kind / name / f"{item}.json" for item in captions[kind])
            items[kind] = {path.stem: read(root, results, path) for path in paths if path in outputs}
        if not any(items.values()):
            continue
        findings = items["tables"].pop(FINDINGS, None)
        studies.append(
            {
                "name": name,
                **{
                    key: captions[key]
                    for key in ("title", "source", "authors", "claimed", "real_data", "terms")
                },
                "data": captions[BY_ORIGIN[simulated]],
                "findings": findings,
                "opening": findings
                and what_was_found(results / findings["links"]["csv"], findings["simulated"]),
                "headline": items["figures"].get(captions["headline_figure"]),
                **{kind: list(found.values()) for kind, found in items.items()},
            }
        )
    return studies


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
    # The project's own studies come first, then the papers'.
    studies = sorted(
        _read_studies(root, results, paths, about["simulated"]),
        key=lambda study: (study["name"] == COVERAGE, bool(study["authors"])),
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
        items={item["anchor"]: item for item in figures + tables},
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
