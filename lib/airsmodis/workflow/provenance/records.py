"""The provenance record that stands beside each figure and table."""

from pathlib import Path

from airsmodis.workflow.provenance.captions import caption, for_origin
from airsmodis.workflow.provenance.job import Job
from airsmodis.workflow.provenance.ledger import FORMAT_VERSION, Record, sha256_of, write_json


def find_outputs(job: Job, kind: str, name: str) -> tuple[Record, dict[str, Path]]:
    """The caption of one of the job's figures or tables, and its files by suffix."""
    paths = map(Path, job.snakemake.output)
    files = {path.suffix[1:]: path for path in paths if path.stem == name and path.parts[-3:-2] == (kind,)}
    if "json" not in files:
        raise KeyError(f"rule {job.snakemake.rule} does not list {name} among its {kind}")
    return for_origin(caption(job.root, kind, files["json"].parent.name, name), job.simulated), files


def _brief(entry: Record) -> Record:
    return {name: entry[name] for name in ("path", "sha256", "step")}


def write_record(job: Job, about: Record, files: dict[str, Path]) -> None:
    """Write the record of files already saved: the job, and every job behind it down to the sources."""
    steps = dict(job.ledger.upstream(job.inputs))
    chain = {
        identity: {
            **{name: step[name] for name in ("rule", "wildcards", "script", "commit", "clean", "settings")},
            "inputs": [_brief(entry) for entry in step["inputs"]],
        }
        for identity, step in steps.items()
    }
    used = [entry["path"] for step in steps.values() for entry in step["inputs"]]
    used += [entry["path"] for entry in job.inputs]
    record = {
        "format_version": FORMAT_VERSION,
        **about,
        **job.describe(),
        "files": {path.name: sha256_of(path) for suffix, path in files.items() if suffix != "json"},
        "granules": sorted({path.split("/")[1] for path in used if path.startswith("granules/")}),
        "inputs": [_brief(entry) for entry in job.inputs],
        "chain": chain,
    }
    write_json(record, files["json"])
