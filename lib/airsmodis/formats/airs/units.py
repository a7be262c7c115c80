"""The units that a granule's variables may state, however they are spelled."""

import re
from collections.abc import Mapping

import numpy as np

# Each table gives the factor to the units that airsmodis uses. Its keys are as `_words` writes them.
RADIANCE = {"cm m2 mw sr": 1.0, "cm m2 sr w": 1e3, "cm cm2 sr w": 1e7, "cm cm2 mw sr": 1e4, "m m2 sr w": 1e5}
WAVENUMBER = {"cm": 1.0, "m": 0.01}
METRES = {"m": 1.0, "km": 1e3}
DEGREES = {"degree": 1.0, "radian": float(np.degrees(1))}
FRACTION = {"": 1.0, "fraction": 1.0, "percent": 0.01}
TAI93 = {"s": 1.0}

_SPELLINGS = {
    r"\bsince 1993-0?1-0?1(?!\d)[ t0:.z]*(utc|tai)?$|\b(per|unitless|none|dimensionless)\b": "",
    r"_?(north|east)\b|(?<=degree)s?_?[ne]\b": "",
    r"\*\*|\^|-": "",
    "kilo": "k",
    "centi": "c",
    "milli": "m",
    r"met(er|re)s?": "m",
    r"watts?": "w",
    r"\bster(adians?)?\b": "sr",
    r"\bsec(ond)?s?\b": "s",
    r"\bdeg(ree)?s?\b": "degree",
    r"\brad(ian)?s?\b": "radian",
    "%": "percent",
}


def factor(units: str, known: Mapping[str, float]) -> float | None:
    """What to multiply values in these units by; None if they are not among the `known`."""
    return known.get(_words(units))


def _words(units: str) -> str:
    """Sorted, and without the exponents' signs, which the quantity implies: "cm m2 mw sr"."""
    text = units.strip().lower()
    for pattern, word in _SPELLINGS.items():
        text = re.sub(pattern, word, text)
    words = (re.sub(r"(?<!\d)1$", "", word) for word in re.findall(r"[^\s/().*]+", text))
    return " ".join(sorted(filter(None, words)))
