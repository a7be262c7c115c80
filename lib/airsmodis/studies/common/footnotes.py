"""What a figure says of how it was made: the method, geometry, PSFs and channel table.

A study keeps `made_with`'s sentences in its summary's attribute of that name, and its plots pass them to
`drawing.remarks.note`. Version 1 summaries may lack the attribute.
"""

import logging
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from airsmodis.drawing.labels import GEOMETRY_NAMES, METHODS

log = logging.getLogger(__name__)

# Epochs for which the AIRS team is known to have issued channel properties; there are later ones too.
KNOWN_EPOCHS = (date(2002, 10, 22), date(2003, 1, 10), date(2003, 11, 19), date(2005, 3, 1))
EARLY = timedelta(days=60)  # Tobin et al. use the first epoch's file for a day 46 days before it
STALE = timedelta(days=2 * 365)
MOST_NAMED = 3  # granules
POINTINGS = {"fit": "fitted"}
STAND_INS = {
    "learn": "learned from the granule that is evaluated",
    "model": "the ideal aperture, tilted to the channel table's centroids",
    "simulated": "the simulator's true ones",
    "simulated preflight": "the simulator's, mismeasured on purpose",
}


def made_with(
    properties: Mapping[str, Any], granule: str, corrected: Mapping[str, Any] | None = None, psfs: str = ""
) -> str:
    """Sentences for a caption. Logs a warning, and says so, if the table's epoch does not suit the day.

    `properties` and `corrected` are the attributes of the channel table and of a corrected granule.
    `granule` is an id or a date. `psfs` comes from `psf_source`; by default, from the corrected granule.
    """
    corrected = corrected or {}
    parts = {
        "Method": _in_words(corrected, "method", METHODS),
        "Geometry": _in_words(corrected, "geometry", GEOMETRY_NAMES),
        "Pointing": _in_words(corrected, "pointing", POINTINGS),
        "PSFs": psfs or ("psf" in corrected and psf_source(corrected["psf"])),
        "Channel table": table_name(properties),
    }
    # The simulated instrument never changes, so it has no epochs.
    if warning := "" if properties["simulated"] else epoch_warning(properties["epoch"], granule[:10]):
        log.warning(warning)
    return " ".join([*(f"{name}: {words}." for name, words in parts.items() if words), warning]).strip()


def psf_source(psf: str, learn_from: Sequence[str] = (), scored: Sequence[str] = ()) -> str:
    """The setting `correction.psf` in words, which say so if a `scored` granule was also learned from."""
    if psf.lower() == "pooled":
        days = sorted({granule[:10] for granule in learn_from})
        named = ", ".join(learn_from)
        if len(learn_from) > MOST_NAMED:
            named = f"{len(learn_from)} granules of {' to '.join(dict.fromkeys([days[0], days[-1]]))}"
        overlap = "partly the data evaluated here" if set(learn_from) & set(scored) else "independent data"
        return f"learned from {named}" + (f" ({overlap})" if scored else "")
    return STAND_INS.get(psf.lower(), f"the file {Path(psf).name}")


def is_learned(psf: str) -> bool:
    """Whether the setting `correction.psf` takes the PSFs from granules."""
    return psf.lower() in ("learn", "pooled")


def tophats_made_with(
    properties: Mapping[str, Any], granule: str, psf: str, learn_from: Sequence[str]
) -> str:
    """`made_with`, of the run's one tophat file. That is pooled even with `psf: learn`."""
    source = psf_source("pooled" if is_learned(psf) else psf, learn_from)
    return f"{made_with(properties, granule, psfs=source)} {stand_in_psfs(psf)}".strip()


def stand_in_psfs(psf: str) -> str:
    """Empty for a file, which may be JPL's own."""
    is_file = psf.lower() not in ("pooled", *STAND_INS)
    return "" if is_file else "These PSFs stand in for JPL's pre-flight measurements."


def epoch_warning(epoch: str, day: str) -> str:
    """Why channel properties of `epoch` (ISO date, or empty) may not suit `day`; empty if they do."""
    if not epoch:
        return f"The channel properties name no epoch: check that they are those of {day}."
    start, when = date.fromisoformat(epoch), date.fromisoformat(day)
    later = [known for known in KNOWN_EPOCHS if start < known <= when]
    if when < start - (EARLY if start <= KNOWN_EPOCHS[0] else timedelta()):
        reason = "which lies before it"
    elif later:
        reason = f"which belongs to the epoch of {later[-1]} or a later one"
    elif when > start + STALE:
        reason = "more than two years later"
    else:
        return ""
    return (
        f"Channel properties of the epoch {epoch} are used for {day}, {reason}. "
        "The channel set may be wrong: give that day's file."
    )


def _in_words(attributes: Mapping[str, Any], name: str, words: Mapping[str, str]) -> str:
    value = str(attributes.get(name, ""))
    return words.get(value, value)


def table_name(properties: Mapping[str, Any]) -> str:
    if properties["simulated"]:
        return "simulated"
    return f"{properties['version'] or properties['file_name']}, epoch {properties['epoch'] or 'unknown'}"
