"""How a figure or table was made, from its provenance record, as a few lines that people can read."""

from collections.abc import Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

from airsmodis.workflow.provenance.ledger import Record

MOST_NAMED = 4
UNLISTED = ("simulation", "scans", "needed")  # long, and given in the coverage table or at the report's end


def _some(names: Sequence[Any]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(map(str, names[:MOST_NAMED])) + (f" and {more} more" if more > 0 else "")


def _leaves(value: Any, name: str = "") -> Iterator[tuple[str, str]]:
    """Each setting that has a value, by its dotted path."""
    if isinstance(value, Mapping):
        for key, inner in value.items():
            if key not in UNLISTED:
                yield from _leaves(inner, name if key in ("options", "psfs") else f"{name}.{key}".lstrip("."))
    elif isinstance(value, list):
        if value:
            yield name, _some([" ".join(text for _, text in _leaves(item)) for item in value])
    elif value not in (None, ""):
        yield name, ("yes" if value else "no") if isinstance(value, bool) else str(value)


def steps_in_order(record: Record) -> dict[str, str]:
    """Each rule after those that it reads from, with the settings that all of its jobs share."""
    chain = record["chain"]
    sources = {key: [each["step"] for each in step["inputs"] if each["step"]] for key, step in chain.items()}
    depth: dict[str, int] = {}
    for key in TopologicalSorter(sources).static_order():
        depth[key] = 1 + max((depth[source] for source in sources.get(key, ())), default=0)
    jobs: dict[str, list[dict[str, str]]] = {}
    for step in [
        *(chain[key] for key in sorted(chain, key=lambda key: (depth[key], chain[key]["rule"]))),
        record,
    ]:
        jobs[step["rule"]] = [*jobs.pop(step["rule"], []), dict(_leaves(step["settings"]))]
    return {
        rule + f" ({len(settings)} jobs)" * (len(settings) > 1): "; ".join(
            f"{name} = {text}"
            for name, text in settings[0].items()
            if all(other.get(name) == text for other in settings)
        )
        for rule, settings in jobs.items()
    }


def sources_of(record: Record) -> dict[str, str]:
    entries = [entry for step in (record, *record["chain"].values()) for entry in step["inputs"]]
    files = {Path(each["path"]).name for each in entries if not each["step"] or each["path"].endswith(".hdf")}
    lines = {"Granules read from files": _some(record["granules"]), "Source files": _some(sorted(files))}
    return {name: text for name, text in lines.items() if text}
