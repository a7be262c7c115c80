"""The plan of the study of uniform scenes."""

from dataclasses import dataclass

from airsmodis.archive import ancillary as pinned
from airsmodis.plan.ancillary import ancillary, given_ancillary
from airsmodis.plan.layout import Layout, Reading, Study
from airsmodis.studies.uniform.dates import PAPER_DAYS, shown_days

FROM_TABLES = ("convolution_corrections", "fig02_corrections_from_tables")  # outputs that need no granule
INJECTED = ("modis_shifts", "scan_angle_bias")
SPECTRAL_TABLES = ("modis_responses", "monochromatic", "airs_spectra", "airs_responses")


@dataclass(frozen=True, kw_only=True)
class Uniform(Study):
    summary: str
    summaries: dict[str, list[str]]  # by date
    day: str  # a day's statistics
    days: list[str]
    shown_days: list[str]
    real_tables: dict[str, str | list[str]]  # as `real_tables` gives them
    real_days: list[str]
    injected: dict[str, dict] | None  # what a simulated run puts in for the study to find


def plan(run: Layout) -> Uniform:
    granules: dict[str, set[str]] = {}
    for each in run.settings["uniform"]["days"]:
        granules.setdefault(each["date"], set()).update(each["granules"])
    summary, day = run.summary("uniform"), f"{run.results}/statistics/uniform/{{date}}.nc"
    faults = run.settings["simulation"]["faults"]
    real_days, tables = real_tables(run)
    return Uniform(
        reads=[Reading(sorted(some), product=summary) for some in granules.values()],
        outputs=run.captioned("uniform", without=() if real_days else FROM_TABLES),
        summary=summary,
        summaries={
            date: [summary.format(granule=granule) for granule in sorted(some)]
            for date, some in granules.items()
        },
        day=day,
        days=[day.format(date=date) for date in sorted(granules)],
        shown_days=[day.format(date=date) for date in shown_days(list(granules))],
        real_tables=tables,
        real_days=real_days,
        injected={name: faults[name] for name in INJECTED} if run.simulated else None,
    )


def channel_set(run: Layout, date: str) -> str:
    """The channel properties of a date. Of the pinned ones, the paper's epoch has a version of its own."""
    path, folder = str(ancillary(run, "channel_properties", date)), f"{run.results}/ancillary"
    is_papers = path == f"{folder}/{pinned.PROPERTIES}" and date < pinned.CHANNEL_SET_ENDS
    return f"{folder}/{pinned.CHANNEL_SET}" if is_papers else path


def real_tables(run: Layout) -> tuple[list[str], dict[str, str | list[str]]]:
    """The paper's days for which the run has the instruments' own tables; and those tables, by name.

    A simulated run downloads none. Nor does a local one download an epoch, if it lists its own.
    """
    find = given_ancillary if run.simulated else ancillary
    tables = {name: find(run, name) or [] for name in SPECTRAL_TABLES}
    given_only = run.simulated or (run.settings["source"] == "local" and run.settings["ancillary"]["epochs"])
    days = [day for day in PAPER_DAYS if not given_only or given_ancillary(run, "channel_properties", day)]
    if not (tables["modis_responses"] and tables["monochromatic"]):
        days = []
    sets = [given_ancillary(run, "channel_properties", day) or channel_set(run, day) for day in days]
    return days, {"properties": sets, **tables}
