"""Import names that lead elsewhere: the public functions, and names that earlier manuals showed.

Each is loaded on first use. So the command line starts quickly, and a script's hash covers only what it uses.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# A name leads to a module, or to `module:function`. The latter needs `forward_functions` in its package.
FORWARDS = {
    "airsmodis.assess": "airsmodis.assessment.api:assess",
    "airsmodis.average": "airsmodis.averaging.images:average",
    "airsmodis.collocate": "airsmodis.averaging.api:collocate",
    "airsmodis.correct": "airsmodis.api:correct",
    "airsmodis.learn": "airsmodis.api:learn",
    # From releases 0.1.0 and 0.2.0.
    "airsmodis.cli": "airsmodis.commands.cli",
    "airsmodis.formats.airs.read_l1b": "airsmodis.formats.airs.l1b:read_l1b",
    "airsmodis.formats.airs_l1c": "airsmodis.formats.airs.l1c",
    "airsmodis.formats.manifest": "airsmodis.formats.products.manifest",
    "airsmodis.formats.modis.read_modis": "airsmodis.formats.modis.granule:read_modis",
    "airsmodis.formats.product": "airsmodis.formats.products.netcdf",
    "airsmodis.plan.layout": "airsmodis.studies.planning.layout",
    "airsmodis.plan.make": "airsmodis.workflow.plan",
    "airsmodis.plots.style": "airsmodis.drawing.style",
    "airsmodis.provenance.figures": "airsmodis.workflow.provenance.figures",
    "airsmodis.provenance.job": "airsmodis.workflow.provenance.job",
    "airsmodis.provenance.tables": "airsmodis.workflow.provenance.tables",
}


def forward_functions(package: str) -> Callable[[str], Any]:
    """The `__getattr__` of a package that has functions in FORWARDS."""

    def find(name: str) -> Any:
        module, _, function = FORWARDS.get(f"{package}.{name}", "").partition(":")
        if not function:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(module), function)

    return find


class ForwardedModules(MetaPathFinder, Loader):
    """Goes last in `sys.meta_path`, so that a user's own files in plan/ or plots/ are still found."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name in FORWARDS and ":" not in FORWARDS[name]:
            return ModuleSpec(name, self)
        if any(old.startswith(f"{name}.") for old in FORWARDS):
            return ModuleSpec(name, None, is_package=True)
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(FORWARDS[module.__name__])
