"""The coverage table: each granule that a run needs, found or missing, and why."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from airsmodis.archive.catalogue import Catalogue
from airsmodis.archive.nasa.earthdata import Earthdata
from airsmodis.archive.nasa.lists import LISTS, GranuleList
from airsmodis.archive.search import complete_lists
from airsmodis.archive.selection import Request, Selection, select
from airsmodis.formats.names import parse_name
from airsmodis.formats.products.manifest import MANIFEST_NAME, read_manifest
from airsmodis.formats.products.netcdf import is_absent, open_product


def selections(
    source: str, cmr_url: str, requests: Sequence[Request], catalogue: Catalogue, results: Path
) -> dict[Request, Selection | None]:
    """Each request's files, from its manifest or saved list. NASA is searched only if a list is gone."""
    if source == "simulated":
        return dict.fromkeys(requests)
    if source == "nasa":  # the manifests went with the downloads
        listed = complete_lists(Earthdata(cmr_url), requests, catalogue, results / LISTS)
        return {request: select(request, catalogue, listed[request], thorough=True) for request in requests}
    return {
        request: _as_found(request, catalogue, results / "granules" / request.granule) for request in requests
    }


def _as_found(request: Request, catalogue: Catalogue, folder: Path) -> Selection:
    if not (folder / MANIFEST_NAME).is_file():
        return select(request, catalogue, GranuleList())
    files = read_manifest(folder)
    return Selection(files.airs, files.l1c, files.modis, files.missing, files.gaps)


def reasons_absent(products: Iterable[str | Path]) -> dict[str, str]:
    """By granule, why it is missing, as its products or its folder say."""
    reasons: dict[str, str] = {}
    for path in products:
        if Path(path).is_dir():
            files = read_manifest(path)
            reasons.setdefault(files.granule, files.missing)
        elif Path(path).suffix == ".nc":
            with open_product(path) as product:
                if is_absent(product):
                    reasons[str(product.attrs["granule"])] = str(product.attrs["missing"])
    return reasons


def coverage_table(selections: Mapping[Request, Selection | None], absent: Mapping[str, str]) -> pd.DataFrame:
    """One row a granule, the missing first. A simulated granule has no selection.

    `absent` has, by granule, the reasons that the studies recorded.
    """
    rows = []
    for request, selection in selections.items():
        chosen = selection or Selection()
        missing = absent.get(request.granule) or chosen.missing
        starts = {name.granule for file in chosen.modis if (name := parse_name(file.name))}
        wanted = ["L1B", *["L1C"] * request.l1c, *["MODIS"] * request.modis]
        rows.append(
            {
                "granule": request.granule,
                "status": "missing" if missing else "partial" if chosen.gaps else "found",
                "reason": missing or "; ".join(chosen.gaps),
                "needed": " ".join(wanted),
                "airs_file": chosen.airs.name if chosen.airs else "",
                "airs_version": request.airs_version if chosen.airs else "",
                "modis_pairs": len(starts) if selection and request.modis else None,
                "modis_collection": request.collection if starts else "",
            }
        )
    rows.sort(key=lambda row: (("missing", "partial", "found").index(str(row["status"])), row["granule"]))
    columns = [
        "granule",
        "status",
        "reason",
        "needed",
        "airs_file",
        "modis_pairs",
        "modis_collection",
        "airs_version",
    ]
    table = pd.DataFrame(rows, columns=columns).astype({"modis_pairs": "Int64"})
    return table if any(selections.values()) else table[columns[:4]]


def unused_notes(unused: Sequence[str]) -> list[str]:
    """For the table: whatever may hold a granule that the run needs, and was not used."""
    count = f"Files and folders that may hold granules, and were not used: {len(unused)}."
    return [count, *(f"Not used: {each}" for each in unused)] if unused else []


def summary(table: pd.DataFrame) -> str:
    counts = table["status"].value_counts()
    found, partial, missing = (int(counts.get(status, 0)) for status in ("found", "partial", "missing"))
    used = "".join(
        f" MODIS Collection {each}." for each in sorted(set(table.get("modis_collection", [])) - {""})
    )
    return f"Granules needed: {len(table)}. Found: {found}. Partial: {partial}. Missing: {missing}.{used}"
