"""Every tuned constant of the correction, with its meaning, its origin and its measured sensitivity.

The table in docs/algorithm.md is generated from these comments, and that document defines the symbols.
`benchmarks/ablation.py` measures the sensitivities. Code reads a constant as `constants.NAME`, so that the
benchmark can change it.
"""

import numpy as np

from airsmodis.instrument.psf_model import DEGREES

# ---- PSF modes

# The standard deviation of a first-degree coefficient between channels (σ_a).
# Origin: it gives the pre-flight spread of the centroids, 0.016° in scan and 0.031° in track [2].
# Sensitivity: halved, error +3%, coverage −3; doubled, error −1%, coverage +7.
SHAPE_SPREAD = 0.1
# Extra modes are added until the rest of a given PSF matters less than this shift of its centroid, in
# degrees.
# Origin: a tenth of the error of a learned centroid.
# Sensitivity: none.
MODE_TOLERANCE_DEG = 0.0002
# The greatest number of extra modes.
# Origin: speed.
# Sensitivity: none.
MAX_EXTRA_MODES = 12
# The number of cosines along each axis of the test scenes.
# Origin: the next would be about as fine as MODIS can resolve.
# Sensitivity: halved, error +4%; doubled, none.
TEST_WAVES = 14
# A common offset of a table's centroids is removed if it exceeds this, in degrees.
# Origin: JPL's older tables use an origin 0.08° away.
# Sensitivity: none.
MAX_COMMON_OFFSET_DEG = 0.02

# ---- Pointing

# The number of scans on which the pointing and the orientation are judged.
# Origin: speed.
# Sensitivity: none.
SAMPLE_SCANS = 40
# The highest degree of the polynomials that are left free in the pointing fit.
# Origin: tuned.
# Sensitivity: halved, error +6%; doubled, none.
POINTING_SHAPE_DEGREE = 4
# The prior standard deviation of each parameter, and the largest offset that is accepted, in degrees (σ_p).
# Origin: three times the specification of AIRS's positions, which is 1.7 km or 0.14° [4].
# Sensitivity: none.
MAX_POINTING_DEG = 0.4
# Iteration ends when each step is under this many standard deviations.
# Origin: a tolerance. The error that is left is about a tenth of the last step.
# Sensitivity: none.
POINTING_TOLERANCE = 3.0
# The systematic error of each parameter, in degrees (σ_0).
# Origin: tuned, so that the stated uncertainty covers the error.
# Sensitivity: none.
POINTING_FLOOR_DEG = 0.0004
# The shift of a tophat's edges that the polynomials cannot represent, in degrees (σ_e).
# Origin: tuned, so that the stated uncertainty covers the error.
# Sensitivity: none.
TOPHAT_SHIFT_DEG = 0.0013
# A parameter that varies along the scan is zero unless it exceeds this many standard deviations (z_p).
# Origin: tuned.
# Sensitivity: none.
POINTING_SIGMAS = 4.0
# The pointing stays nominal if its uncertainty at nadir exceeds this, in degrees.
# Origin: about the size of the offset itself.
# Sensitivity: halved, none; doubled, coverage +1.
MAX_POINTING_UNCERTAINTY_DEG = 0.02
# It also stays nominal if the gain of AIRS on MODIS is under this, since both are then mostly noise.
# Origin: a judgement.
# Sensitivity: halved, none; doubled, error +207%, coverage −6, harm 10 mK.
MIN_POINTING_GAIN = 0.5

# ---- Orientation

# The orientation is not tested with fewer channels than this.
# Origin: a judgement.
# Sensitivity: none.
ORIENTATION_CHANNELS = 20
# The test uses about this many channels, evenly spaced.
# Origin: speed.
# Sensitivity: none.
ORIENTATION_SAMPLE = 500
# It is not tested unless band 31's RMS gradient exceeds this, in W m⁻² sr⁻¹ µm⁻¹ per degree.
# Origin: this is 1 K per degree, below which no layout changes a channel by 0.1 K.
# Sensitivity: none.
ORIENTATION_GRADIENT = 0.13
# A channel takes part if the window channels leave less than this share of its variance unexplained.
# Origin: a judgement.
# Sensitivity: none.
ORIENTATION_UNEXPLAINED = 0.2
# A layout is better if it wins by this many standard errors over the footprints, and half as many over the
# tiles.
# Origin: tuned, so that clear scenes raise no false alarm.
# Sensitivity: none.
ORIENTATION_SIGMAS = 4.0
# It must also win by this share of what freely fitted centroids explain.
# Origin: tuned, so that clear scenes raise no false alarm.
# Sensitivity: none.
ORIENTATION_ADVANTAGE = 0.05

