import netCDF4
import numpy as np
import pytest

from airsmodis.errors import InputError
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.instrument.planck import brightness_temperature, kelvin_per_radiance, planck, planck_slope
from airsmodis.studies.common.reconstruction.cleaning import Reason, clean
from airsmodis.studies.common.reconstruction.components import COLDEST_K, reconstruct, train
from airsmodis.studies.common.reconstruction.training import uniform_footprints, without_gradients

NU = np.linspace(700, 2600, 400)
NEN = 0.2 * planck_slope(NU, 250)


def spectra(count, seed=0, noise=0.0, nen=NEN):
    """Three components about a 260 K black body."""
    rng = np.random.default_rng(seed)
    shapes = np.stack([np.ones_like(NU), np.sin(NU / 40), np.cos(NU / 7)]) * planck_slope(NU, 260)
    exact = planck(NU, 260) + rng.normal(size=(count, 3)) * [4, 2, 1] @ shapes
    return exact + noise * nen * rng.normal(size=exact.shape)


@pytest.fixture(scope="module")
def basis():
    return train(spectra(200), NU, NEN)


def test_the_fit_is_the_penalised_least_squares_of_each_spectrum(basis):
    radiance = spectra(4, seed=1, noise=1)
    radiance[1, :150] = radiance[2, ::3] = radiance[:, 7] = np.nan
    rebuilt, outliers = reconstruct(basis, radiance)
    assert not outliers.any()
    for spectrum, result in zip(radiance, rebuilt, strict=True):
        good = np.isfinite(spectrum)
        design = np.vstack([(basis.loadings / basis.scatter).T[good], np.eye(3)])
        target = np.append(((spectrum - basis.mean) / basis.scatter)[good], np.zeros(3))
        expected = basis.mean + np.linalg.lstsq(design, target)[0] @ basis.loadings
        np.testing.assert_allclose(result, expected, rtol=1e-6)


def test_scattered_fills_do_not_stop_the_training():
    training, truth = spectra(300, noise=1), spectra(5, seed=1)
    training[np.random.default_rng(2).random(training.shape) < 0.005] = np.nan
    basis = train(training, NU, NEN, observed=True)
    assert len(basis.loadings) == 3
    assert np.abs((reconstruct(basis, truth)[0] - truth) / NEN).max() < 0.6


def test_a_misregistered_module_does_not_drag_the_reconstruction(basis):
    truth = spectra(1, seed=1)[0]
    radiance = truth + 1.5 * planck_slope(NU, 260) * (NU > 2200)
    plain, weighted = (
        np.abs((reconstruct(each, radiance)[0] - truth) / planck_slope(NU, 260)).max()
        for each in (basis, basis.allowing_for(0.3 * (NU > 2200)))
    )
    assert weighted < 0.1 * plain


def test_loadings_are_the_singular_vectors_strongest_first(basis):
    centred = (spectra(200) - spectra(200).mean(axis=0)) / NEN
    _, strength, vectors = np.linalg.svd(centred, full_matrices=False)
    expected = np.abs(vectors[:2] * strength[:2, None]) / np.sqrt(200)
    np.testing.assert_allclose(np.abs(basis.leading(2).loadings / NEN), expected, atol=1e-8)


def test_observed_spectra_give_no_component_to_noise_or_to_a_faulty_detector():
    observed = spectra(300, noise=1)
    observed[:, 50] += 20 * NEN[50] * np.random.default_rng(3).normal(size=300)
    observed[17, 200] += 300 * NEN[200]
    assert len(train(observed, NU, NEN, observed=True).loadings) == 3


def test_a_channel_with_gaps_in_training_is_rebuilt_and_an_empty_one_is_not():
    training = spectra(200)
    training[::4, 10] = training[:, 20] = training[5] = np.nan
    truth = spectra(1, seed=2)[0]
    rebuilt, _ = reconstruct(train(training, NU, NEN), truth)
    assert rebuilt[10] == pytest.approx(truth[10], rel=1e-4)
    assert np.flatnonzero(np.isnan(rebuilt)).tolist() == [20]


@pytest.mark.parametrize(("count", "nen"), [(0, NEN), (19, NEN), (50, NEN * np.nan)])
def test_a_poor_training_set_is_refused(count, nen):
    with pytest.raises(InputError, match="need 20 spectra"):
        train(spectra(count), NU, nen)


