"""The ways in which the comparison corrects its granule."""

from dataclasses import replace
from pathlib import Path

from airsmodis.correction.options import LEARN, Options

UNCORRECTED, LEARNED, DEFAULTS = "none", "multiband, learned PSFs", "the command's defaults"
MULTIBAND, EQUATION_2 = "multiband, line-of-sight geometry", "paper, line-of-sight geometry"
# With the simulator's mismeasured tophats: the method, and whether it takes them as they are.
MISMEASURED = {
    "paper, mismeasured PSFs": ("paper", True),
    "multiband, mismeasured PSFs": ("multiband", True),
    "multiband, mismeasured PSFs refined": ("multiband", False),
}


def label(variant: str) -> str:
    """A variant's name as figures and tables print it."""
    words = {UNCORRECTED: "L1B", DEFAULTS: "equation 2, the command's defaults"}.get(variant, variant)
    words = words.replace("paper,", "equation 2,").replace("line-of-sight geometry", "line of sight")
    return words.replace("paper geometry", "the paper's geometry")


def variants(
    options: Options, learned_tophats: Path | None = None, mismeasured: Path | None = None
) -> dict[str, Options]:
    """By name. The first gives the footprints on which all are measured.

    `learned_tophats` come from other granules. Given PSFs are not refined, since they would then have
    been learned from the granule that evaluates them. Only `mismeasured` tophats are also tried refined.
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
    ways |= {LEARNED: learned, DEFAULTS: Options()}
    if mismeasured:
        for name, (method, as_given) in MISMEASURED.items():
            ways[name] = replace(learned, method=method, psf=mismeasured, psf_as_given=as_given)
    return ways
