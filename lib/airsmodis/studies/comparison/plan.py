"""The plan of the comparison of methods."""

from dataclasses import dataclass

from airsmodis.studies.planning.ancillary import simulated_tables
from airsmodis.studies.planning.layout import Layout, Reading, Study


@dataclass(frozen=True, kw_only=True)
class Comparison(Study):
    granule: str
    summary: str
    learns_elsewhere: bool  # the run pools tophats, and not from this granule
    mismeasured: list[str]  # the simulator's mismeasured tophats; none for flight data


def plan(run: Layout) -> Comparison:
    granule, summary = run.settings["comparison"]["granule"], run.summary("comparison")
    learn_from = run.settings["correction"].get("learn_from", [])
    return Comparison(
        reads=[Reading([granule], product=summary)],
        outputs=run.captioned("comparison", without=() if run.simulated else ("fig04_mismeasured_psfs",)),
        granule=granule,
        summary=summary,
        learns_elsewhere=bool(learn_from) and granule not in learn_from,
        mismeasured=[simulated_tables(run)["preflight_tophats"]] if run.simulated else [],
    )
