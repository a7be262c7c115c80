"""Published values: Table 1 and section 4 of Tobin et al. (2006), JGR 111, D09S05, as printed."""

import pandas as pd

from airsmodis.studies.uniform.dates import PAPER_DAYS, nearest_paper_day
from airsmodis.studies.uniform.selection import COMPARED_BANDS

CHANNELS = dict(zip(PAPER_DAYS, (2096, 2102), strict=True))
SHIFTS = {27: 5.0, 28: 2.0, 34: 0.8, 35: 0.8, 36: 1.0}  # cm-1
SHIFT_BAND = 35  # of Figure 12, with the mean and standard deviation of its differences in one orbit
NOMINAL_K, SHIFTED_K = (-0.55, 0.28), (0.07, 0.09)
BAND_34_BY_SCENE_K = {200.0: 0.0, 270.0: -0.6}  # paragraph 16, for the first day
# Paragraph 23: the difference at an end of the scan less that at nadir, by band and side; a range for some.
SCAN_END_DEG = 49.5
SCAN_ENDS_K = {
    **{(23, side): (0.35, 0.35) for side in (-1, 1)},
    **{(band, side): (-0.35, -0.35) for band in (24, 25) for side in (-1, 1)},
    **{(band, -1): (-0.35, -0.1) for band in (30, 33, 34, 35, 36)},
    (36, 1): (0.25, 0.25),
}
COLUMNS = (
    "airs_bt_k", "correction_k", "correction_range_k", "difference_k", "uncertainty_k", "deviation_k",
    "footprints",
)  # fmt: skip
# fmt: off
_ROWS = {
    PAPER_DAYS[0]: (
        (297.0,  0.01, 0.00,  0.09, 0.00, 0.23,   187_487),
        (286.8,  0.00, 0.00, -0.08, 0.00, 0.84,   211_056),
        (284.3, -0.19, 0.16,  0.14, 0.08, 0.17,   244_064),
        (243.4,  0.00, 0.03, -0.22, 0.02, 0.24,   559_547),
        (259.2, -0.25, 0.16,  0.03, 0.08, 0.13,   453_068),
        (245.9,  0.57, 0.21,  1.05, 0.11, 0.30, 1_044_122),
        (256.9, -0.67, 0.37,  0.48, 0.19, 0.25, 1_149_593),
        (249.1,  0.93, 0.24, -0.41, 0.12, 0.26,   172_064),
        (275.0,  0.13, 0.04,  0.03, 0.02, 0.12,   322_522),
        (275.1,  0.00, 0.05,  0.10, 0.03, 0.16,   330_994),
        (259.7, -0.28, 0.22,  0.07, 0.11, 0.21,   716_940),
        (249.2,  0.11, 0.04, -0.34, 0.02, 0.15, 1_089_663),
        (240.5, -0.21, 0.09, -0.57, 0.05, 0.28, 1_318_406),
        (226.1, -0.12, 0.11, -0.88, 0.06, 0.43, 1_980_369),
    ),
    PAPER_DAYS[1]: (
        (298.4,  0.01, 0.00, -0.33, 0.00, 0.18,    80_388),
        (284.5,  0.00, 0.00, -0.14, 0.00, 0.25,   246_112),
        (283.3, -0.19, 0.16,  0.04, 0.08, 0.20,   277_755),
        (243.0,  0.08, 0.04, -0.30, 0.02, 0.25,   511_821),
        (255.4, -0.38, 0.21, -0.03, 0.11, 0.18,    73_261),
        (242.8,  0.57, 0.21,  0.67, 0.11, 0.39, 1_098_476),
        (254.8, -0.67, 0.37,  0.38, 0.19, 0.21, 1_250_087),
        (249.1,  0.91, 0.25, -0.70, 0.13, 0.23,   358_698),
        (273.2,  0.13, 0.05,  0.06, 0.03, 0.09,   393_559),
        (272.5, -0.01, 0.02,  0.12, 0.01, 0.13,   401_780),
        (257.6, -0.21, 0.16,  0.06, 0.08, 0.16,   817_442),
        (247.9,  0.49, 0.23, -0.48, 0.12, 0.12, 1_228_199),
        (240.0, -0.17, 0.07, -0.55, 0.04, 0.31, 1_480_551),
        (226.9, -0.12, 0.11, -0.81, 0.06, 0.51, 2_151_789),
    ),
}
_CHANGES = (
    (0.42, 0.00), (-0.06, 0.00), (-0.10, 0.08), (-0.07, 0.02), (-0.07, 0.09), (-0.38, 0.11), (-0.09, 0.19),
    (-0.29, 0.13), (0.03, 0.03), (0.02, 0.02), (-0.01, 0.10), (-0.14, 0.07), (0.02, 0.05), (0.07, 0.06),
)
# fmt: on
_INDEX = pd.Index(COMPARED_BANDS, name="band")
TABLE = {day: pd.DataFrame(list(rows), _INDEX, list(COLUMNS)) for day, rows in _ROWS.items()}
CHANGE = pd.DataFrame(list(_CHANGES), _INDEX, ["change_k", "change_uncertainty_k"])


def corrections(day: str) -> pd.DataFrame:
    """The nearer published day's corrections and ranges, with the sign of equation 1: Table 1's, negated."""
    table = TABLE[nearest_paper_day(day)]
    return pd.DataFrame({"correction_k": 0.0 - table["correction_k"], "range_k": table["correction_range_k"]})
