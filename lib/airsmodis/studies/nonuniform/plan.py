"""The plan of the study of nonuniform scenes."""

from dataclasses import dataclass
from typing import Any

from airsmodis.studies.planning.layout import Layout, Reading, Study
from airsmodis.studies.planning.psfs import psf_settings
from airsmodis.studies.planning.training import training_files


@dataclass(frozen=True, kw_only=True)
class Nonuniform(Study):
    training: list[str]
    psfs: dict[str, Any]


def plan(run: Layout) -> Nonuniform:
    settings = run.settings["nonuniform"]
    return Nonuniform(
        reads=[Reading([settings["ascending"], settings["descending"]], l1c=True)],
        outputs=run.captioned("nonuniform"),
        training=training_files(run, "nonuniform"),
        psfs=psf_settings(run, tophat_file=True),
    )
