"""What the rules that find and fetch granules must look up, and what is done before the first of them."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

from airsmodis.archive.nasa.lists import LISTS, read_list
from airsmodis.archive.nasa.pinned import mend_pinned
from airsmodis.archive.selection import Request
from airsmodis.archive.times import are_consecutive
from airsmodis.errors import InputError
from airsmodis.formats.names import AIRS_VERSIONS, COLLECTIONS, L1C, RADIANCE
from airsmodis.workflow.running import internals
from airsmodis.workflow.running.internals import PendingJobs, SnakemakeJob
from airsmodis.workflow.running.ordering import streaming_order
from airsmodis.workflow.running.repeats import damaged_outputs, unfetched_granules
from airsmodis.workflow.running.run import Run, logger, plain_errors, unless_snakemake_changed

MOST_SHOWN = 10


class Granules:
    def __init__(self, run: Run) -> None:
        self.run, self.source, self.archive = run, run.settings["source"], run.settings["archive"]
        self.kept = run.plan.kept_granules()
        self._prepared = False
        with unless_snakemake_changed("damaged outputs and failed downloads are not tried again"):
            internals.force_files(run.workflow, self._to_repeat)
        if run.is_module:
            with unless_snakemake_changed("call this module's `onstart()` from yours to bound the disk"):
                internals.start_with(run.workflow, self.prepare)

    @plain_errors()
    def local_files(self, wildcards: Any) -> dict[str, list[int]]:
        """For `params`: the local files that a granule may use, each with its size and time."""
        paths = self.run.catalogue().files_near(wildcards.granule)
        return {str(path): _stamp(path) for path in paths}

    @cached_property
    @plain_errors()
    def unused(self) -> list[str]:
        """For `params`: what lies in archive.folders and may hold a needed granule, but cannot be used."""
        if self.source == "simulated":
            return []
        return list(map(str, self.run.catalogue().unused.needed_by(self.run.plan.needs)))

    @plain_errors()
    def wanted(self, wildcards: Any) -> dict[str, Any]:
        """For `params`. What was once listed stays wanted, so that dropping a study downloads nothing."""
        needed, lists = self.run.plan.files_of(wildcards.granule), Path(self.run.results, LISTS)
        listed = read_list(lists, wildcards.granule).files if self.source == "nasa" else {}
        modis = needed["modis"] or any(under.startswith(RADIANCE) for under in listed)
        return self._with_versions({"modis": modis, "l1c": needed["l1c"] or L1C in listed})

    @plain_errors()
    def needed(self) -> dict[str, dict[str, Any]]:
        """For `params`: the files of every granule that the studies read."""
        return {
            granule: self._with_versions(files) for granule, files in self.run.plan.needed_files().items()
        }

    def _with_versions(self, files: dict[str, Any]) -> dict[str, Any]:
        """Each is named only where it makes a difference, since a changed param fetches the granule again."""
        if files["modis"] and self.collection != COLLECTIONS[0]:
            files = files | {"collection": self.collection}
        if self.run.airs_version != AIRS_VERSIONS[0]:
            files = files | {"airs_version": self.run.airs_version}
        return files

    @cached_property
    def collection(self) -> str:
        """The one MODIS collection of the whole run."""
        if given := self.archive.get("modis_collection"):
            return str(given)
        if self.source != "local":
            return COLLECTIONS[0]
        granules = (granule for granule, need in self.run.plan.needs.items() if need.modis)
        return self.run.catalogue().commonest_collection(granules)

    @plain_errors()
    def _to_repeat(self) -> list[str]:
        run = self.run
        files = damaged_outputs(run.results)
        for path in files:
            logger.warning(f"airsmodis: warning: {path} is not as it was written, and will be made again.")
        for granule in unfetched_granules(run.results, run.plan.needs) if self.source == "nasa" else ():
            logger.info(
                f"A file of granule {granule} could not be downloaded before, and will be tried again."
            )
            files.append(run.plan.layout.granule_folder(granule))
        return files

    def _protect_inputs(self, pending: PendingJobs) -> None:
        """Snakemake deletes a job's outputs first, and knows a file only by the spelling of its path."""
        outputs = {Path(os.path.realpath(path)): path for job in pending.jobs for path in job.output}
        local = (path for job in pending.jobs for path in job.params.get("local_files", ()))
        for given in sorted({*pending.files_read(), *local}):
            real = Path(os.path.realpath(given))
            if output := next((outputs[each] for each in (real, *real.parents) if each in outputs), None):
                raise InputError(
                    f"{given}: the run reads this file, and would delete it to make {output}. "
                    f"Copy it out of {self.run.results}, and give the copy."
                )

    @plain_errors()
    def prepare(self) -> None:
        """Once Snakemake knows which jobs will run: check the archive for them, and bound the disk."""
        if self._prepared:
            return
        self._prepared = True
        with unless_snakemake_changed("a cluster's groups hold granules at random"):
            PendingJobs(self.run.workflow).group_consecutive("granule")
        with unless_snakemake_changed("an input that is also an output is not noticed"):
            self._protect_inputs(PendingJobs(self.run.workflow))
        if self.source == "simulated":
            return
        for line in self.unused[:MOST_SHOWN]:
            logger.warning(f"airsmodis: warning: not used: {line}")
        if len(self.unused) > MOST_SHOWN:
            logger.warning(
                f"airsmodis: warning: the coverage table lists all {len(self.unused)} that are not used."
            )
        mend_pinned(Path(self.run.results, "ancillary"), self.run.settings["ancillary"]["base_url"])
        wanted = self.needed()
        kept = list(wanted)  # unless the bound is set, the check must find room for them all
        with unless_snakemake_changed("downloads are not held to archive.granules_at_once"):
            pending = PendingJobs(self.run.workflow)
            jobs = sorted(filter(self._gathers, pending.jobs), key=lambda job: job.wildcards.granule)
            wanted = {job.wildcards.granule: job.params.wanted for job in jobs}
            if self.source == "nasa" and not self.archive["keep_raw"]:
                self._stream(pending, [job for job in jobs if job.wildcards.granule not in self.kept])
            kept = self.kept
        if wanted:
            self._check([Request(granule, **files) for granule, files in wanted.items()], kept)

    def _gathers(self, job: SnakemakeJob) -> bool:
        """By its output, since a workflow that imports this one may rename the rules."""
        return f"{self.run.results}/granules/{job.wildcards.get('granule')}" in map(str, job.output)

    def _check(self, requests: list[Request], kept: list[str]) -> None:
        run = self.run
        try:
            from airsmodis.archive import preflight

            for line in preflight.check(
                self.source, self.archive, requests, run.catalogue(), run.results, kept
            ):
                logger.info(line)
        except ModuleNotFoundError as error:
            logger.warning(
                f"airsmodis: warning: the archive was not checked first, as Snakemake's environment lacks "
                f"{error.name}. The target `check` does it in the jobs' environment."
            )

    def _stream(self, pending: PendingJobs, downloads: list[SnakemakeJob]) -> None:
        """Make each download wait until an earlier granule has been used and deleted."""

        def made_from(jobs: list[SnakemakeJob], granule: str) -> list[SnakemakeJob]:
            """The jobs of this granule that follow these, and so may read its temporary files."""
            same = [
                child
                for job in jobs
                if job.wildcards.get("granule") == granule
                for child in pending.children(job)
                if child.wildcards.get("granule") == granule
            ]
            return same + made_from(same, granule) if same else []

        readers = {
            job: pending.children(job) + made_from(pending.children(job), job.wildcards.granule)
            for job in downloads
        }
        pending.order(
            streaming_order(readers, pending.parents, _share_files, self.archive["granules_at_once"])
        )


def _stamp(path: Path) -> list[int]:
    """Empty for a file that cannot be read, so that its granule is found again once it can."""
    return [path.stat().st_size, int(path.stat().st_mtime)] if os.access(path, os.R_OK) else []


def _share_files(one: SnakemakeJob, other: SnakemakeJob) -> bool:
    both = one.params.wanted["modis"] and other.params.wanted["modis"]
    return bool(both and are_consecutive(one.wildcards.granule, other.wildcards.granule))