# ---- Screening

# A channel may stand for a MODIS band if it is flagged in at most this share of the scans.
# Origin: a judgement.
# Sensitivity: none.
MAX_FLAGGED_SHARE = 0.1
# The window radiance is not used where its channels' mean and median differ by more than this share.
# Origin: a judgement.
# Sensitivity: none.
MAX_WINDOW_SPIKE = 0.1
# The number of channels that are averaged to stand for a band other than 31.
# Origin: speed.
# Sensitivity: none.
BAND_CHANNELS = 9
# Their greatest distance from the band's centre, as a share of its wavenumber.
# Origin: band 29 lies 3% from the nearest channel.
# Sensitivity: none.
BAND_SEPARATION = 0.04
# A footprint disagrees with MODIS beyond this many standard deviations (z_d).
# Origin: a judgement.
# Sensitivity: halved, error +2%; doubled, none.
MISMATCH_SIGMAS = 5.0
# Its residual must also exceed this share of band 31 in warm scenes (f_d).
# Origin: it is 0.3 K, twice the usual RMS difference between the instruments.
# Sensitivity: none.
MISMATCH_SHARE = 0.005
# The same share for the other bands, which AIRS's channels match less well.
# Origin: tuned, so that sound scans of the water-vapour bands pass.
# Sensitivity: none.
BAND_MISMATCH_SHARE = 0.02
# The regression of a band on AIRS uses at most this many footprints, evenly spaced.
# Origin: speed.
# Sensitivity: none.
MISMATCH_SAMPLE = 1000
# It is reweighted until its standard deviation changes by less than this share.
# Origin: a tolerance.
# Sensitivity: none.
MISMATCH_TOLERANCE = 0.1
# The share of a scan's footprints that may disagree (f_s).
# Origin: a judgement.
# Sensitivity: none.
SCAN_SHARE = 0.15
# A scan is excluded if this many more than that share disagree (n_s).
# Origin: a judgement.
# Sensitivity: none.
SCAN_EXCESS = 4.0
# A single radiance is an outlier beyond this many standard deviations (z_o).
# Origin: a judgement.
# Sensitivity: none.
OUTLIER_SIGMAS = 8.0
# One pass excludes only the outliers above this share of a channel's largest, since that one drags the fit.
# Origin: a judgement.
# Sensitivity: none.
OUTLIER_PASS_SHARE = 0.33
# The median residual of a channel is taken over about this many footprints.
# Origin: speed.
# Sensitivity: none.
OUTLIER_SAMPLE = 300
# A larger radiance than this is not fitted, in mW m⁻² sr⁻¹ (cm⁻¹)⁻¹.
# Origin: the peak of a black body at 500 K is about 700.
# Sensitivity: none.
MAX_RADIANCE = 1000.0

# ---- Scene regression

