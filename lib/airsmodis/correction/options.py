"""The choices that a correction takes."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from airsmodis.errors import InputError

# The first of each is the default.
CHOICES = {
    "method": ("paper", "multiband"),
    "geometry": ("line-of-sight", "paper"),
    "pointing": ("fit", "nominal"),
}
LEARN, MODEL, AUTO = "learn", "model", "auto"


@dataclass(frozen=True)
class Options:
    """See `airsmodis.correct`."""

    method: str = "paper"
    geometry: str = "line-of-sight"
    psf: str | Path = LEARN
    channel_properties: str | Path | None = None
    pointing: str = "fit"
    orientation: str = "as-given"
    psf_variable: str | None = None
    psf_axes: str | None = None
    psf_as_given: bool = False

    def __post_init__(self) -> None:
        for key, choices in CHOICES.items():
            value = str(getattr(self, key)).strip().lower().replace("_", "-")
            if value not in choices:
                raise InputError(f"{key}: {getattr(self, key)!r} is not known. Use {' or '.join(choices)}.")
            object.__setattr__(self, key, value)
        object.__setattr__(self, "orientation", self.orientation.strip().lower())
        if isinstance(self.psf, str) and self.psf.lower() in (LEARN, MODEL):
            object.__setattr__(self, "psf", self.psf.lower())
        if self.psf == LEARN and self.psf_as_given:
            raise InputError(
                "psf_as_given: no PSFs were given. Add --psf FILE or --psf model, or leave it out."
            )
        if self.psf == MODEL and self.channel_properties is None:
            raise InputError(
                "psf: 'model' is built from the channel properties' centroids, and none were given. "
                "Add --channel-properties FILE, or use --psf learn."
            )

    @classmethod
    def of_job(cls, job: Any) -> "Options":
        """From a workflow job: its `options` param, and its `properties` and `psf` inputs."""
        files = {"channel_properties": job.input.properties}
        if job.input.get("psf"):
            files["psf"] = Path(job.input.psf)
        return cls(**job.params.options, **files)

    @property
    def estimates_psfs(self) -> bool:
        """Whether the PSFs applied are the granule's estimate, and not the prior's."""
        return self.psf == LEARN or (self.method == "multiband" and not self.psf_as_given)

    @property
    def needs_all_bands(self) -> bool:
        return self.method == "multiband" or self.psf == LEARN
