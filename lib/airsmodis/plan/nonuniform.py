"""The plan of the study of nonuniform scenes."""

from dataclasses import dataclass

from airsmodis.plan.layout import Layout, Reading, Study
from airsmodis.plan.training import training_files


@dataclass(frozen=True, kw_only=True)
class Nonuniform(Study):
    training: list[str]


def plan(run: Layout) -> Nonuniform:
    settings = run.settings["nonuniform"]
    return Nonuniform(
        reads=[Reading([settings["ascending"], settings["descending"]], l1c=True)],
        outputs=run.captioned("nonuniform"),
        training=training_files(run, "nonuniform"),
    )
