"""Build report.html from a run's figures and tables and their records."""

import base64
import json
from collections.abc import Iterable
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2

from airsmodis.provenance.captions import captioned_studies, read_captions
from airsmodis.provenance.ledger import Record
from airsmodis.provenance.readable import readable_table

TEMPLATE = "page.html"
COVERAGE = "coverage"  # the study whose table says which granules were had
MAX_SOURCES = 12


def _rules(record: Record) -> dict[str, Record]:
    """Each rule behind an item, nearest first, with the settings that all its jobs share."""
    rules: dict[str, Record] = {}
    for step in [record, *record["chain"].values()]:
        shared = rules.setdefault(step["rule"], step["settings"]).items()
        rules[step["rule"]] = {name: value for name, value in shared if step["settings"].get(name) == value}
    return rules


def _read_item(results: Path, path: Path) -> Record:
    record = json.loads(path.read_text(encoding="utf-8"))
    inputs = [*record["inputs"], *(entry for step in record["chain"].values() for entry in step["inputs"])]
    # Raw granules first: they are what a reviewer looks for.
    sources = {
        entry["path"]: entry["sha256"]
        for entry in inputs
        if not entry["step"] or entry["path"].endswith(".hdf")
    }
    folder = path.parent.relative_to(results).as_posix()
    return {
        **record,
        "anchor": f"{record['study']}-{record['name']}",
        "links": {Path(name).suffix[1:]: f"{folder}/{name}" for name in [*record["files"], path.name]},
        "rules": _rules(record),
        "source_count": len(sources),
        "sources": sorted(
            (not name.endswith(".hdf"), Path(name).name, sha256) for name, sha256 in sources.items()
        )[:MAX_SOURCES],
    }


def _read_figure(results: Path, path: Path) -> Record:
    image = base64.b64encode(path.with_suffix(".png").read_bytes()).decode()
    return {**_read_item(results, path), "image": image}


def _read_table(results: Path, path: Path) -> Record:
    item = _read_item(results, path)
    return {**item, "table": readable_table(path.with_suffix(".csv"), item)}


def _read_studies(root: Path, results: Path, outputs: set[Path]) -> list[Record]:
    studies = []
    for name in captioned_studies(root):
        captions = read_captions(root, name)
        study = {"name": name, "title": captions["title"], "source": captions["source"]}
        for kind, read in (("figures", _read_figure), ("tables", _read_table)):
            paths = (results / kind / name / f"{item}.json" for item in captions[kind])
            study[kind] = [read(results, path) for path in paths if path in outputs]
        if study["figures"] or study["tables"]:
            studies.append(study)
    return studies


def render_report(
    root: Path, results: Path, outputs: Iterable[str | Path], about: Record, settings: Any
) -> str:
    """One HTML page with no script and no outside resource. `about` describes the job that writes it."""
    studies = _read_studies(root, results, {Path(path).absolute() for path in outputs})
    items = [item for study in studies for item in study["figures"] + study["tables"]]
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["json"] = lambda value, indent=None: json.dumps(
        value, indent=indent, ensure_ascii=False
    )
    template = (resources.files("airsmodis.report") / TEMPLATE).read_text(encoding="utf-8")
    return environment.from_string(template).render(
        about=about,
        settings=settings,
        studies=[study for study in studies if study["name"] != COVERAGE],
        coverage=[study for study in studies if study["name"] == COVERAGE],
        comparisons={
            study["title"]: tables
            for study in studies
            if (tables := [table for table in study["tables"] if table["published"]])
        },
        granules=len({granule for item in items for granule in item["granules"]}),
        versions={name: version for item in [*items, about] for name, version in item["versions"].items()},
    )
