"""The plan of the daily study."""

from dataclasses import dataclass
from typing import Any

from airsmodis.errors import InputError
from airsmodis.studies.planning.layout import Layout, Reading, Study
from airsmodis.studies.planning.psfs import psf_settings
from airsmodis.studies.planning.training import training_files


@dataclass(frozen=True, kw_only=True)
class Daily(Study):
    granules: list[str]
    summary: str
    training: list[str]
    psfs: dict[str, Any]
    example: list[str]  # the nonuniform study's examples, if the spectra are drawn from them


def plan(run: Layout) -> Daily:
    granules, summary = run.settings["daily"]["day"]["granules"], run.summary("daily")
    borrowed = run.settings["daily"]["example"] == "nonuniform"
    if borrowed and "nonuniform" not in run.settings:
        raise InputError("daily.example: `nonuniform` needs a `nonuniform` section. Add one, or use `day`.")
    return Daily(
        reads=[Reading(granules, l1c=True, product=summary)],
        outputs=run.captioned("daily"),
        granules=granules,
        summary=summary,
        training=training_files(run, "daily"),
        psfs=psf_settings(run, tophat_file=False),
        example=[run.summary("nonuniform", "ascending")] if borrowed else [],
    )
