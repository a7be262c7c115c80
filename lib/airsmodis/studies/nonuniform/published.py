"""Values published by Pagano et al., from flight data."""

CONTRAST_RANGE = (800.0, 1050.0)  # cm-1, of Figure 2
LARGEST_RESIDUAL_K = 15.0  # L1B less its reconstruction, in Figure 2
LARGEST_CENTROID_DEG = 0.1  # Figure 4
SCENES_AFFECTED_PERCENT, CHANNELS_AFFECTED_PERCENT = 1.0, 10.0  # the abstract

# Section 4.1.
FEWER_FOR_INHOMOGENEITY_PERCENT = 90.0

# Section 4.2 and the conclusions.
GAIN = 5.0
LARGEST_BIAS_MK = 60.0
LARGEST_CORRECTION_K = 10.0
DELTA_T_RANGE_K = (-0.15, 1.2)
MOST_WORSE = 9  # channels: "less than 10"
APPARENT_NOISE_K = 0.05  # of ΔT
