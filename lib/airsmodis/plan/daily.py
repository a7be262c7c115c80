"""The plan of the daily study."""

from dataclasses import dataclass

from airsmodis.plan.layout import Layout, Reading, Study
from airsmodis.plan.training import training_files


@dataclass(frozen=True, kw_only=True)
class Daily(Study):
    granules: list[str]
    summary: str
    training: list[str]


def plan(run: Layout) -> Daily:
    granules, summary = run.settings["daily"]["day"]["granules"], run.summary("daily")
    return Daily(
        reads=[Reading(granules, l1c=True, product=summary)],
        outputs=run.captioned("daily"),
        granules=granules,
        summary=summary,
        training=training_files(run, "daily"),
    )
