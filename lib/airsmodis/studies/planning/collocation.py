"""The plan of the collocation, which stands apart from the correction and from every study."""

from dataclasses import dataclass
from typing import Any

from airsmodis.errors import InputError
from airsmodis.studies.planning.correction import listed_or_all, psf_memory_mb
from airsmodis.studies.planning.layout import Layout, Reading, Study


@dataclass(frozen=True, kw_only=True)
class Collocation(Study):
    collocated: str  # a granule's file
    options: dict[str, Any]  # the arguments of `airsmodis.collocate` but its files
    psf_file: str | list[str]  # as a rule's input: an empty list if there is none
    psf_mb: int  # what a job needs for that file


def plan(run: Layout) -> Collocation:
    options = dict(run.settings.get("collocation", {}))
    granules = listed_or_all(run, options.pop("granules", []), "collocation.granules")
    psf, collocated = options.pop("psf", None), f"{run.results}/collocated/{{granule}}.nc"
    if psf and run.lookups.size(psf) is None:
        raise InputError(f"collocation.psf: there is no file {psf!r}. Give one, or leave the key out.")
    return Collocation(
        reads=[Reading(granules, product=collocated)],
        outputs=[collocated.replace("{granule}", granule) for granule in granules],
        collocated=collocated,
        options=options,
        psf_file=psf or [],
        psf_mb=psf_memory_mb(run, psf) if psf else 0,
    )
