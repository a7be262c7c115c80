"""The plan of the study of scan-mirror polarization."""

from dataclasses import dataclass

from airsmodis.errors import InputError
from airsmodis.studies.planning.layout import Layout, Reading, Study
from airsmodis.studies.polarization.sample import sampled_granules


@dataclass(frozen=True, kw_only=True)
class Polarization(Study):
    space_views: str  # of one granule
    roll_views: str  # likewise
    views: list[str]  # all that the fit reads, beside a user's table
    rolls: list[str]  # all that the roll test reads, beside a user's table
    truth: list[str]  # one file if the views are simulated; else none
    simulated_rolls: str
    summaries: dict[str, str]


def plan(run: Layout) -> Polarization:
    """The space views come from the user's table, from one simulated batch, or from the sample's granules."""
    settings, roll = run.settings["polarization"], run.settings["polarization"]["roll"]
    space_views, roll_views = run.summary("polarization/space_views"), run.summary("polarization/rolls")
    simulated_rolls = run.summary("polarization", "simulated_rolls")
    reads = [Reading(roll["granules"], modis=False, product=roll_views)]
    rolls = [roll_views.format(granule=granule) for granule in roll["granules"]]
    views: list[str] = []
    truth: list[str] = []
    if not settings.get("table"):
        granules = sampled_granules(settings, "one_day", "thirty_days")
        if run.simulated:
            views = [run.summary("polarization", f"simulated_{name}") for name in ("granules", "daily_means")]
            truth = [run.summary("polarization", "simulated_truth")]
            if not rolls and not roll.get("table"):
                rolls = [simulated_rolls]
        else:
            views = [space_views.format(granule=granule) for granule in granules]
            reads.append(Reading(granules, modis=False, product=space_views))
    if any(reading.granules for reading in reads) and run.lookups.airs_version() != "5":
        raise InputError(
            "polarization: AIRS Level 1B version 8 has no space views that airsmodis can read. Set "
            "archive.airs_version to 5, or give polarization.table and no roll granules."
        )
    return Polarization(
        reads=reads,
        outputs=run.captioned("polarization", without=() if truth else ("closure",)),
        space_views=space_views,
        roll_views=roll_views,
        views=views,
        rolls=rolls,
        truth=truth,
        simulated_rolls=simulated_rolls,
        summaries={name: run.summary("polarization", name) for name in ("series", "fits", "roll", "budget")},
    )
