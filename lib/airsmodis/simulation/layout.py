"""Names of the simulator's ancillary files. The workflow reads this while it plans, so it stays light."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

# From cold to warm, with their tables in Anderson et al. 1986, AFGL-TR-86-0110.
ATMOSPHERES = {
    "subarctic_winter": "1e",
    "midlatitude_winter": "1c",
    "subarctic_summer": "1d",
    "us_standard": "1f",
    "midlatitude_summer": "1b",
    "tropical": "1a",
}
# With the spectral shifts among the faults, these are all that the ancillary files depend on.
ANCILLARY_SETTINGS = ("seed", "identical_tophats", "tophat_roughness", "preflight_error", "channel_epochs")


def epoch_of(day: date | str, epochs: Sequence[str]) -> int:
    """How many of the settings' channel epochs have begun by this day."""
    return sum(str(start) <= str(day) for start in epochs)


def properties_name(epoch: int) -> str:
    return f"channel_properties_{epoch + 1}" if epoch else "channel_properties"


def ancillary_paths(folder: str | Path, epochs: Sequence[str] = ()) -> dict[str, Path]:
    """By name. Each atmosphere's name gives its monochromatic spectrum: clear sky over sea, at nadir."""
    names = {
        **{name: f"{name}.anc" for name in map(properties_name, range(len(epochs) + 1))},
        "modis_responses": "modis_responses",
        "tophats": "tophats.nc",
        "preflight_tophats": "preflight_tophats.nc",
        "training_spectra": "training_spectra.nc",
        "tables": "component_spectra.nc",
        **{name: f"monochromatic/{name}.dat" for name in ATMOSPHERES},
    }
    return {name: Path(folder) / file for name, file in names.items()}
