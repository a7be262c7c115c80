"""The ways in which the comparison corrects its granule."""

from dataclasses import replace
from pathlib import Path

from airsmodis.correction.options import LEARN, Options

UNCORRECTED, LEARNED, DEFAULTS = "none", "multiband, learned PSFs", "the command's defaults"
MULTIBAND = "multiband, line-of-sight geometry"


def variants(options: Options, learned_tophats: Path | None = None) -> dict[str, Options]:
    """By name. The first gives the footprints on which all are measured.

    `learned_tophats` come from other granules. Given PSFs are not refined, since they would then have
    been learned from the granule that scores them.
    """
    ways = {
        f"{method}, {geometry} geometry": replace(
            options, method=method, geometry=geometry, psf_as_given=options.psf != LEARN
        )
        for method in ("multiband", "paper")
        for geometry in ("line-of-sight", "paper")
    }
    learned = Options(
        method="multiband",
        psf=learned_tophats or LEARN,
        psf_as_given=learned_tophats is not None,
        channel_properties=options.channel_properties,
        pointing=options.pointing,
    )
    return ways | {LEARNED: learned, DEFAULTS: Options()}
