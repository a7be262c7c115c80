"""The list of a study's figures and tables, from its captions, and their files."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

from airsmodis.workflow.study_files import STUDIES_FOLDER, caption_files

FINDINGS = "findings"  # the table of each study that opens the report
BY_ROW = "row"  # as `digits`, for columns whose rows are of different quantities
BY_ORIGIN = {True: "if_simulated", False: "if_flight"}  # the keys of text that holds for one kind of data
STUDY_TEXTS = ("source", "authors", "claimed", "real_data", *BY_ORIGIN.values())
FINDINGS_COLUMNS: dict[str, dict[str, str]] = {
    "claim": {"heading": "Claim"},
    "unit": {"heading": "Unit"},
    "published": {"heading": "Published", "digits": BY_ROW},
    "injected": {"heading": "Injected", "digits": BY_ROW},
    "this_run": {"heading": "This run", "digits": BY_ROW},
    "difference": {"heading": "Run − published", "digits": BY_ROW},
    "difference_from_injected": {"heading": "Run − injected", "digits": BY_ROW},
    "tolerance": {"heading": "Tolerance", "digits": BY_ROW},
    "verdict": {"heading": "Verdict"},
    "note": {"heading": "Note"},
}


@cache
def read_captions(root: Path, study: str) -> dict[str, Any]:
    if study not in (files := caption_files(root)):
        raise KeyError(f"{study} has no captions. List it in {STUDIES_FOLDER / 'studies.yaml'}")
    text = files[study].read_text(encoding="utf-8")
    captions = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return {
        **captions,
        **{key: _one_line(captions.get(key)) for key in (*STUDY_TEXTS, "headline_figure")},
        **{kind: captions.get(kind) or {} for kind in ("figures", "tables", "terms")},
    }


def _one_line(text: str | list[str] | None) -> str:
    return " ".join((" ".join(text) if isinstance(text, list) else str(text or "")).split())


def caption(root: Path, kind: str, study: str, name: str) -> dict[str, Any]:
    """What is said of one figure or table; `kind` is "figures" or "tables"."""
    captions = read_captions(root, study)
    if name not in captions[kind]:
        raise KeyError(f"{name} is not among the {kind} in {caption_files(root)[study]}")
    entry = captions[kind][name]
    about = {
        "study": study,
        "name": name,
        "paper": captions["source"],
        "paper_number": entry.get("paper_number"),
        "title": entry["title"],
        **{key: _one_line(entry.get(key)) for key in ("caption", "finding", "departures")},
        **{key: _one_line(entry[key]) for key in BY_ORIGIN.values() if key in entry},
    }
    if kind == "figures":
        return about
    return about | {
        "published": bool(entry.get("published")),
        "summary": _one_line(entry.get("summary")),
        "columns": entry.get("columns") or (FINDINGS_COLUMNS if name == FINDINGS else {}),
        **{key: entry.get(key) for key in ("shown", "largest")},
        **({"evenly": True} if entry.get("evenly") else {}),
    }


def for_origin(about: dict[str, Any], simulated: bool) -> dict[str, Any]:
    """A `caption` with its text for simulated data, or else that for flight data.

    That text follows the departures, or the caption if there are none.
    A column marked `flight_only` is not shown for simulated data.
    """
    chosen = {key: value for key, value in about.items() if key not in BY_ORIGIN.values()}
    key = "departures" if about["departures"] else "caption"
    chosen[key] = f"{about[key]} {about.get(BY_ORIGIN[simulated], '')}".strip()
    if simulated and about.get("columns"):
        chosen["columns"] = {
            name: each for name, each in about["columns"].items() if not (each or {}).get("flight_only")
        }
    return chosen


def output_names(root: Path, kind: str, study: str, name: str) -> list[str]:
    """A figure's or table's files, from the results folder. The record comes last."""
    caption(root, kind, study, name)
    entry = read_captions(root, study)[kind][name]
    suffixes = ("png", "pdf", entry.get("data", "csv")) if kind == "figures" else ("csv", "md")
    return [f"{kind}/{study}/{name}.{suffix}" for suffix in (*suffixes, "json")]
