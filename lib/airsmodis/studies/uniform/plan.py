"""The plan of the study of uniform scenes."""

from dataclasses import dataclass
from typing import NamedTuple

from airsmodis.archive import ancillary as pinned
from airsmodis.errors import InputError
from airsmodis.studies.planning.ancillary import ancillary, given_ancillary
from airsmodis.studies.planning.layout import Layout, Reading, Study
from airsmodis.studies.uniform import survey_slices
from airsmodis.studies.uniform.dates import PAPER_DAYS, shown_days

FROM_TABLES = ("convolution_corrections", "fig02_corrections_from_tables")  # a table and a figure
INJECTED = ("modis_shifts", "scan_angle_bias")
SURVEY_SETTINGS = ("seed", "scene", "faults", "channel_epochs")  # of the simulator
SPECTRAL_TABLES = ("modis_responses", "monochromatic", "airs_spectra", "airs_responses")


@dataclass(frozen=True, kw_only=True)
class Uniform(Study):
    summary: str
    summaries: dict[str, list[str]]  # by date
    surveys: dict[str, int]  # by date: one scan in so many
    survey_part: list[str]  # the summaries of one {date} and {part}
    day: str  # a day's statistics
    days: list[str]
    shown_days: list[str]
    injected: dict[str, dict] | None  # what a simulated run puts in for the study to find


class FromTables(NamedTuple):
    """Tobin's corrections from the instruments' own tables. All is empty if the run lacks those."""

    days: list[str]
    inputs: dict[str, str | list[str]]
    outputs: list[str]


def plan(run: Layout) -> Uniform:
    granules: dict[str, set[str]] = {}
    for each in run.settings["uniform"]["days"]:
        granules.setdefault(each["date"], set()).update(each["granules"])
    summary, day = run.summary("uniform"), f"{run.results}/statistics/uniform/{{date}}.nc"
    names = {date: sorted(some) for date, some in granules.items()}
    surveys = {
        each["date"]: each["every_scans"] for each in run.settings["uniform"]["survey"] if run.simulated
    }
    for date in surveys:
        if date not in names:
            raise InputError(f"uniform.survey: {date} is not among uniform.days. Add it there, or remove it.")
        names[date] += [
            name for part in range(1, survey_slices.PARTS + 1) for name in survey_slices.names(date, part)
        ]
    faults = run.settings["simulation"]["faults"]
    return Uniform(
        reads=[Reading(sorted(some), product=summary) for some in granules.values()],
        outputs=run.captioned("uniform", without=FROM_TABLES),
        summary=summary,
        summaries={
            date: [summary.format(granule=granule) for granule in some] for date, some in names.items()
        },
        surveys=surveys,
        survey_part=[summary.format(granule=name) for name in survey_slices.names("{date}", "{part}")],
        day=day,
        days=[day.format(date=date) for date in sorted(granules)],
        shown_days=[day.format(date=date) for date in shown_days(list(granules))],
        injected={name: faults[name] for name in INJECTED} if run.simulated else None,
    )


def channel_set(run: Layout, date: str) -> str:
    """The channel properties of a date. Of the pinned ones, the paper's epoch has a version of its own."""
    path, folder = str(ancillary(run, "channel_properties", date)), f"{run.results}/ancillary"
    is_papers = path == f"{folder}/{pinned.PROPERTIES}" and date < pinned.CHANNEL_SET_ENDS
    return f"{folder}/{pinned.CHANNEL_SET}" if is_papers else path


def from_tables(run: Layout) -> FromTables:
    """Any run with the study has the tables, unless it is simulated; any other, only if it is given them.

    A local run that lists its own epochs downloads no others.
    """
    downloads = not run.simulated and "uniform" in run.settings
    find = ancillary if downloads else given_ancillary
    tables = {name: find(run, name) or [] for name in SPECTRAL_TABLES}
    downloads &= not (run.settings["source"] == "local" and run.settings["ancillary"]["epochs"])
    sets = {
        day: channel_set(run, day) if downloads else given_ancillary(run, "channel_properties", day)
        for day in PAPER_DAYS
    }
    if not (tables["modis_responses"] and tables["monochromatic"] and any(sets.values())):
        return FromTables([], {}, [])
    days = [day for day in sets if sets[day]]
    others = run.captioned("uniform", without=FROM_TABLES)
    files = [path for path in run.captioned("uniform") if path not in others]
    return FromTables(days, {"properties": [sets[day] for day in days], **tables}, files)
