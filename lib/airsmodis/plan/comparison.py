"""The plan of the comparison of methods."""

from dataclasses import dataclass

from airsmodis.plan.layout import Layout, Reading, Study


@dataclass(frozen=True, kw_only=True)
class Comparison(Study):
    granule: str
    summary: str


def plan(run: Layout) -> Comparison:
    granule, summary = run.settings["comparison"]["granule"], run.summary("comparison")
    return Comparison(
        reads=[Reading([granule], product=summary)],
        outputs=run.captioned("comparison"),
        granule=granule,
        summary=summary,
    )
