"""Values published by Elliott et al. (2005).

Centroids are the paper's (x, y), set beside the channel table's (x, y), which we take as (scan, track). The
paper calls its x cross-scan, but its x is the table's: channel 2254 is at -0.135 in one and -0.128 in the
other. Its spreads, which it gives by name, then agree with the table's too: the wider is along track.
"""

SPECIFIED_CIJ = 0.99  # for every pair of channels (section 1)
SPECIFIED_OFFSET_FRACTION = 0.02  # of the field of view (the abstract)

# Table 1, and section 5 for the overlapping pair.
TABLE_PAIR = (760, 774)
NEDT_290_K = {760: 0.17, 774: 0.18}
WAVENUMBER = {760: 900.65, 774: 912.65}
CENTROID_DEG = {
    760: (0.0093, -0.0109),
    774: (0.0369, -0.0348),
    2254: (-0.1351, 0.0162),
    2282: (-0.0145, -0.0025),
}
CENTROID_SPREAD_DEG = (0.016, 0.031)  # section 3

# Section 5. The pair at 1231 and 1128 cm-1 is given by frequency only.
PAIR_OFFSET_DEG = {(844, 857): 0.004, (1291, 1247): 0.023, (760, 774): 0.036, (2254, 2282): 0.12}
PAIR_SPREAD_K = {(844, 857): 0.20, (760, 774): 0.73}
PAIR_LARGEST_K = {(1291, 1247): 3.5, (760, 774): 7.0}
MOST_SCENE_NOISE_K = 0.2  # the abstract
BUDGET = {
    "pair_offset_deg": 0.036,
    "pair_offset_m": 450.0,
    "pair_noise_k": 0.25,
    "pair_spread_k": 0.6,
    "gradient_k_per_km": 1.3,
    "typical_offset_deg": 0.023,
    "typical_offset_m": 280.0,
    "scene_noise_k": 0.36,
    "scene_noise_3x3_k": 0.12,
}
