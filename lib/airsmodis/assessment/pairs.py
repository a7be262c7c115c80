"""Channels that should read alike in any scene, but look through different parts of the focal plane."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from airsmodis.instrument.airs import MODULES, module_of_channel

OVERLAP, EDGE, ELLIOTT = "overlap", "edge", "elliott"
KINDS = {OVERLAP: "Overlapping channels", EDGE: "Steps at module edges", ELLIOTT: "Elliott's window pairs"}
EDGE_CHANNELS = 3
MAX_EDGE_GAP_CM = 15.0
SAME_WAVENUMBER = 1 / 5000  # as a fraction: under half the step between channels
# Channel numbers of the window pairs in section 5 of Elliott et al. (2005).
ELLIOTT_PAIRS = ((844, 857), (1291, 1247), (760, 774), (2254, 2282))


class Pair(NamedTuple):
    """Two channels, or at a module edge two short runs of them, as indices from 0."""

    kind: str
    one: tuple[int, ...]
    other: tuple[int, ...]

    @property
    def seam(self) -> tuple[str, str]:
        """Pairs of one kind between the same modules err together, and share a seam."""
        return self.kind, str(module_of_channel(self.one[0] + 1))


def find_pairs(wavenumber: np.ndarray, usable: np.ndarray, present: np.ndarray) -> list[Pair]:
    """Overlaps and edges among the `usable` channels, and those of Elliott's pairs that are `present`."""
    members = [np.flatnonzero(usable[each.first - 1 : each.last]) + each.first - 1 for each in MODULES]
    pairs = []
    for lower, upper in pairwise(members):
        if not (lower.size and upper.size):
            continue
        apart = np.abs(wavenumber[upper] / wavenumber[lower, None] - 1)
        nearest, shared = upper[apart.argmin(axis=1)], apart.min(axis=1) < SAME_WAVENUMBER
        pairs += [Pair(OVERLAP, (a,), (b,)) for a, b in np.column_stack([lower, nearest])[shared].tolist()]
        if abs(wavenumber[upper[0]] - wavenumber[lower[-1]]) < MAX_EDGE_GAP_CM:
            ends = lower[-EDGE_CHANNELS:], upper[:EDGE_CHANNELS]
            pairs.append(Pair(EDGE, *(tuple(end.tolist()) for end in ends)))
    named = [(one - 1, other - 1) for one, other in ELLIOTT_PAIRS]
    return pairs + [Pair(ELLIOTT, (a,), (b,)) for a, b in named if present[a] and present[b]]
