"""AIRS spatial responses: the project's own files, and foreign ones whose layout must be inferred."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from airsmodis.errors import InputError
from airsmodis.formats.hdf.arrays import Array, open_arrays
from airsmodis.instrument.airs import CHANNELS, FOOTPRINTS
from airsmodis.instrument.psf import OFFSETS_DEG

_SIZE = len(OFFSETS_DEG)
_LENGTHS = {"footprint": FOOTPRINTS, "channel": CHANNELS, "track": _SIZE, "scan": _SIZE}  # in our order
_DIMENSIONS = {"track": "track_offset", "scan": "scan_offset"}
_SHAPES = (
    f"{CHANNELS} x {_SIZE} x {_SIZE} (tophats) or {FOOTPRINTS} x {CHANNELS} x {_SIZE} x {_SIZE} (in flight)"
)
_FILL_SIZE = 999  # in a file that declares none, a value this far below zero is a fill
_NETCDF_FILL_SIZE = 1e30


def read_psf(
    path: str | Path, variable: str | None = None, axes: str | Sequence[str] | None = None
) -> xr.DataArray:
    """float32 (channel, track_offset, scan_offset), or the same with `footprint` first. Not normalised.

    `variable` and `axes` (channel, footprint, track and scan, in the order stored) override what
    names and shapes suggest. Where nothing tells track from scan, track is taken to come first and
    the attribute `axes_assumed` is 1. Single fills become 0; a response without any weight is all NaN.
    """
    with open_arrays(path, "the AIRS spatial responses") as (arrays, simulated):
        name = _choose_variable(path, arrays, variable)
        array = arrays[name]
        kept = [axis for axis, length in enumerate(array.shape) if length != 1]
        shape, dimensions = [array.shape[axis] for axis in kept], [array.dimensions[axis] for axis in kept]
        roles, assumed = (
            _infer_axes(shape, dimensions) if axes is None else (_stated_axes(path, axes, shape), False)
        )
        steps = tuple(
            _direction(path, arrays, role, dimension)
            for role, dimension in zip(roles, dimensions, strict=True)
        )
        order = [role for role in _LENGTHS if role in roles]
        values = np.empty([_LENGTHS[role] for role in order], np.float32)
        as_stored = values.transpose([order.index(role) for role in roles])[steps]
        array.read_into(np.expand_dims(as_stored, [axis for axis, n in enumerate(array.shape) if n == 1]))
    usable = [_clean(block, array.attributes) for block in (values if values.ndim == 4 else [values])]
    if not any(usable):
        raise InputError(f"{path}: {name} holds only fills and zeros. Give another file or variable.")
    offsets = {dimension: (dimension, OFFSETS_DEG, {"units": "degree"}) for dimension in _DIMENSIONS.values()}
    return xr.DataArray(
        values,
        dims=[_DIMENSIONS.get(role, role) for role in order],
        coords={"channel": np.arange(1, CHANNELS + 1), **offsets},
        name="psf" if values.ndim == 4 else "tophat",
        attrs={
            "file_name": Path(path).name,
            "variable": name,
            "axes": ",".join(roles),
            "axes_assumed": int(assumed),
            "simulated": int(simulated),
            "rotation": -1 if np.array_equal(array.attributes.get("rotation", 1), -1) else 1,
        },
    )


def _fits(array: Array) -> bool:
    lengths = sorted(length for length in array.shape if length != 1)
    in_flight = list(_LENGTHS.values())
    return lengths in (sorted(in_flight), sorted(in_flight[1:]))


def _choose_variable(path: str | Path, arrays: dict[str, Array], variable: str | None) -> str:
    def called(wanted: str, names: Sequence[str]) -> list[str]:
        return [name for name in names if wanted.lower() in (name.lower(), name.lower().rpartition("/")[2])]

    largest = sorted(arrays, key=lambda name: -len(arrays[name].shape))[:6]
    listing = ", ".join(f"{name} {arrays[name].shape}" for name in largest) or "no arrays"
    names = list(arrays)
    if variable:
        names = [variable] if variable in arrays else called(variable.strip(" /"), names)
        if not names:
            raise InputError(f"{path}: it has no variable {variable}. It holds {listing}.")
    names = [name for name in names if _fits(arrays[name])]
    if not names:
        raise InputError(
            f"{path}: wrong shape for PSFs: it holds {listing}. Give {_SHAPES}, in any axis order."
        )
    if len(names) > 1:
        names = called("psf", names) or called("tophat", names) or names
    if len(names) > 1:
        raise InputError(
            f"{path}: {' and '.join(names)} could each be the PSFs. State the PSF variable in the config."
        )
    return names[0]


def _named_role(dimension: str) -> str | None:
    name = dimension.partition(":")[0].lower()
    if re.search(r"cross.?scan|x.?scan", name):
        return "track"
    if re.search(r"scan|cross|x.?track|azim", name):
        return "scan"
    return "track" if re.search(r"track|along|elev", name) else None


def _infer_axes(shape: list[int], dimensions: list[str]) -> tuple[list[str], bool]:
    first, second = (
        _named_role(name) for name, length in zip(dimensions, shape, strict=True) if length == _SIZE
    )
    assumed = first == second
    swapped = not assumed and (first == "scan" or second == "track")
    offsets = iter(("scan", "track") if swapped else ("track", "scan"))
    others = {_LENGTHS[role]: role for role in ("channel", "footprint")}
    return [others.get(length) or next(offsets) for length in shape], assumed


def _stated_axes(path: str | Path, axes: str | Sequence[str], shape: list[int]) -> list[str]:
    words = re.findall(r"\w+", axes) if isinstance(axes, str) else axes
    roles = [word.strip().lower().removesuffix("_offset") for word in words]
    if len(set(roles)) != len(roles) or [_LENGTHS.get(role) for role in roles] != shape:
        example = ", ".join(_infer_axes(shape, [""] * len(shape))[0])
        raise InputError(
            f"{path}: the PSF axes {', '.join(roles)} do not fit the stored shape {tuple(shape)}. "
            f"Name each axis once, in the order stored, such as {example}."
        )
    return roles


def _direction(path: str | Path, arrays: dict[str, Array], role: str, dimension: str) -> slice:
    """Reverse an axis whose coordinate descends. Offsets in degrees must be those of our grid."""
    coordinate = arrays.get(dimension) or arrays.get(_DIMENSIONS.get(role, role))
    if coordinate is None or [length for length in coordinate.shape if length != 1] != [_LENGTHS[role]]:
        return slice(None)
    values = coordinate.read().ravel()
    step = -1 if np.all(np.diff(values) < 0) else 1
    in_degrees = str(coordinate.attributes.get("units", "")).lower().startswith("deg")
    numbered = np.array_equal(np.sort(values), np.arange(1, len(values) + 1))
    if role not in _DIMENSIONS and numbered and np.any(np.diff(values[::step]) < 0):
        raise InputError(f"{path}: its {role}s are not in the order of their numbers. Sort it by {role}.")
    if role in _DIMENSIONS and (in_degrees or dimension in _DIMENSIONS.values()):
        counted = np.all(np.abs(np.diff(values)) == 1)
        if not counted and not np.allclose(values[::step], OFFSETS_DEG, atol=0.01):
            raise InputError(
                f"{path}: its {role} offsets run from {values[0]:g} to {values[-1]:g}. "
                f"Give PSFs on {_SIZE} even steps from {OFFSETS_DEG[0]:g} to {OFFSETS_DEG[-1]:g} degrees."
            )
    return slice(None, None, step)


def _clean(responses: np.ndarray, attributes: dict) -> bool:
    """Unpack (channel, track, scan) in place. Returns whether any channel has a response."""
    missing = ~((responses > -_FILL_SIZE) & (responses < _NETCDF_FILL_SIZE))
    with np.errstate(over="ignore"):
        for key in ("_FillValue", "missing_value"):
            for fill in np.atleast_1d(attributes.get(key, [])).astype(np.float32):
                missing |= responses == fill
    if "scale_factor" in attributes or "add_offset" in attributes:
        responses *= np.float32(attributes.get("scale_factor", 1))
        responses += np.float32(attributes.get("add_offset", 0))
    np.copyto(responses, 0, where=missing)
    empty = ~(responses.sum(axis=(1, 2)) > 0)
    responses[empty] = np.nan
    return not empty.all()
