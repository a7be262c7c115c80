"""Which instrument tables a run uses: the simulator's; or the user's own, else a pinned public copy."""

from typing import Any

from airsmodis.archive import ancillary as pinned
from airsmodis.errors import InputError
from airsmodis.simulation.layout import ATMOSPHERES, ancillary_paths, epoch_of, properties_name
from airsmodis.studies.planning.layout import Layout


def simulated_tables(run: Layout) -> dict[str, str]:
    paths = ancillary_paths(f"{run.results}/ancillary", run.settings["simulation"]["channel_epochs"])
    return {name: str(path) for name, path in paths.items()}


def ancillary(run: Layout, name: str, date: object = None) -> Any:
    """A table's path. `date` (a date, or text that starts with one) picks the channel properties' epoch.

    `monochromatic` gives a list. The optional tables are None unless given: `airs_responses` always, and
    `airs_spectra` beside simulated or the user's own monochromatic spectra.
    """
    if run.simulated:
        files, simulation = simulated_tables(run), run.settings["simulation"]
        if name == "channel_properties" and date:
            name = properties_name(epoch_of(str(date)[:10], simulation["channel_epochs"]))
        if name == "tophats" and simulation["given_tophats"] == "preflight":
            name = "preflight_tophats"
        monochromatic = [files[atmosphere] for atmosphere in ATMOSPHERES]
        return {**files, "monochromatic": monochromatic, "airs_spectra": None, "airs_responses": None}[name]
    if given := given_ancillary(run, name, date):
        return given
    folder = f"{run.results}/ancillary"
    early = date and str(date)[:10] < pinned.PROPERTIES_EPOCH
    own_spectra = run.settings["ancillary"].get("monochromatic")
    return {
        "channel_properties": f"{folder}/{pinned.EARLY_PROPERTIES if early else pinned.PROPERTIES}",
        "modis_responses": f"{folder}/{pinned.MODIS_RESPONSES}",
        "monochromatic": [f"{folder}/{pinned.MONOCHROMATIC}"],
        "airs_spectra": None if own_spectra else f"{folder}/{pinned.AIRS_SPECTRA}",
        "airs_responses": None,
    }[name]


def given_ancillary(run: Layout, name: str, date: object = None) -> Any:
    """What the `ancillary` settings name for a table, whatever the source; None if they name nothing."""
    settings = run.settings["ancillary"]
    key, given = name, settings.get(name) or None
    for epoch in settings["epochs"] if name == "channel_properties" and date else ():
        if epoch["first"] <= str(date)[:10] <= epoch["last"]:
            key, given = "epochs", epoch["channel_properties"]
            break
    for path in [given] if isinstance(given, str) else given or ():
        if run.lookups.size(path) is None:
            raise InputError(f"ancillary.{key}: {path} does not exist. Correct the path, or remove the key.")
    return given
