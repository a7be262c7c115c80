"""What a batch can make of each granule: the steps in which a correction and a collocation differ."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol

import xarray as xr

from airsmodis.api import Corrector, Observations, read_granule
from airsmodis.archive.catalogue import Catalogue
from airsmodis.averaging.api import Collocator, ModisFiles, Request
from airsmodis.correction.history import history, settings
from airsmodis.correction.options import Options
from airsmodis.formats.destination import collocated_name, corrected_name
from airsmodis.formats.names import ModisPair
from airsmodis.formats.products.corrected import Storage, write_corrected
from airsmodis.formats.products.netcdf import write_product


class Product(Protocol):
    action: str  # the word in the outputs' names, and in the summary
    options: Options
    settings: list[object]  # all that decides an output, beside the files and the code

    def name(self, airs_file: Path) -> str:
        """Of its output in a folder."""

    def find(self, airs_file: Path, catalogue: Catalogue) -> ModisFiles:
        """The MODIS files that it needs."""

    def read(self, airs_file: Path, modis: Any) -> Any:
        """The granule, from what `find` gave."""

    def prepare(self) -> Callable[[Any], xr.Dataset]:
        """Do the work that all granules share. The function takes what `read` gave, and touches no file."""

    def write(self, made: xr.Dataset, airs_file: Path, path: Path) -> None:
        """Write, then rename."""


class Corrected(Product):
    action = "corrected"

    def __init__(self, options: Options, storage: Storage) -> None:
        self.options, self._storage = options, storage
        self.settings = [settings(options), storage]

    def name(self, airs_file: Path) -> str:
        return corrected_name(airs_file, self._storage.format)

    def find(self, airs_file: Path, catalogue: Catalogue) -> list[ModisPair]:
        return catalogue.pairs_for(airs_file)

    def read(self, airs_file: Path, modis: list[ModisPair]) -> Observations:
        return read_granule(airs_file, modis, self.options)

    def prepare(self) -> Callable[[Observations], xr.Dataset]:
        return Corrector(self.options).correct

    def write(self, made: xr.Dataset, airs_file: Path, path: Path) -> None:
        made.attrs["history"] = history(made.attrs, self.options)
        write_corrected(made, airs_file, path, self._storage)


class Collocated(Product):
    action = "collocated"

    def __init__(self, request: Request) -> None:
        self._request, self.options = request, request.options
        self.settings = [self.action, request.flags()]

    def name(self, airs_file: Path) -> str:
        return collocated_name(airs_file)

    def find(self, airs_file: Path, catalogue: Catalogue) -> ModisFiles:
        return self._request.find(airs_file, catalogue)

    def read(self, airs_file: Path, modis: ModisFiles) -> tuple[xr.Dataset, xr.Dataset]:
        return self._request.read(airs_file, modis)

    def prepare(self) -> Callable[[tuple[xr.Dataset, xr.Dataset]], xr.Dataset]:
        return Collocator(self._request).collocate

    def write(self, made: xr.Dataset, airs_file: Path, path: Path) -> None:
        write_product(made, path)
