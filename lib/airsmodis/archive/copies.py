"""The one rule that chooses among several copies of a granule."""

import logging
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from airsmodis.archive.contents import airs_cover, check_checksums
from airsmodis.archive.listing import Group
from airsmodis.errors import InputError

log = logging.getLogger(__name__)

Copy = tuple[Path, ...]  # the files that are used together


class Merit(NamedTuple):
    cover: tuple[float, ...]  # how much it holds, what matters most first
    newness: tuple[Any, ...]


def check_files(copy: Copy) -> None:
    for path in copy:
        check_checksums(path)


def best_airs(files: Group, thorough: bool) -> Path:
    """Of one AIRS granule's files."""

    def measure(copy: Copy) -> Merit:
        name = files[copy[0]]
        return Merit(airs_cover(copy[0], name.product, thorough), name.newness)

    return choose([(path,) for path in files], measure, check_files if thorough else None)[0]


def choose(
    copies: Iterable[Copy],
    measure: Callable[[Copy], Merit],
    check: Callable[[Copy], None] | None = check_files,
) -> Copy:
    """The sound copy that covers most, then the newest. Each file passed over is logged, with the reason.

    `measure` is cheap and `check` thorough; both raise InputError for a bad copy. The last copy left is not
    checked, since reading it will. Names settle a tie, so the order given never does. If no copy is
    sound, the first one's error is raised.
    """
    distinct: dict[tuple[str, ...], Copy] = {}
    for copy in sorted(
        copies, key=lambda copy: [(len(path.name), path.name, path.absolute()) for path in copy]
    ):
        distinct.setdefault(tuple(map(os.path.realpath, copy)), copy)
    merits: dict[Copy, Merit] = {}
    errors: dict[Copy, InputError] = {}
    for copy in distinct.values():
        try:
            merits[copy] = measure(copy)
        except InputError as error:
            errors[copy] = error
    for copy in sorted(merits, key=merits.__getitem__, reverse=True):
        try:
            if check and len(merits) > 1:
                check(copy)
        except InputError as error:
            errors[copy] = error
            del merits[copy]
        else:
            _log_choice(copy, merits, errors)
            return copy
    raise next(iter(errors.values()))


def _log_choice(chosen: Copy, merits: dict[Copy, Merit], errors: dict[Copy, InputError]) -> None:
    using = f"Using {', '.join(path.name for path in chosen)}, and passing over"
    for path in sorted({path for copy in (*merits, *errors) for path in copy} - set(chosen)):
        if sound := [merit for copy, merit in merits.items() if path in copy]:
            reason = (
                "covers no more, and is older or less preferred"
                if max(sound).cover == merits[chosen].cover
                else "covers less"
            )
            log.info("%s %s: it %s.", using, path, reason)
        elif own := [error for error in errors.values() if str(error).startswith(f"{path}: ")]:
            log.warning("%s %s", using, own[0])
        else:
            log.info("%s %s: it goes with no sound file.", using, path)
