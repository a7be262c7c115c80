"""A run's settings, from its config files and `--config` overrides."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from airsmodis.errors import InputError
from airsmodis.workflow.settings.reading import read_yaml
from airsmodis.workflow.settings.schema import conform, read_schema
from airsmodis.workflow.settings.suggest import fold

DEMO_CONFIG = Path("config", "config.yaml")
DEMO_RUN = "demo"
# Snakemake parses a --configfile itself before the workflow starts, and stops at UTF-16 or at an
# impossible date. A file named by `--config configfile=FILE` is read here alone.
FILE_OVERRIDE = "configfile"


def config_files(
    root: Path, given: Sequence[str | Path], overrides: Mapping[str, Any], demo: bool = True
) -> list[Path]:
    """The files named by the user, or else (if `demo`) the demo's, which never lies beneath the user's."""
    named = [*given, *([str(overrides[FILE_OVERRIDE])] if overrides.get(FILE_OVERRIDE) else [])]
    return [Path(path).absolute() for path in named] or [root / DEMO_CONFIG] * demo


def merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    spellings = {fold(name): name for name in base}
    for typed, value in changes.items():
        name = spellings.get(fold(typed), typed)
        nested = isinstance(value, Mapping) and isinstance(merged.get(name), Mapping)
        merged[name] = merge(merged[name], value) if nested else value
    return merged


def load_config(root: Path, files: Sequence[Path], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Later files override earlier ones. The result holds only JSON's types."""
    changes = {name: value for name, value in overrides.items() if name != FILE_OVERRIDE}
    settings: dict[str, Any] = {}
    for layer in [*map(read_yaml, files), changes]:
        settings = merge(settings, layer)
    if not any(fold(name) == "run" and value is not None for name, value in settings.items()):
        settings = merge(settings, {"run": _run_name(files[-1].stem if files else "")})
    schema = read_schema(root)
    try:
        return conform(settings, schema)
    except InputError as error:
        origin = ", ".join([*map(str, files), *(["--config" if files else "the config"] if changes else [])])
        raise InputError(f"{error} (in {origin})") from None


def _run_name(stem: str) -> str:
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", stem).strip("-_")[:64]
    return name if name.lower() not in ("", DEMO_RUN) else "custom"
