"""AIRS Level 1B version 8 (AIRSAQIRL1B, netCDF4), under version 5's field names, axes and units.

The variables' names are those of real granules. Their shapes and units are not published, so axes are found
by their names, units by their attributes, and channels by their wavenumbers.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from airsmodis.errors import InputError
from airsmodis.formats.airs import units
from airsmodis.formats.airs.subsets import CHANNEL_LIST, match_in_any_order
from airsmodis.formats.hdf.blocks import Consumer, Picks, Selector
from airsmodis.formats.hdf.fields import FieldFile
from airsmodis.formats.hdf.hdf5 import Hdf5File
from airsmodis.formats.hdf.locks import CachedProperty
from airsmodis.instrument.airs import CHANNELS, FOOTPRINTS, scan_angles_deg
from airsmodis.instrument.ellipsoid import to_geodetic
from airsmodis.numerics.robust import finite_median

RADIANCES, SCAN, FOOTPRINT = "rad", "atrack", "xtrack"
_PLACE = (SCAN, FOOTPRINT)
# Version 5's field: the variables that may hold it, in order of preference, and their units.
# Version 5's positions appear to have no terrain correction, so lat_geoid and lon_geoid come first.
_PER_FOOTPRINT: dict[str, tuple[tuple[str, ...], Mapping[str, float]]] = {
    "Latitude": (("lat_geoid", "lat"), units.DEGREES),
    "Longitude": (("lon_geoid", "lon"), units.DEGREES),
    "Time": (("obs_time_tai93",), units.TAI93),
    "satzen": (("sat_zen",), units.DEGREES),
    "satazi": (("sat_azi",), units.DEGREES),
    "solzen": (("sol_zen",), units.DEGREES),
    "solazi": (("sol_azi",), units.DEGREES),
    "topog": (("surf_alt",), units.METRES),
    "landFrac": (("land_frac",), units.FRACTION),
}
_REQUIRED = ((RADIANCES,), ("wnum",), *(_PER_FOOTPRINT[key][0] for key in ("Latitude", "Longitude", "Time")))
_SATELLITE = ("sat_lat", "sat_lon", "satheight")
_DO_NOT_USE = 2  # rad_qc; 0 is best and 1 is good
_ERRONEOUS, _MISSING = 2, 3  # states
_NOISE_SCANS = 8  # of a noise estimate for each spectrum, this many scans give the channels' medians
_UNWRITTEN = 9e36  # netCDF's default fill is 9.97e36
_MOST_LISTED = 300  # variables, in a message


class _Quality(NamedTuple):
    state: np.ndarray  # (scan, footprint), as version 5's
    channels: np.ndarray | None  # (scan, stored channel): rejected in most usable footprints of a scan
    values: np.ndarray | None  # (scan, footprint, stored channel): the other rejected values


class Version8File(FieldFile):
    """Fill is NaN, and the channels are in the order of their numbers, whatever the file's."""

    def __init__(self, file: Hdf5File) -> None:
        self.path, self._file = file.path, file
        for names in _REQUIRED:
            if not any(map(file.has, names)):
                raise self._unexpected(f"it has no variable {' or '.join(names)}")
        self._sizes = dict(zip(self._dimensions(RADIANCES), file.shape(RADIANCES), strict=True))
        self._cube = (*_PLACE, self._dimensions("wnum")[-1])
        self._axes(RADIANCES, self._cube, self._cube)
        self._shape = tuple(self._sizes[dim] for dim in self._cube)
        if self._shape[1] != FOOTPRINTS or not 0 < self._shape[2] <= CHANNELS:
            raise self._unexpected(f"{RADIANCES} needs {FOOTPRINTS} footprints and 1 to {CHANNELS} channels")

    def has(self, name: str) -> bool:
        return name == "radiances" or name in self._fields

    def attribute(self, name: str, of: str | None = None) -> Any:
        return None if of else self._file.attribute(name)

    def inventory(self, key: str) -> str:
        return self._file.inventory(key)

    def rejected_channels(self) -> np.ndarray | None:
        """(scan, channel), by rad_qc. None if the file judges only whole footprints."""
        rejected = self._quality.channels
        return None if rejected is None else rejected[:, self._columns]

    def as_stored(self, radiances: np.ndarray) -> np.ndarray:
        """Values (scan, footprint, channel) in the file's units, packing, and order of axes and channels."""
        scale, offset = self._scaling(RADIANCES, units.RADIANCE)
        stored = radiances.take(np.argsort(self._columns), axis=2)
        stored -= offset
        stored /= scale
        order = self._axes(RADIANCES, self._cube)
        return stored.transpose(np.argsort(order)).reshape(self._file.shape(RADIANCES))

    def _declared(self, name: str) -> tuple[tuple[int, ...], np.dtype]:
        if name == "radiances":
            return self._shape, np.dtype(np.float32)
        values = self._field(name)
        return values.shape, values.dtype

    def _visit(self, name: str, picks: Picks, consume: Consumer) -> None:
        if name != "radiances":
            consume((slice(None),) * len(picks), self._field(name)[np.ix_(*picks)])
            return
        picks, rejected = [*picks[:2], self._columns[picks[2]]], self._quality.values

        def screened(place: tuple[Selector, ...], block: np.ndarray) -> None:
            if rejected is not None:
                indices = (pick[part] for pick, part in zip(picks, place, strict=True))
                block[rejected[np.ix_(*indices)]] = np.nan
            consume(place, block)

        self._visit_variable(RADIANCES, self._cube, units.RADIANCE, picks, screened)

    @CachedProperty
    def _fields(self) -> dict[str, Callable[[], np.ndarray] | np.ndarray]:
        """Version 5's small fields, each as a function until it is first read."""
        sources: dict[str, tuple[tuple[str, ...], Callable[[], np.ndarray]]] = {
            name: (entry[0], partial(self._first_valid, *entry)) for name, entry in _PER_FOOTPRINT.items()
        }
        sources |= {name: (("sat_pos",), partial(self._satellite, n)) for n, name in enumerate(_SATELLITE)}
        sources |= {
            "scanang": (("view_ang",), self._scan_angle),
            "nadirTAI": (("scan_mid_time",), partial(self._read, "scan_mid_time", (SCAN,), units.TAI93)),
            "state": (("instrument_state", "rad_qc"), lambda: self._quality.state),
            "NeN": (("nedn",), self._noise),
            "nominal_freq": (("wnum",), lambda: self._wavenumber[self._columns]),
            CHANNEL_LIST: (("wnum",), lambda: np.sort(self._channels) + 1),
        }
        return {name: read for name, (needed, read) in sources.items() if any(map(self._file.has, needed))}

    def _field(self, name: str) -> np.ndarray:
        if callable(field := self._fields[name]):
            field = self._fields[name] = field()
        return field

    def _first_valid(self, names: tuple[str, ...], known: Mapping[str, float]) -> np.ndarray:
        for name in filter(self._file.has, names):
            if np.isfinite(values := self._read(name, _PLACE, known)).any():
                break
        return values

    def _scan_angle(self) -> np.ndarray:
        return np.copysign(self._read("view_ang", _PLACE, units.DEGREES), scan_angles_deg())

    def _satellite(self, part: int) -> np.ndarray:
        """Latitude, longitude or height (km), from the Earth-fixed position."""
        sizes = dict(zip(self._dimensions("sat_pos"), self._file.shape("sat_pos"), strict=True))
        if not (spatial := [dim for dim, size in sizes.items() if size == 3 and dim != SCAN]):
            raise self._unexpected("sat_pos has no axis of length 3")
        position_m = self._read("sat_pos", (SCAN, spatial[0]), units.METRES)
        return to_geodetic(position_m.astype(np.float64) / 1000)[part]

    @CachedProperty
    def _wavenumber(self) -> np.ndarray:
        return self._read("wnum", self._cube[2:], units.WAVENUMBER).astype(np.float64)

    @CachedProperty
    def _channels(self) -> np.ndarray:
        """For each stored channel, its index from 0."""
        wavenumber = self._wavenumber
        try:
            return match_in_any_order(wavenumber)
        except ValueError as error:
            raise self._unexpected(f"in wnum, {error}") from None

    @CachedProperty
    def _columns(self) -> np.ndarray:
        """Where the channels are stored, in the order of their numbers."""
        return np.argsort(self._channels)

    def _noise(self) -> np.ndarray:
        observed = np.flatnonzero((self._quality.state == 0).any(axis=1))
        scans = observed[:: -(-len(observed) // _NOISE_SCANS)] if observed.size else np.zeros(1, int)
        noise = self._read("nedn", self._cube, units.RADIANCE, needed=self._cube[2:], scans=scans)
        spectra = np.where(noise >= 0, noise, np.nan).reshape(-1, noise.shape[-1])
        return finite_median(spectra, axis=0)[self._columns]

    @CachedProperty
    def _quality(self) -> _Quality:
        state = np.zeros(self._shape[:2], np.float32)
        if self._file.has("instrument_state"):
            state[...] = np.nan_to_num(self._read("instrument_state", _PLACE, needed=(SCAN,)), nan=_MISSING)
        if not self._file.has("rad_qc"):
            return _Quality(state, None, None)
        rejected = np.empty(self._shape_of("rad_qc", self._cube, needed=()), bool)

        def judge(place: tuple[Selector, ...], block: np.ndarray) -> None:
            rejected[place] = ~((block >= 0) & (block < _DO_NOT_USE))

        self._visit_variable("rad_qc", self._cube, None, list(map(np.arange, rejected.shape)), judge)
        state[(state == 0) & rejected.all(axis=2)] = _ERRONEOUS
        if self._cube[2] not in self._dimensions("rad_qc"):
            return _Quality(state, None, None)
        usable = state == 0
        values = rejected & usable[..., None]
        channels = 2 * values.sum(axis=1) > usable.sum(axis=1, keepdims=True)
        observed = usable.any(axis=1)
        channels[~observed] = channels[observed].all(axis=0)
        values &= ~channels[:, None]
        return _Quality(state, channels, values if values.any() else None)

    def _read(
        self,
        name: str,
        dims: tuple[str, ...],
        known: Mapping[str, float] | None = None,
        needed: tuple[str, ...] | None = None,
        scans: np.ndarray | None = None,
    ) -> np.ndarray:
        """A variable on `dims`, with length 1 along those that it lacks. By default all are `needed`."""
        picks = list(map(np.arange, self._shape_of(name, dims, dims if needed is None else needed)))
        if scans is not None and picks[0].size > 1:
            picks[0] = scans
        values = np.empty([pick.size for pick in picks])
        self._visit_variable(name, dims, known, picks, values.__setitem__)
        return values

    def _visit_variable(
        self, name: str, dims: tuple[str, ...], known: Mapping[str, float] | None, picks: Picks, use: Consumer
    ) -> None:
        """Pass on blocks with the axes `dims`: unpacked, in our units, and with NaN at fill."""
        shape, order = self._file.shape(name), self._axes(name, dims)
        scale, offset = self._scaling(name, known)
        stated = (self._file.attribute(key, of=name) for key in ("_FillValue", "missing_value"))
        fills = np.array([fill for each in stated if each is not None for fill in np.ravel(each)])
        added = max(order) + 1 - len(shape)  # axes that the variable lacks
        stored_picks = [picks[axis] if axis < len(dims) else None for axis in np.argsort(order)[: len(shape)]]

        def decode(place: tuple[Selector, ...], stored: np.ndarray) -> None:
            values = stored.astype(np.result_type(stored.dtype, np.float32))
            values[np.isin(stored, fills.astype(stored.dtype)) | (values > _UNWRITTEN)] = np.nan
            if (scale, offset) != (1, 0):
                values = values * scale + offset
            values = values.reshape(values.shape + (1,) * added).transpose(order)
            places = (*place, *[slice(None)] * added)
            use(tuple(places[axis] for axis in order[: len(dims)]), values.reshape(values.shape[: len(dims)]))

        self._file.visit(name, shape, decode, *stored_picks)

    def _dimensions(self, name: str) -> list[str]:
        return [dim.lower() for dim in self._file.dimensions(name)]

    def _shape_of(self, name: str, dims: tuple[str, ...], needed: tuple[str, ...]) -> tuple[int, ...]:
        shape = self._file.shape(name)
        return tuple(shape[n] if n < len(shape) else 1 for n in self._axes(name, dims, needed)[: len(dims)])

    def _axes(self, name: str, dims: tuple[str, ...], needed: tuple[str, ...] = ()) -> list[int]:
        """The transposition that puts `dims` first, once an axis is appended for each that is lacking.

        Other axes must have length 1.
        """
        stored, shape = self._dimensions(name), self._file.shape(name)
        fitting = all(
            size == (self._sizes.get(dim, size) if dim in dims else 1)
            for dim, size in zip(stored, shape, strict=True)
        )
        if not fitting or len(set(stored)) < len(stored) or not set(needed) <= set(stored):
            wanted = ", ".join(dim if dim in needed else f"perhaps {dim}" for dim in dims)
            raise self._unexpected(f"the axes of {name} are not {wanted}, as long as those of {RADIANCES}")
        stored += [dim for dim in dims if dim not in stored]
        return [stored.index(dim) for dim in (*dims, *(dim for dim in stored if dim not in dims))]

    def _scaling(self, name: str, known: Mapping[str, float] | None) -> tuple[float, float]:
        """Scale and offset from stored values to ours. With no `units` attribute, ours are assumed."""
        about = partial(self._file.attribute, of=name)
        factor = units.factor(str(about("units")), known) if known and about("units") else 1.0
        if factor is None:
            raise self._unexpected(f"{name} has the units {about('units')!r}")
        return factor * (about("scale_factor") or 1), factor * (about("add_offset") or 0)

    def _unexpected(self, cause: str) -> InputError:
        def described(name: str) -> str:
            axes = zip(self._file.dimensions(name), self._file.shape(name), strict=True)
            stated = self._file.attribute("units", of=name)
            return f"{name}({', '.join(f'{dim}={size}' for dim, size in axes)})" + f" [{stated}]" * bool(
                stated
            )

        listing = "; ".join(map(described, self._file.names()[:_MOST_LISTED])) or "no numeric arrays"
        return InputError(
            f"{self.path}: this is not AIRS Level 1B version 8 as airsmodis knows it: {cause}. Give version "
            f"5 or 8. If this is NASA's version 8, report this whole message. The file holds: {listing}."
        )