def test_each_replacement_has_its_reason():
    nen = NEN.copy()
    nen[3] *= 10
    training = spectra(200)
    training[:, 5] = np.nan
    truth = spectra(3, seed=4)
    radiance, flagged = truth.astype(np.float32), np.zeros(400, dtype=bool)
    radiance[:, [1, 5]] = np.nan
    flagged[2] = True
    radiance[:, 4] += 5 * planck_slope(NU[4], 260)
    radiance[:, 6] += 1.2 * planck_slope(NU[6], 260)  # six times the noise, but under 2 K
    radiance[:, 399] = -1e3
    radiance[2, 100:] = np.nan
    cleaned = clean(train(training, NU, nen), radiance, flagged, [0.5, 8, 0.5])
    r = Reason
    assert cleaned.reason[0, :7].tolist() == [
        r.KEPT,
        r.DEAD,
        r.FLAGGED,
        r.NOISY,
        r.OUTLIER,
        r.UNREPAIRED,
        r.KEPT,
    ]
    assert cleaned.reason[1, [4, 399]].tolist() == [r.INHOMOGENEITY] * 2
    assert (cleaned.reason[:2, 7:399] == r.KEPT).all()
    repaired = np.ix_([0, 1], [1, 2, 3, 4, 399])
    np.testing.assert_allclose(cleaned.radiance[repaired], truth[repaired], rtol=1e-3)
    assert np.isnan(cleaned.radiance[:, 5]).all()
    # Most of the last spectrum is fill, so it passes through.
    np.testing.assert_array_equal(cleaned.radiance[2], radiance[2])
    assert set(cleaned.reason[2]) == {r.KEPT, r.UNREPAIRED}


def test_a_negative_radiance_within_the_noise_is_kept():
    cold = planck(NU, np.random.default_rng(0).uniform(185, 200, (60, 1)))
    radiance = cold[0] - 2 * NEN * (NU > 2590)
    cleaned = clean(train(cold, NU, NEN), radiance)
    assert radiance[-1] < 0
    np.testing.assert_array_equal(cleaned.radiance, radiance)


def test_uniform_footprints_span_the_temperatures():
    temperature = np.arange(2001.0)
    contrast = temperature % 200 + temperature / 10  # the coldest are the most uniform
    contrast[2000] = np.nan
    chosen = uniform_footprints(contrast, temperature)
    assert chosen.tolist() == [index for index in range(2000) if index % 200 < 50]


def test_sarta_basis_repairs_spikes_in_each_held_out_spectrum(shared):
    sarta = np.load(shared / "data/spectra/sarta49_nadir.npz")
    nu, computed = sarta["wavenumber"].astype(float), sarta["radiance"].astype(float)
    nen = read_channel_properties(shared / "data/airs/L2.I.channel_properties.anc")["nedt"].values
    nen = nen * planck_slope(nu, 250)
    rng = np.random.default_rng(0)
    errors, others = [], []
    for held_out, truth in enumerate(computed):
        basis = train(np.delete(computed, held_out, axis=0), nu, nen)
        radiance = truth + np.nan_to_num(nen) * rng.normal(size=nu.size)
        # Spikes of 5 to 40 K, in channels whose noise at this scene's temperature is under 0.5 K.
        spiked = rng.choice(
            np.flatnonzero(basis.trusted & (nen * kelvin_per_radiance(nu, truth, COLDEST_K) < 0.5)), 30, False
        )
        truth_k = brightness_temperature(nu, truth)[spiked]
        radiance[spiked] = planck(nu[spiked], truth_k + rng.uniform(5, 40, 30) * rng.choice([-1, 1], 30))
        cleaned = clean(basis, radiance)
        assert (cleaned.reason[spiked] == Reason.OUTLIER).all()
        errors.append(brightness_temperature(nu, cleaned.radiance)[spiked] - truth_k)
        others.append(np.delete((cleaned.radiance != radiance) & basis.trusted, spiked).sum())
    error_k = np.sqrt(np.mean(np.square(errors)))
    print(f"RMS error of repairs {error_k:.2f} K; others changed: {np.sort(others)[-5:]}")
    assert error_k < 0.2
    # The set spans the globe in 49 profiles, so a few lie outside what the other 48 describe.
    assert np.count_nonzero(others) <= 3
    assert max(others) < 0.01 * nu.size


@pytest.mark.slow
def test_a_granules_own_basis_does_not_learn_the_misregistration(reference):
    airs = read_l1b(next(reference.glob("AIRS*.hdf")))
    nu, nen, l1b = airs["wavenumber"].values, airs["nen"].values, airs["radiance"].values.reshape(-1, 2378)
    with netCDF4.Dataset(reference / "truth.nc") as truth:
        ideal = np.ma.filled(truth["ideal_correction"][:], np.nan).reshape(l1b.shape)
        contrast = np.asarray(truth["scene_std"][:]).ravel()
    rows, rough = uniform_footprints(contrast, l1b[:, 758]), np.argsort(contrast)[-100:]
    flat = (l1b + ideal)[rough, 775]

    def error_k(radiance):
        return np.sqrt(
            np.mean(np.square((radiance[:, 775] - flat) * kelvin_per_radiance(nu[775], flat, COLDEST_K)))
        )

    plain, ours = (
        error_k(reconstruct(train(training, nu, nen, observed=True), l1b[rough])[0])
        for training in (l1b[rows], without_gradients(l1b[rows], ideal[rows], nu, nen))
    )
    print(
        f"Channel 776: L1B {error_k(l1b[rough]):.2f} K, plain {plain:.2f} K, without gradients {ours:.2f} K"
    )
    assert plain > 1.5
    assert ours < 0.25
