"""Checked reading of a granule's fields by name, in any letter case, whether it is HDF4 or HDF5."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from airsmodis.errors import InputError
from airsmodis.formats.hdf.blocks import Consumer, Picks
from airsmodis.formats.kinds import unreadable

MAX_FIELD_BYTES = 512 * 2**20  # the largest real field, a 20-minute pass of AIRS radiances, has 367 MiB


class FieldFile(ABC):
    """An open file. Every failure is an InputError that names it."""

    path: Path
    _failures: tuple[type[Exception], ...] = (ValueError, TypeError, OSError)

    @abstractmethod
    def has(self, name: str) -> bool: ...

    @abstractmethod
    def attribute(self, name: str, of: str | None = None) -> Any:
        """An attribute of the file or `of` a field: text, a number, a tuple, or None."""

    @abstractmethod
    def inventory(self, key: str) -> str:
        """A value of NASA's inventory metadata, such as SHORTNAME; empty if the file has none."""

    @abstractmethod
    def _declared(self, name: str) -> tuple[tuple[int, ...], np.dtype]: ...

    @abstractmethod
    def _visit(self, name: str, picks: Picks, consume: Consumer) -> None: ...

    @property
    def simulated(self) -> bool:
        return self.attribute("SIMULATED") not in (None, 0, "0")

    def shape(self, name: str) -> tuple[int, ...]:
        """The declared shape; nothing is read."""
        if not self.has(name):
            raise InputError(f"{self.path}: it lacks the field {name}. Give the whole product.")
        return self._declared(name)[0]

    def visit(self, name: str, shape: tuple[int, ...], consume: Consumer, *picks: ArrayLike | None) -> None:
        """Pass a field of this shape to `consume` in blocks. `picks` are indices along its first axes."""
        if self.shape(name) != shape:
            raise self._wrong_shape(name, shape)
        if max(shape) > MAX_FIELD_BYTES // 8:
            raise damaged(self.path, ValueError(f"it declares the shape {shape}"), name)
        wanted = [*picks, *[None] * (len(shape) - len(picks))]
        indices = [
            np.arange(length) if pick is None else np.asarray(pick)
            for pick, length in zip(wanted, shape, strict=True)
        ]
        if all(each.size for each in indices):
            with self._guard(name):
                self._visit(name, indices, consume)

    def read(self, name: str, shape: tuple[int, ...] | None = None) -> np.ndarray:
        """A whole field as stored, fills and all. It must have `shape`, if given, but for axes of one."""
        declared = self.shape(name)
        if shape is not None and [n for n in declared if n != 1] != [n for n in shape if n != 1]:
            raise self._wrong_shape(name, shape)
        if min(declared) < 1:
            raise InputError(f"{self.path}: {name} holds no data. Download the file again.")
        dtype = self._declared(name)[1]
        if math.prod(declared) * dtype.itemsize > MAX_FIELD_BYTES:
            raise InputError(
                f"{self.path}: {name} has the shape {declared}, beyond the limit of "
                f"{MAX_FIELD_BYTES // 2**20} MiB. Give a smaller file."
            )
        return self.read_into(name, np.empty(declared, dtype)).reshape(shape or declared)

    def read_into(self, name: str, out: np.ndarray) -> np.ndarray:
        """Fill an array of the field's shape, of any type and strides, without a second copy."""
        self.visit(name, out.shape, out.__setitem__)
        return out

    def floats(
        self, name: str, shape: tuple[int, ...] | None = None, fill: float | None = None
    ) -> np.ndarray:
        """A field with NaN at `fill` and at its `_FillValue`: float64 if stored so, else float32."""
        stored = self.read(name, shape)
        values = stored if stored.dtype.kind == "f" else stored.astype(np.float32)
        for missing in {fill, self.attribute("_FillValue", of=name)}:
            if isinstance(missing, int | float):
                values[stored == missing] = np.nan
        return values

    def _wrong_shape(self, name: str, shape: tuple[int, ...]) -> InputError:
        return InputError(
            f"{self.path}: {name} has shape {self.shape(name)}, not {shape}. Give NASA's own file."
        )

    @contextmanager
    def _guard(self, name: str = "") -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except self._failures as error:
            raise damaged(self.path, error, name) from None


def damaged(path: Path, cause: Exception, field: str = "") -> InputError:
    where = f" in {field}" if field else ""
    return unreadable(path, cause) or InputError(
        f"{path}: the file is damaged{where}: {cause}. Download it again."
    )


def plain(values: np.ndarray) -> Any:
    """An attribute's numbers as one number or a tuple."""
    return values.item() if values.size == 1 else tuple(values.ravel().tolist())


def find(items: Mapping[str, Any], name: str) -> Any:
    """The item of this name; failing that, of this name in another letter case or with _ for a space."""
    if name in items:
        return items[name]
    wanted = name.lower().replace(" ", "_")
    return next((items[key] for key in items if key.lower().replace(" ", "_") == wanted), None)
