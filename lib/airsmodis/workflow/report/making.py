"""How a figure or table was made, from its provenance record, as a few lines that people can read."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from airsmodis.workflow.provenance.ledger import Record

MOST_NAMED = 4
LISTED_ONCE = ("simulation",)  # settings that are long, and stand at the end of the report


def _some(names: Sequence[Any]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(map(str, names[:MOST_NAMED])) + (f" and {more} more" if more > 0 else "")


def _leaves(value: Any, name: str = "") -> Iterator[tuple[str, str]]:
    """Each setting that has a value, by its path."""
    if isinstance(value, Mapping):
        for key, inner in value.items():
            if key not in LISTED_ONCE:
                yield from _leaves(inner, name if key == "options" else f"{name} {key}".strip())
    elif isinstance(value, list):
        if value:
            yield name, _some([" ".join(text for _, text in _leaves(item)) for item in value])
    elif value not in (None, ""):
        yield name, ("yes" if value else "no") if isinstance(value, bool) else str(value)


def how_made(record: Record) -> dict[str, str]:
    """A setting is given only if all the jobs of its rule share it."""
    steps = [record, *record["chain"].values()]
    rules: dict[str, dict[str, str]] = {}
    for step in steps:
        own = dict(_leaves(step["settings"]))
        rules[step["rule"]] = {
            name: text for name, text in rules.get(step["rule"], own).items() if own.get(name) == text
        }
    settings = dict.fromkeys(f"{name}: {text}" for shared in rules.values() for name, text in shared.items())
    entries = [entry for step in steps for entry in step["inputs"]]
    sources = {
        Path(entry["path"]).name for entry in entries if not entry["step"] or entry["path"].endswith(".hdf")
    }
    lines = {
        "Script": record["script"],
        "From the rules": ", ".join(list(rules)[1:]),
        "Settings": "; ".join(settings),
        "Granules": _some(record["granules"]),
        "Source files": _some(sorted(sources)),
    }
    return {name: text for name, text in lines.items() if text}