# The length of a tile, in scans.
# Origin: tuned. A tile is about 90 km square.
# Sensitivity: halved, error +3%, coverage +3; doubled, error +3%.
TILE_SCANS = 5
# The width of a tile, in footprints.
# Origin: tuned.
# Sensitivity: halved, error −1%, coverage −2; doubled, error +2%, coverage +3.
TILE_FOOTPRINTS = 6
# Nothing is fitted with fewer degrees of freedom than this.
# Origin: a channel has 37 unknowns.
# Sensitivity: none.
MIN_FREEDOM = 40
# A footprint is in sun glint within this angle of the specular direction, in degrees.
# Origin: the MODIS cloud mask [5].
# Sensitivity: halved, error +8%, coverage +5; doubled, error +7%, coverage +5.
GLINT_ANGLE_DEG = 36.0
# It must also have at least this share of water.
# Origin: a judgement.
# Sensitivity: none.
GLINT_WATER_SHARE = 0.1
# A group with fewer footprints than this joins the next.
# Origin: about ten footprints for each band.
# Sensitivity: none.
MIN_GROUP = 150
# A band that fails in more than this share of a group's footprints is left out.
# Origin: a judgement.
# Sensitivity: none.
MAX_BAND_GAPS = 0.1
# A channel that is valid in less than this share of the footprints is not fitted.
# Origin: a judgement.
# Sensitivity: none.
MIN_COVERAGE = 0.25
# A channel with gaps is refitted until a step would remove less than this share of its residual variance.
# Origin: a tolerance.
# Sensitivity: none.
GAP_TOLERANCE = 0.001
# MODIS's noise is measured on this share of the footprints, those of least contrast.
# Origin: a judgement.
# Sensitivity: none.
QUIET_SHARE = 0.1
# The ridge penalty, as a multiple of the covariance of MODIS's noise (λ).
# Origin: tuned. The scene is fitted on whole footprints, but applied to their detail, where noise counts for
# more.
# Sensitivity: halved, error +2%; doubled, error −3%, coverage +1.
NOISE_RIDGE = 4.0
# A real scene is at most this many times as rough as band 31's (ρ).
# Origin: tuned.
# Sensitivity: halved, error +461%, coverage +11, harm 12 mK; doubled, coverage +1.
MAX_ROUGHNESS = 1.6

# ---- Estimate of the PSFs

# A channel's weight in the likelihood is halved where this share of its scene is noise (ν_0).
# Origin: tuned.
# Sensitivity: halved, coverage +3; doubled, error +2%, coverage +2.
HALF_WEIGHT_NOISE_SHARE = 0.1
# Gauss-Newton iteration ends when a step would remove less than this share of the mean residual variance.
# Origin: a tolerance.
# Sensitivity: halved, error −9%; doubled, none.
GAUSS_NEWTON_TOLERANCE = 0.05
# The step must also remove less than this share in every single channel.
# Origin: a tolerance. It is exceeded where a given PSF is grossly wrong.
# Sensitivity: halved, error −10%; doubled, none.
CHANNEL_TOLERANCE = 0.95
# The greatest number of footprints over which the residuals' covariance is summed.
# Origin: speed.
# Sensitivity: none.
SAMPLE_FOOTPRINTS = 800
# The number of patterns of correlated error in each module (J).
# Origin: tuned.
# Sensitivity: halved, error +15%, coverage −2; doubled, error −3%.
ERROR_PATTERNS = 4
# The degrees of freedom at which the systematic part of the correlated error equals its random part (N_0).
# Origin: tuned, so that the stated uncertainty of pooled PSFs covers their error.
# Sensitivity: halved, error −4%, coverage +2; doubled, error +3%, coverage −1.
SYSTEMATIC_FREEDOM = 4000.0
# The share of the modules' correlated error that counts against the shifts (κ).
# Origin: tuned.
# Sensitivity: halved, coverage −1; doubled, error +1%, coverage +1.
MODULE_CORRELATION = 0.07
# The spacing of the knots of the smooth term, in channels.
# Origin: speed.
# Sensitivity: halved, error −4%; doubled, error +6%.
KNOT_CHANNELS = 16
# The distance over which the correlation of the smooth term falls by 1/e, in channels (l).
# Origin: tuned. JPL's centroids vary over about this distance.
# Sensitivity: halved, error −6%, coverage −1; doubled, error +7%, coverage +1.
CORRELATION_CHANNELS = 40.0
# The degrees of freedom of Student's t distribution for the individual terms (ν_t).
# Origin: a usual value for a robust fit [6].
# Sensitivity: none.
STUDENT_T_FREEDOM = 4.0
# A given tilt counts as unusual beyond this multiple of the median departure from the neighbouring channels
# (z_a).
# Origin: tuned.
# Sensitivity: halved, none; doubled, harm 17 mK.
UNUSUAL_TILT = 2.0
# It must also depart by this much.
# Origin: a tenth of the spread between channels.
# Sensitivity: none.
MIN_UNUSUAL_TILT = 0.01
# The number of neighbouring channels on each side.
# Origin: a judgement.
# Sensitivity: halved, error +1%; doubled, none.
NEIGHBOUR_CHANNELS = 3
# The weight of the hyperprior on the variances, as a number of values (h).
# Origin: tuned.
# Sensitivity: halved, none; doubled, error +1%.
HYPERPRIOR_WEIGHT = 0.5
# The variances are updated until the change in χ² for a channel is under this, on average.
# Origin: a tolerance.
# Sensitivity: halved, none; doubled, error +3%, coverage +1.
POSTERIOR_TOLERANCE = 0.1
# The standard deviation of an error that all given PSFs share, in each coefficient (σ_A).
# Origin: wide enough for pre-flight PSFs, which JPL found to be about 16% wrong [7].
# Sensitivity: none.
COMMON_SPREAD = 0.3
# Without given PSFs, the mean centroid lies this near the line of sight, in degrees (σ_m).
# Origin: the mean of JPL's centroids is 0.003° from it.
# Sensitivity: none.
MEAN_CENTROID_DEG = 0.003
# The error of the mean of learned centroids that is the same in every granule, in degrees (σ_μ).
# Origin: tuned, so that the stated uncertainty covers the error with pooled PSFs and no shift fitted.
# Sensitivity: with PSFs pooled from 12 granules: halved, coverage −6; doubled, error +11%, coverage +3.
POOLED_CENTROID_DEG = 0.001
# The standard deviation of a shift of all bands, in pixels (σ_1).
# Origin: the cold focal planes lie 0.2 to 0.35 km from MODIS's stated positions.
# Sensitivity: none.
SHIFT_COMMON_PIXELS = 0.3
# The standard deviation of a shift of one focal plane, in pixels (σ_2).
# Origin: MODIS's bands are specified to be in register to 0.2 km.
# Sensitivity: none.
SHIFT_PLANE_PIXELS = 0.2
# The standard deviation of a shift of one band, in pixels (σ_3).
# Origin: tuned.
# Sensitivity: halved, error −2%; doubled, error +2%.
SHIFT_BAND_PIXELS = 0.06

