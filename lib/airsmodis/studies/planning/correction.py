"""The plan of the spatial correction, which the studies that use corrected radiances share."""

from dataclasses import dataclass
from typing import Any

from airsmodis.correction.options import LEARN, MODEL
from airsmodis.errors import InputError
from airsmodis.studies.planning.ancillary import ancillary
from airsmodis.studies.planning.layout import Layout, Reading, Study

POOLED, SIMULATED = "pooled", "simulated"
PSF_KEYWORDS = (LEARN, POOLED, MODEL, SIMULATED)
MAX_TOPHAT_BYTES = 30e6  # 2378 x 39 x 39 in float64
IN_FLIGHT_MB = 1400
# The granules from which PSFs are pooled, if the settings name none to learn from or to keep.
CASE_KEYS = (("nonuniform", "ascending"), ("nonuniform", "descending"), ("boresight", "granule"),
             ("comparison", "granule"))  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Correction(Study):
    kept: dict[str, str]  # by granule: the corrected files that stay
    temporary: str  # the corrected file of any other granule
    storage: dict[
        str, Any
    ]  # the fields of `Storage`; empty if the files that stay are those that studies read
    stored: str  # a file that stays
    learn_from: list[str]
    options: dict[str, Any]  # the fields of `Options` but its files, which a job takes from its inputs
    psf: str  # the setting; "simulated preflight" if that means the simulator's mismeasured tophats
    psf_file: str | list[str]  # as a rule's input: an empty list if there is none
    psf_mb: int  # what a job needs beyond its own, if that file is large enough to hold in-flight PSFs
    tophats: str  # the tophats in use, as a file
    learned_tophats: str
    normal_equations: str
    worst_footprint: str

    def corrected(self, granule: str) -> str:
        """For a study to read: exact, and in netCDF."""
        stays = granule in self.kept and not self.storage
        return (self.stored if stays else self.temporary).format(granule=granule)

    def options_but(self, *names: str) -> dict[str, Any]:
        return {name: value for name, value in self.options.items() if name not in names}


def plan(run: Layout) -> Correction:
    settings, keyword = run.settings["correction"], _psf_keyword(run)
    l1b = settings["format"] == "l1b"
    suffix = ".nc" if not l1b else ".corrected.hdf" if run.lookups.airs_version() == "5" else ".corrected.nc"
    stored = f"{run.results}/corrected/{{granule}}{suffix}"
    kept = {granule: stored.replace("{granule}", granule) for granule in _granules_to_keep(run)}
    cases = [run.settings[study][key] for study, key in CASE_KEYS if key in run.settings.get(study, {})]
    learn_from = list(dict.fromkeys(settings.get("learn_from") or kept or cases))
    learned = f"{run.results}/psf/learned_tophats.nc"
    equations, worst_footprint = run.summary("psf_evidence"), run.summary("worst_footprint")

    mismeasured = keyword == SIMULATED and run.settings["simulation"]["given_tophats"] == "preflight"
    reads = [Reading(list(kept), product=worst_footprint)]
    outputs = [*kept.values(), *run.captioned("correction")] if kept else []
    if "learn_from" in settings:
        reads.append(Reading(learn_from, product=equations))
        outputs.append(learned)
    return Correction(
        reads=reads,
        outputs=outputs,
        kept=kept,
        temporary=f"{run.results}/work/corrected/{{granule}}.nc",
        storage={name: settings[name] for name in ("format", "compress") if l1b or settings["compress"]},
        stored=stored,
        learn_from=learn_from,
        options=_job_options(settings, keyword),
        psf="simulated preflight" if mismeasured else settings["psf"],
        psf_file=(
            ancillary(run, "tophats")
            if keyword == SIMULATED
            else {None: settings["psf"], POOLED: learned}.get(keyword, [])
        ),
        psf_mb=0 if keyword else psf_memory_mb(run, settings["psf"]),
        tophats=learned if keyword in (LEARN, POOLED) else f"{run.results}/psf/tophats.nc",
        learned_tophats=learned,
        normal_equations=equations,
        worst_footprint=worst_footprint,
    )


def psf_memory_mb(run: Layout, path: str) -> int:
    return IN_FLIGHT_MB if (run.lookups.size(path) or 0) > MAX_TOPHAT_BYTES else 0


def _granules_to_keep(run: Layout) -> list[str]:
    only_corrects = (
        run.settings["source"] == "local" and not run.studies and "collocation" not in run.settings
    )
    granules = run.settings["correction"].get("granules", "all" if only_corrects else [])
    return listed_or_all(run, granules, "correction.granules")


def listed_or_all(run: Layout, granules: str | list[str], key: str) -> list[str]:
    if granules != "all":
        return list(granules)
    if run.settings["source"] != "local":
        raise InputError(f"{key}: `all` needs `source: local`. List the granules instead.")
    if not (found := run.lookups.local_granules()):
        raise InputError("archive.folders: no AIRS L1B granule is there. Check the paths.")
    return found


def _psf_keyword(run: Layout) -> str | None:
    """One of PSF_KEYWORDS; None for the path of a file."""
    setting = run.settings["correction"]["psf"]
    keyword = setting.lower() if setting.lower() in PSF_KEYWORDS else None
    if keyword == SIMULATED and not run.simulated:
        raise InputError("correction.psf: `simulated` needs `source: simulated`. Use learn, model or a file.")
    if keyword is None and run.lookups.size(setting) is None:
        raise InputError(
            f"correction.psf: there is no file {setting!r}. Give one, or {', '.join(PSF_KEYWORDS)}."
        )
    return keyword


def _job_options(settings: dict[str, Any], keyword: str | None) -> dict[str, Any]:
    options = {name: settings[name] for name in ("method", "geometry", "pointing", "orientation")}
    if settings["psf_as_given"]:
        if keyword == LEARN:
            raise InputError(
                "correction.psf_as_given: `psf: learn` gives no PSFs. Set psf to pooled, model or a file."
            )
        options["psf_as_given"] = True
    if keyword in (LEARN, MODEL):
        return options | {"psf": keyword}
    if keyword == POOLED:  # learned in the right layout, whatever the setting
        return options | {"orientation": "as-given"}
    return options | {name: settings[name] for name in ("psf_variable", "psf_axes") if name in settings}
