"""The files that Snakemake takes for finished, and that must be made again all the same."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from airsmodis.archive.nasa.lists import LISTS, read_list
from airsmodis.errors import InputError
from airsmodis.workflow.provenance.ledger import Ledger, sha256_of

_HASHES_AT_ONCE = 4


def damaged_outputs(results: str) -> list[str]:
    """Those whose bytes are not what their job wrote. Granules and tables have checks of their own."""
    ledger = Ledger(results)
    notes = ledger.folder / "files"
    names = (path.relative_to(notes).with_suffix("").as_posix() for path in notes.rglob("[!.]*.json"))
    names = (name for name in names if not name.startswith(("granules/", "ancillary/", "outside/")))

    def is_damaged(name: str) -> bool:
        with suppress(OSError, InputError):  # a file or a record that is gone proves no damage
            if step := ledger.note(name).get("step"):
                written = {entry["path"]: entry["sha256"] for entry in ledger.step(step)["outputs"]}
                return name in written and sha256_of(ledger.results / name) != written[name]
        return False

    with ThreadPoolExecutor(_HASHES_AT_ONCE) as pool:
        listed = sorted(names)
        return [
            f"{results}/{name}" for name, bad in zip(listed, pool.map(is_damaged, listed), strict=True) if bad
        ]


def unfetched_granules(results: str, granules: Iterable[str]) -> Iterator[str]:
    """Those with a file that NASA's search lists, and that the last attempt did not bring."""
    return (granule for granule in granules if read_list(Path(results, LISTS), granule).gone)