# ---- Weight and uncertainty

# The weight allows for a PSF that is wrong by this many standard deviations (z_h).
# Origin: tuned, so that no channel is harmed.
# Sensitivity: halved, error −4%, harm 19 mK; doubled, error +62%, harm 13 mK.
HARM_SIGMAS = 3.0
# The rise in a channel's RMS error that the weight then allows, in K at 220 K (T_h).
# Origin: below the 0.010 K at which a channel counts as harmed.
# Sensitivity: halved, error +1%; doubled, error −2%.
HARM_TOLERANCE_K = 0.007
# Where a band is missing, a channel is left unchanged if more than this share of its signal is unexplained.
# Origin: tuned, so that no channel is harmed with one to three bands.
# Sensitivity: none.
MAX_UNEXPLAINED = 0.1
# The share of any correction that is wrong, because of detail finer than MODIS's pixels (f_r).
# Origin: tuned, so that the stated uncertainty covers the error.
# Sensitivity: halved, coverage −2; doubled, coverage +4.
RESOLUTION_SHARE = 0.02
# The error from smooth gradients that MODIS does not show, in K at 250 K (T_0).
# Origin: tuned, on a nearly uniform granule.
# Sensitivity: halved, coverage −7; doubled, coverage +9.
ERROR_FLOOR_K = 0.001
# How strongly fine detail counts when the error is spread over the footprints (γ).
# Origin: tuned, so that the stated uncertainty covers the error.
# Sensitivity: halved, coverage −2; doubled, coverage +2.
DETAIL_EXPONENT = 0.5

# ---- All iterations

# An iteration that has not met its tolerance ends after this many passes.
# Origin: a safeguard.
# Sensitivity: none.
MAX_ITERATIONS = 20


def shape_spread() -> np.ndarray:
    """(term,): the standard deviation of each polynomial coefficient between channels."""
    return SHAPE_SPREAD / DEGREES
