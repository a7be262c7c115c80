"""The pinned public files: test data of Forschungszentrum Jülich's AIRS Code Collection (GPL-3.0)."""

import hashlib
import logging
from pathlib import Path

from airsmodis.archive.nasa import hosts
from airsmodis.archive.nasa.pinned import fetch_public
from airsmodis.errors import InputError

log = logging.getLogger(__name__)

TESTS = "slcs-jsc/airs/c12e0062b30f8c3fc74ea2af38f5e3ade1ab4f6c/tests"  # repository, commit and folder
# NASA's granules, with their git blob ids. No other checksum of them is known.
GRANULES = {
    "AIRS.2003.01.12.166.L1B.AIRS_Rad.v5.0.0.0.G07074102637.hdf": "fed95f461b664f94ed86ab8bd8aa6d8279c1dd48",
    "AIRS.2003.01.12.167.L1B.AIRS_Rad.v5.0.0.0.G07074102639.hdf": "9364439080476e2ee1f33922a3d8ecc9f9176146",
}
# What Jülich's reader makes of them, with each file's folder and SHA-256.
REFERENCES = {
    "orbit.tab": ("rad_test/data.ref", "0130548a1bedbd3cca0b483f7e83d6e7f7fd287b63e25c8009bbc1b5db3ff6e4"),
    "qual.tab": ("rad_test/data.ref", "8e5943d1c256edad1946ea832d3ce1b13abe3d68e02291f8fc2067c6dc5f5285"),
    "pert.nc": ("pert_test/data.ref", "e6b5729c2e16a019023b0d927b538410bbcc6a219eca7c659ce2f3521214ed4b"),
}


def blob_id(path: Path) -> str:
    header = f"blob {path.stat().st_size}\0".encode()
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, lambda: hashlib.sha1(header, usedforsecurity=False)).hexdigest()


def fetch_all(folder: Path, base_url: str) -> None:
    """Download what `folder` lacks, or holds damaged. The caller judges the granules' blob ids."""
    if not hosts.is_web(base_url):
        raise InputError("--base-url: this is not a web address. Start it with https://.")
    root, remedy = f"{base_url.rstrip('/')}/{TESTS}", f"put it in {folder}"
    for name, (source, sha256) in REFERENCES.items():
        fetch_public(f"{root}/{source}/{name}", folder / name, sha256, remedy)
    for name, pin in GRANULES.items():
        if not (folder / name).is_file() or blob_id(folder / name) != pin:
            log.info("Downloading %s, about 60 MB", name)
            (folder / name).unlink(missing_ok=True)
            fetch_public(f"{root}/data/{name}", folder / name, "", remedy)
