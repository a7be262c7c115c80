"""The plan of the study of channel boresights."""

from dataclasses import dataclass
from typing import Any

from airsmodis.studies.planning.layout import Layout, Reading, Study
from airsmodis.studies.planning.psfs import psf_settings


@dataclass(frozen=True, kw_only=True)
class Boresight(Study):
    alignment: str
    images: str
    pair: str
    day_granules: list[str]
    psfs: dict[str, Any]


def plan(run: Layout) -> Boresight:
    settings = run.settings["boresight"]
    images, pair = run.summary("boresight/images"), run.summary("boresight/pair")
    granules = list(dict.fromkeys(granule for day in settings["days"] for granule in day["granules"]))
    return Boresight(
        reads=[Reading([settings["granule"]], product=images), Reading(granules, modis=False, product=pair)],
        outputs=run.captioned("boresight"),
        alignment=run.summary("boresight", "alignment"),
        images=images,
        pair=pair,
        day_granules=granules,
        psfs=psf_settings(run, tophat_file=True),
    )
