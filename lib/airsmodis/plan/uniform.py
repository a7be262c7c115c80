"""The plan of the study of uniform scenes."""

from dataclasses import dataclass

from airsmodis.plan.layout import Layout, Reading, Study
from airsmodis.studies.uniform.dates import shown_days


@dataclass(frozen=True, kw_only=True)
class Uniform(Study):
    summary: str
    summaries: dict[str, list[str]]  # by date
    day: str  # a day's statistics
    days: list[str]
    shown_days: list[str]


def plan(run: Layout) -> Uniform:
    granules: dict[str, set[str]] = {}
    for each in run.settings["uniform"]["days"]:
        granules.setdefault(each["date"], set()).update(each["granules"])
    summary, day = run.summary("uniform"), f"{run.results}/statistics/uniform/{{date}}.nc"
    return Uniform(
        reads=[Reading(sorted(some), product=summary) for some in granules.values()],
        outputs=run.captioned("uniform"),
        summary=summary,
        summaries={
            date: [summary.format(granule=granule) for granule in sorted(some)]
            for date, some in granules.items()
        },
        day=day,
        days=[day.format(date=date) for date in sorted(granules)],
        shown_days=[day.format(date=date) for date in shown_days(list(granules))],
    )
