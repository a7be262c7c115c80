import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from airsmodis.correction.modes import decompose
from airsmodis.errors import InputError
from airsmodis.instrument import psf
from airsmodis.instrument.airs import scan_angles_deg
from airsmodis.instrument.psf_model import polynomial_tophats, tophats_from_centroids
from airsmodis.instrument.psf_orientation import ORIENTATIONS, Orientation
from airsmodis.instrument.psf_set import InFlightPsfs, TophatPsfs
from tests.correction.literal import literal_psfs

RNG = np.random.default_rng(0)
TOPHATS = tophats_from_centroids(RNG.normal(0, 0.03, (60, 2)))
NOISY = TOPHATS + RNG.normal(0, 0.03 * TOPHATS.max(), TOPHATS.shape).astype("f4")
ALL = np.ones(60, bool)


def test_aperture_has_the_area_of_a_cut_disc():
    radius, half = 0.55, 0.3
    area = 2 * (half * np.sqrt(radius**2 - half**2) + radius**2 * np.arcsin(half / radius))
    assert 0.04**2 / psf.aperture().max() == pytest.approx(area, rel=1e-3)
    assert 0.04**2 / psf.aperture(field_stop=False).max() == pytest.approx(np.pi * radius**2, rel=1e-3)


@pytest.mark.parametrize("angle", [-49.0, 0.55, 30.0])
def test_in_flight_psf_follows_its_definition(angle):
    expected = literal_psfs(NOISY[:3], angle)
    np.testing.assert_allclose(psf.in_flight(NOISY[:3], angle), expected, atol=5e-3 * expected.max())


@given(st.floats(-0.19, 0.19), st.floats(-0.3, 0.3))
def test_modelled_tophats_are_positive_and_have_the_centroid_asked_for(scan, track):
    tophat = tophats_from_centroids(np.array([[scan, track]]))
    assert tophat.min() >= 0
    np.testing.assert_allclose(np.ravel(psf.centroids(tophat)), [scan, track], atol=1e-4)


def test_a_centroid_beyond_the_aperture_or_missing_makes_no_wild_tophat():
    tophats = tophats_from_centroids(np.array([[0.0, -0.54], [np.nan, 0.0]]))
    assert psf.centroids(tophats[0])[1] == pytest.approx(-0.35, abs=1e-3)
    assert np.isnan(tophats[1]).all()


def test_only_two_polynomials_move_the_centroid():
    shapes = polynomial_tophats()
    moved = np.abs(psf.centroids(shapes[0] + shapes[1:])) > 1e-9
    assert moved[0].tolist() == [True] + [False] * 20
    assert moved[1].tolist() == [False, True] + [False] * 19


@pytest.mark.parametrize("orientation", ORIENTATIONS, ids=str)
def test_an_orientation_does_the_same_to_arrays_and_centroids(orientation):
    assert Orientation.parse(str(orientation).upper().replace(",", ", ")) == orientation
    stored = np.stack(psf.centroids(TOPHATS[:4]), axis=-1)
    flown = psf.in_flight(orientation.arrays(TOPHATS[:4]), orientation.rotation * scan_angles_deg()[80])
    expected = np.stack(psf.centroids(flown), axis=-1)
    predicted = orientation.flight_centroids(stored)[80]
    # The grid cuts off the PSF's ends along scan, which draws that centroid in by about a quarter.
    np.testing.assert_allclose(predicted * [0.77, 1], expected, atol=0.004)


def test_an_unknown_orientation_names_the_choices():
    with pytest.raises(InputError, match=r"'flip' is not known.*flip-scan"):
        Orientation.parse("flip")


@pytest.mark.parametrize("in_flight", [False, True])
def test_a_few_modes_stand_for_noisy_psfs(in_flight):
    flown = np.stack([psf.in_flight(NOISY, angle) for angle in scan_angles_deg()])
    psfs = InFlightPsfs(flown, ALL) if in_flight else TophatPsfs(NOISY, ALL)
    found = decompose(psfs, 1)
    coefficients, modes = found.coefficients, found.shapes
    assert coefficients.shape[1] <= 36
    t, s = np.meshgrid(psf.OFFSETS_DEG, psf.OFFSETS_DEG, indexing="ij")
    edges = np.array([np.tanh((s * np.cos(a) + t * np.sin(a) - 0.1) / 0.08).ravel() for a in range(6)])
    for footprint in (3, 40):
        exact = edges @ (flown[footprint] - flown[footprint].mean(axis=0)).reshape(60, -1).T
        by_modes = edges @ modes[footprint].T @ (coefficients - coefficients.mean(axis=0)).T
        assert np.std(by_modes - exact) < 0.03 * np.std(exact)


def test_the_mean_is_over_usable_channels_and_stands_in_for_an_unknown_psf():
    tophats, usable = TOPHATS[:4].copy(), np.array([True, True, False, True])
    tophats[3] = np.nan
    psfs = TophatPsfs(tophats, usable)
    mean = literal_psfs(tophats[:2], scan_angles_deg()[10]).mean(axis=0).ravel()
    column = psfs.column(10)
    np.testing.assert_allclose(column.mean, mean, atol=2e-3 * mean.max())
    ramp = np.arange(1521, dtype="f4")[None]
    assert column.weigh(ramp)[0, 3] == pytest.approx((ramp @ mean)[0], rel=1e-4)
    assert psfs.known.tolist() == [True, True, True, False]
