"""Where a run's files are, and the terms in which a study says what it reads and makes."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

KINDS = ("figures", "tables")


@dataclass(frozen=True)
class Lookups:
    """All that planning may ask of the disk. It never asks the network: jobs do the searching."""

    captioned: Callable[[str, str], Mapping[str, list[str]]]  # (study, kind): each name's files
    local_granules: Callable[[], list[str]]  # the AIRS L1B granules in archive.folders
    size: Callable[[str], int | None]  # of a user's file or folder; None if it is not there
    airs_version: Callable[[], str] = lambda: "5"  # of Level 1B, in the whole run


@dataclass(frozen=True)
class Reading:
    """Granules that a study reads, and which of their files beside AIRS L1B."""

    granules: Sequence[str]
    modis: bool = True
    l1c: bool = False
    product: str | None = None  # what outlasts each granule: a path with {granule} in it


@dataclass(frozen=True, kw_only=True)
class Study:
    """One study's part of the plan. A subclass adds what that study's rules need to know."""

    reads: Sequence[Reading]
    outputs: Sequence[str]  # for its target, the default target and the report


@dataclass(frozen=True)
class Layout:
    settings: Mapping[str, Any]
    lookups: Lookups
    studies: Sequence[str]  # those that the settings ask for

    @property
    def simulated(self) -> bool:
        return bool(self.settings["source"] == "simulated")

    @property
    def results(self) -> str:
        return f"results/{self.settings['run']}"

    @property
    def logs(self) -> str:
        return f"logs/{self.settings['run']}"

    @property
    def report(self) -> str:
        return f"{self.results}/report.html"

    def granule_folder(self, granule: str) -> str:
        return f"{self.results}/granules/{granule}"

    def truth(self, granule: str) -> str:
        """The simulator's truth."""
        return f"{self.results}/truth/{granule}.nc"

    def simulated_scans(self, granule: str) -> int:
        simulation = self.settings["simulation"]
        return int(simulation["whole_scans" if granule in simulation["whole_granules"] else "short_scans"])

    def summary(self, folder: str, name: str = "{granule}") -> str:
        return f"{self.results}/summaries/{folder}/{name}.nc"

    def figures(self, study: str, *names: str) -> list[str]:
        return self._files(study, "figures", names)

    def tables(self, study: str, *names: str) -> list[str]:
        return self._files(study, "tables", names)

    def captioned(self, study: str, without: Collection[str] = ()) -> list[str]:
        """The files of every figure and table in the study's captions."""
        return [
            path
            for kind in KINDS
            for path in self._files(
                study, kind, [name for name in self.lookups.captioned(study, kind) if name not in without]
            )
        ]

    def _files(self, study: str, kind: str, names: Sequence[str]) -> list[str]:
        known = self.lookups.captioned(study, kind)
        if unknown := [name for name in names if name not in known]:
            raise KeyError(f"{unknown[0]} is not among the {kind} in the captions of {study}")
        return [f"{self.results}/{path}" for name in names for path in known[name]]
