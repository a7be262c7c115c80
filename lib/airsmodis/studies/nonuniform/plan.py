"""The plan of the study of nonuniform scenes."""

from dataclasses import dataclass
from typing import Any

from airsmodis.studies.planning.ancillary import simulated_tables
from airsmodis.studies.planning.layout import Layout, Reading, Study
from airsmodis.studies.planning.psfs import psf_settings
from airsmodis.studies.planning.training import training_files


@dataclass(frozen=True, kw_only=True)
class Nonuniform(Study):
    training: list[str]
    psfs: dict[str, Any]
    true_tophats: list[str]  # one file in a simulated run; else none
    other_geometry: str  # the one that the run does not use


def plan(run: Layout) -> Nonuniform:
    settings = run.settings["nonuniform"]
    return Nonuniform(
        reads=[Reading([settings["ascending"], settings["descending"]], l1c=True)],
        outputs=run.captioned("nonuniform"),
        training=training_files(run, "nonuniform"),
        psfs=psf_settings(run, tophat_file=True),
        true_tophats=[simulated_tables(run)["tophats"]] if run.simulated else [],
        other_geometry="line-of-sight" if run.settings["correction"]["geometry"] == "paper" else "paper",
    )
