"""The simulator's settings. config/schema/simulation.yaml describes each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from airsmodis.errors import InputError
from airsmodis.instrument import airs, modis

_BY_BAND = ("modis_shifts", "scan_angle_bias", "dead_detectors", "misregistration")
MOST_BLUR = 0.4  # pixels; three rays cannot stand for more
# Columns and rows, in pixels. As on Aqua, bands 20-25 share one focal plane and the rest another.
# fmt: off
MISREGISTRATION = {
    20: (-0.06, 0.08), 21: (-0.08, 0.05), 22: (-0.07, 0.10), 23: (-0.09, 0.07), 24: (-0.05, 0.09),
    25: (-0.10, 0.06), 27: (0.05, -0.03), 28: (-0.02, -0.04), 29: (0.04, 0.02), 30: (-0.04, 0.03),
    32: (-0.03, -0.02), 33: (0.02, 0.04), 34: (0.06, -0.01), 35: (-0.05, 0.02), 36: (0.03, -0.06),
}
# fmt: on


@dataclass(frozen=True)
class Scene:
    cloud_amount: float = 1.0
    cold_cloud_amount: float = 1.0
    contrast: float = 1.0
    glint: float = 1.0
    terrain: float = 1.0
    parallax: float = 1.0
    cloud_sides: float = 1.0
    spectral_detail: float = 1.0


@dataclass(frozen=True)
class Faults:
    modis_shifts: Mapping[int, float] = field(default_factory=dict)  # cm-1
    scan_angle_bias: Mapping[int, float] = field(default_factory=dict)  # K at the right edge
    pointing: Sequence[float] = (0.03, 0.015)  # scan, track; degrees
    attitude: Sequence[float] = (0.0, 0.0, 0.0)  # roll, pitch, yaw; degrees
    scan_scale_error: float = 0.0  # fraction of the scan angle
    jitter: float = 0.001  # degrees
    frequency_shift_ppm: float = 4.0
    missing_airs_scans: Sequence[int] = ()  # from 1
    missing_modis_scans: Sequence[int] = ()  # from 1
    missing_granules: Sequence[str] = ()
    erratic_channels: Sequence[int] = ()  # from 1
    spike_rate: float = 0.0  # fraction of the radiances
    popping_channels: Sequence[int] = ()  # from 1
    noisy_channels: Sequence[int] = ()  # from 1
    module_noise: float = 0.0  # NeN
    striping: float = 1.0
    dead_detectors: Mapping[int, Sequence[int]] = field(default_factory=lambda: {36: (5,)})  # rows from 1
    saturated_bands: Sequence[int] = ()
    misregistration: Mapping[int, Sequence[float]] = field(default_factory=MISREGISTRATION.copy)
    modis_blur: float = 0.25  # pixels

    def __post_init__(self) -> None:
        for name in (*_BY_BAND, "saturated_bands"):
            for band in getattr(self, name):
                if band not in modis.BANDS:
                    raise InputError(
                        f"simulation.faults.{name}: {band!r} is not a MODIS thermal band. Use 20-25 or 27-36."
                    )
        if not 0 <= self.modis_blur <= MOST_BLUR:
            raise InputError(
                f"simulation.faults.modis_blur: {self.modis_blur} is not valid. Use 0 to {MOST_BLUR}."
            )


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    whole_granules: Sequence[str] = ()
    whole_scans: int = airs.SCANS
    short_scans: int = 12
    identical_tophats: bool = False
    tophat_roughness: float = 1.0
    preflight_error: float = 0.15
    given_tophats: str = "exact"
    channel_epochs: Sequence[str] = ()
    modis_collection: str = "6.1"
    scene: Scene = Scene()
    faults: Faults = field(default_factory=Faults)
    polarization: Mapping[str, Any] = field(default_factory=dict)
    ageing: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if str(self.modis_collection) not in ("6.1", "7"):
            raise InputError(
                f"simulation.modis_collection: {self.modis_collection} is not valid. Use 6.1 or 7."
            )

    @classmethod
    def from_config(cls, section: Mapping[str, Any]) -> "Settings":
        """From the config's `simulation` section; what it omits keeps its default."""
        values = _known(cls, section, "simulation")
        faults = _known(Faults, values.get("faults", {}), "simulation.faults")
        for name in set(_BY_BAND) & set(faults):
            faults[name] = {int(k) if str(k).isdigit() else k: v for k, v in faults[name].items()}
        values["faults"] = Faults(**faults)
        values["scene"] = Scene(**_known(Scene, values.get("scene", {}), "simulation.scene"))
        return cls(**values)

    def idealised(self) -> "Settings":
        """The same with exact geometry, smooth tophats, and spectra that change slowly within a cloud."""
        scene = replace(self.scene, terrain=0, parallax=0, cloud_sides=0, spectral_detail=0)
        faults = replace(
            self.faults,
            pointing=(0, 0),
            attitude=(0, 0, 0),
            scan_scale_error=0,
            jitter=0,
            frequency_shift_ppm=0,
            misregistration={},
            modis_blur=0,
        )
        return replace(self, tophat_roughness=0, scene=scene, faults=faults)

    def scans_of(self, granule: str) -> int:
        return self.whole_scans if granule in self.whole_granules else self.short_scans


def _known(kind: type, section: Mapping[str, Any], where: str) -> dict[str, Any]:
    names = [item.name for item in fields(kind)]
    for key in section:
        if key not in names:
            raise InputError(f"{where}.{key}: unknown setting. Use one of {', '.join(names)}.")
    return {key: tuple(value) if isinstance(value, list) else value for key, value in section.items()}
