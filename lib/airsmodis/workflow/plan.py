"""Settings in, plan out: which granules, which of their files, which products and which outputs."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from airsmodis.archive.nasa.hosts import check_cmr_url
from airsmodis.errors import InputError
from airsmodis.studies.planning import collocation, correction
from airsmodis.studies.planning.layout import Layout, Lookups, Study
from airsmodis.studies.uniform import plan as uniform
from airsmodis.workflow.study_files import study_names

# Each study's plan, by the section of the settings that asks for it.
STUDIES: dict[str, Callable[[Layout], Study]] = {
    name: import_module(f"airsmodis.studies.{name}.plan").plan for name in study_names()
}
MOST_CASES = 4  # a longer list of granules streams, as a day does


@dataclass
class Need:
    """Which of a granule's files the studies read, and the lasting files they make from them."""

    modis: bool = False
    l1c: bool = False
    products: list[str] = field(default_factory=list)


@dataclass
class Plan:
    layout: Layout
    correction: correction.Correction
    collocation: collocation.Collocation
    studies: dict[str, Study]  # those that the settings ask for
    needs: dict[str, Need] = field(default_factory=dict)  # by granule
    outputs: dict[str, list[str]] = field(default_factory=dict)  # by study

    def need(
        self, granules: str | Iterable[str], modis: bool = True, l1c: bool = False, product: str | None = None
    ) -> None:
        """Add granules that are read. `product` is a path with {granule} in it."""
        for granule in [granules] if isinstance(granules, str) else granules:
            entry = self.needs.setdefault(granule, Need())
            entry.modis |= modis
            entry.l1c |= l1c
            if product and (path := product.replace("{granule}", granule)) not in entry.products:
                entry.products.append(path)

    def add_outputs(self, study: str, outputs: Iterable[str | Iterable[str]]) -> None:
        paths = (path for output in outputs for path in ([output] if isinstance(output, str) else output))
        self.outputs[study] = list(dict.fromkeys([*self.outputs.get(study, ()), *paths]))

    def all_outputs(self) -> list[str]:
        return list(dict.fromkeys(path for outputs in self.outputs.values() for path in outputs))

    def files_of(self, granule: str) -> dict[str, bool]:
        """A granule that no study names, asked for by its path, comes with MODIS."""
        entry = self.needs.get(granule, Need(modis=True))
        return {"modis": entry.modis, "l1c": entry.l1c}

    def needed_files(self) -> dict[str, dict[str, bool]]:
        return {granule: self.files_of(granule) for granule in sorted(self.needs)}

    def cases(self) -> list[str]:
        """The granules that the settings name one by one, rather than as part of a day."""
        return sorted(self.needs.keys() & _named(self.layout.settings))

    def kept_granules(self) -> list[str]:
        """Cases stay on disk. Much is made from them, and fetching one again would redo it all."""
        return sorted(self.needs) if self.layout.settings["archive"]["keep_raw"] else self.cases()

    def lasting_products(self) -> list[str]:
        """What the studies keep of each granule; or its folder, if they keep nothing and it stays anyway."""
        staying = set(self.kept_granules() if self.layout.settings["source"] == "nasa" else self.needs)
        return [
            path
            for granule, entry in self.needs.items()
            for path in entry.products or [self.layout.granule_folder(granule)] * (granule in staying)
        ]


def make_plan(settings: Mapping[str, Any], lookups: Lookups) -> Plan:
    """`settings` are checked ones, from `load_config`. Nothing is read but through `lookups`."""
    run = Layout(settings, lookups, [name for name in STUDIES if name in settings])
    archive = settings["archive"]
    if not run.simulated:
        check_cmr_url(archive["cmr_url"])
    if settings["source"] == "local" and not archive["folders"]:
        raise InputError(
            "archive.folders: missing. With `source: local`, list the folders that hold the granules."
        )
    plan = Plan(
        run, correction.plan(run), collocation.plan(run), {name: STUDIES[name](run) for name in run.studies}
    )
    parts = {"correction": plan.correction, "collocation": plan.collocation, **plan.studies}
    for name, study in parts.items():
        for reading in study.reads:
            plan.need(reading.granules, reading.modis, reading.l1c, reading.product)
        if study.outputs:
            plan.add_outputs(name, study.outputs)
    if outputs := uniform.from_tables(run).outputs:
        plan.add_outputs("uniform", outputs)
    plan.add_outputs("coverage", run.captioned("coverage"))
    return plan


def _named(section: object) -> Iterator[str]:
    if isinstance(section, Mapping) and set(section) != {"date", "granules"}:
        section = tuple(section.values())
    if isinstance(section, tuple) or (isinstance(section, list) and len(section) <= MOST_CASES):
        for value in section:
            yield from _named(value)
    elif isinstance(section, str):
        yield section
