"""The plan of the study of uniform scenes."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from airsmodis.archive import ancillary as pinned
from airsmodis.errors import InputError
from airsmodis.instrument.timing import AIRS_GRANULES_PER_DAY
from airsmodis.studies.planning.ancillary import ancillary, given_ancillary
from airsmodis.studies.planning.layout import Layout, Reading, Study
from airsmodis.studies.uniform import survey_slices
from airsmodis.studies.uniform.dates import PAPER_DAYS, shown_days
from airsmodis.studies.uniform.record.sampling import sampled_granules, spread_granules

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
    record: str  # the mission record's statistics
    record_summaries: dict[str, list[str]]  # by date
    sampled: dict[str, list[str]]  # in a simulated run, the granules of each sampled date
    shown_days: list[str]
    injected: dict[str, dict] | None  # what a simulated run puts in for the study to find


class FromTables(NamedTuple):
    """Tobin's corrections from the instruments' own tables. All is empty if the run lacks those."""

    days: list[str]
    inputs: dict[str, str | list[str]]
    outputs: list[str]


def plan(run: Layout) -> Uniform:
    settings = run.settings["uniform"]
    sampled = sampled_granules(**settings["sampling"]) if "sampling" in settings else {}
    granules: dict[str, set[str]] = {}
    for each in settings.get("days") or _default_days(sampled):
        granules.setdefault(each["date"], set()).update(each["granules"])
    summary, day = run.summary("uniform"), f"{run.results}/statistics/uniform/{{date}}.nc"
    names = {date: sorted(some) for date, some in granules.items()}
    surveys = {each["date"]: each["every_scans"] for each in settings["survey"] if run.simulated}
    for date in surveys:
        if date not in names:
            raise InputError(f"uniform.survey: {date} is not among uniform.days. Add it there, or remove it.")
        names[date] += [
            name for part in range(1, survey_slices.PARTS + 1) for name in survey_slices.names(date, part)
        ]
    read = [*granules.values(), *([] if run.simulated else sampled.values())]
    if run.simulated and sampled:  # the simulated instruments age on the sampled days alone
        recorded = {date: [f"{date}.{survey_slices.MARK}"] for date in sampled}
    else:
        recorded = {
            date: sorted({*names.get(date, ()), *sampled.get(date, ())}) for date in sorted(names | sampled)
        }

    def summaries(days: dict[str, list[str]]) -> dict[str, list[str]]:
        return {date: [summary.format(granule=granule) for granule in some] for date, some in days.items()}

    faults = run.settings["simulation"]["faults"]
    return Uniform(
        reads=[Reading(sorted(some), product=summary) for some in read],
        outputs=run.captioned("uniform", without=FROM_TABLES),
        summary=summary,
        summaries=summaries(names),
        surveys=surveys,
        survey_part=[summary.format(granule=name) for name in survey_slices.names("{date}", "{part}")],
        day=day,
        days=[day.format(date=date) for date in sorted(granules)],
        record=f"{run.results}/statistics/uniform_record.nc",
        record_summaries=summaries(recorded),
        sampled=sampled if run.simulated else {},
        shown_days=[day.format(date=date) for date in shown_days(list(granules))],
        injected={name: faults[name] for name in INJECTED} if run.simulated else None,
    )


def _default_days(sampled: dict[str, list[str]]) -> list[dict[str, Any]]:
    """The first and last sampled days; without a sampling plan, the paper's."""
    if sampled:
        return [{"date": date, "granules": sampled[date]} for date in (min(sampled), max(sampled))]
    return [{"date": date, "granules": spread_granules(date, AIRS_GRANULES_PER_DAY)} for date in PAPER_DAYS]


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
