"""A granule's folder: `manifest.json` says where its files are, whether simulated, fetched or local."""

import json
from dataclasses import dataclass
from pathlib import Path

from airsmodis.errors import InputError, NoObservationsError
from airsmodis.formats.atomic import atomic_path
from airsmodis.formats.names import ModisPair, parse_name

MANIFEST_NAME = "manifest.json"
FORMAT_VERSION = 1


@dataclass(frozen=True)
class GranuleFiles:
    granule: str
    airs: Path | None = None
    l1c: Path | None = None
    modis: tuple[Path, ...] = ()  # each MYD021KM and then its MYD03, in time order, unless `unpaired`
    missing: str = ""  # why the granule cannot be used; empty if it can
    gaps: tuple[str, ...] = ()  # what it must do without
    simulated: bool = False
    unpaired: str = ""  # why the MODIS files could not be paired; only a job that reads them fails of it

    @property
    def pairs(self) -> list[ModisPair]:
        """As chosen when the manifest was written. Raises InputError if none could be."""
        if self.unpaired:
            culprit = next((path for path in self.paths if self.unpaired.startswith(f"{path.name}: ")), None)
            raise InputError(
                f"{culprit}{self.unpaired.removeprefix(culprit.name)}" if culprit else self.unpaired
            )
        if len(self.modis) % 2:  # release 0.2.0 did not record why
            raise InputError(f"{self.modis[0]}: the MODIS files of {self.granule} are not in pairs.")
        return list(map(ModisPair, self.modis[::2], self.modis[1::2]))

    @property
    def modis_collection(self) -> str:
        """Empty if it has no MODIS files."""
        return next((name.collection for path in self.modis if (name := parse_name(path.name))), "")

    @property
    def airs_version(self) -> str:
        """Of Level 1B; empty if it has no such file."""
        return name.airs_version if self.airs and (name := parse_name(self.airs.name)) else ""

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.airs, self.l1c, *self.modis) if path is not None]

    def fault(self, error: InputError) -> str:
        """The error's message without folders, if it is about one of these files; else empty."""
        message = str(error)
        named = any(message.startswith((f"{path}: ", f"{path.absolute()}: ")) for path in self.paths)
        if not named and not isinstance(error, NoObservationsError):
            return ""
        for path in self.paths:
            message = message.replace(str(path.absolute()), path.name).replace(str(path), path.name)
        return " ".join(message.split())


def write_manifest(folder: str | Path, files: GranuleFiles) -> None:
    """Files inside the folder are named relative to it, so the folder can move."""
    root = Path(folder).absolute()

    def name(path: Path | None) -> str | None:
        if path is None:
            return None
        path = path.absolute()
        return str(path.relative_to(root) if path.is_relative_to(root) else path)

    record = {
        "format_version": FORMAT_VERSION,
        "granule": files.granule,
        "airs": name(files.airs),
        "airs_version": files.airs_version,
        "l1c": name(files.l1c),
        "modis": [name(path) for path in files.modis],
        "modis_collection": files.modis_collection,
        "missing": files.missing,
        "gaps": files.gaps,
        **({"unpaired": files.unpaired} if files.unpaired else {}),
        **({"data_origin": "SIMULATED by airsmodis: not flight data"} if files.simulated else {}),
    }
    with atomic_path(root / MANIFEST_NAME) as partial:
        partial.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


def read_manifest(folder: str | Path) -> GranuleFiles:
    root = Path(folder)
    try:
        record = json.loads((root / MANIFEST_NAME).read_text(encoding="utf-8-sig"))
        if record["format_version"] > FORMAT_VERSION:
            raise ValueError("it is from a later release")
        return GranuleFiles(
            granule=record["granule"],
            airs=root / record["airs"] if record["airs"] else None,
            l1c=root / record["l1c"] if record["l1c"] else None,
            modis=tuple(root / name for name in record["modis"]),
            missing=record["missing"],
            gaps=tuple(record.get("gaps", ())),
            simulated="data_origin" in record,
            unpaired=record.get("unpaired", ""),
        )
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{root / MANIFEST_NAME}: not a readable manifest ({error}). Delete its folder, and rerun."
        ) from None
