"""`airsmodis learn`: pooling granules, and using what was learned."""

import shutil

import numpy as np
import pytest
import xarray as xr

import airsmodis
from airsmodis.commands.cli import main
from airsmodis.correction.estimation.pooling import pool
from airsmodis.correction.stages import equations_to_pool
from airsmodis.formats.products.netcdf import read_product, write_product
from tests.correction.cases import Case, both_axes, coverage, rms
from tests.released import run_released

pytestmark = pytest.mark.slow

CHANGED = 775  # the index of a channel far from the mean PSF
WINDOW = slice(770, 930)


@pytest.fixture(scope="module")
def learned(tmp_path_factory, simulated_ancillary):
    """From two granules by day and one by night, by the command, with a truncated one among them."""
    folder = tmp_path_factory.mktemp("my granules")
    for number in (25, 191, 100):
        case = Case.simulate(folder / str(number), simulated_ancillary, f"2014-05-01.{number:03}")
    broken = folder / case.files.airs.name.replace(".100.", ".101.")
    broken.write_bytes(case.files.airs.read_bytes()[:100000])
    words = ["learn", folder, "--modis", folder, "-o", folder / "learned.nc"]
    words += ["--channel-properties", simulated_ancillary["channel_properties"]]
    assert main(list(map(str, words))) == 1
    return folder / "learned.nc"


def test_the_file_says_what_it_was_learned_from(learned, cloudy):
    tophats = read_product(learned)
    assert tophats.learned_from == "2014-05-01.025, 2014-05-01.100, 2014-05-01.191"
    assert ".101." in tophats.left_out
    assert (tophats.modis_collection, tophats.prior) == ("6.1", "none")
    assert "SIMULATED" in tophats.data_origin
    np.testing.assert_array_equal(tophats.detector_state, cloudy.airs.detector_state)
    for axis in ("column", "row"):
        error = (tophats[f"band_shift_{axis}"] - cloudy.truth[f"{axis}_shift"]).sel(band=[20, 22, 23, 29, 32])
        assert np.abs(error).max() < 0.025


def test_pooled_tophats_beat_one_granules(learned, cloudy):
    tophats, alone = read_product(learned), cloudy.correct(method="multiband", psf="learn")
    informed = (cloudy.truth.scored.values == 1) & (both_axes(alone, "_uncertainty") < 0.004).all(axis=0)
    errors = [(both_axes(each) - both_axes(cloudy.truth))[:, informed] for each in (alone, tophats)]
    sigmas = errors[1] / both_axes(tophats, "_uncertainty")[:, informed]
    pooled = cloudy.correct(method="multiband", psf=learned)
    before, after, _ = cloudy.errors(pooled)
    print(list(map(rms, errors)), rms(sigmas), rms(before), rms(after), rms(cloudy.errors(alone)[1]))
    assert rms(errors[1]) < 0.8 * rms(errors[0])
    assert 0.5 < rms(sigmas) < 1.5
    assert rms(after) < 0.9 * rms(cloudy.errors(alone)[1])
    assert cloudy.harm_k(pooled) < 0.010


def test_the_uncertainty_of_pooled_psfs_covers_their_error(learned, cloudy):
    corrected = cloudy.correct(method="multiband", psf=learned)
    for largest_shift_deg in (0, 0.01):
        assert coverage(cloudy.errors(corrected, largest_shift_deg)[2])[1] >= 0.9


def test_pooling_the_same_systematic_error_does_not_average_it_away(cloudy):
    equations = equations_to_pool(*cloudy.stages(psf="learn")[:4])

    def uncertainty(copies):
        repeated = equations.copy(deep=True)
        for name in repeated.keys() - {"usable", "detector_state", "pointing_variance"}:
            repeated[name] *= copies
        return rms(pool([repeated]).coefficient_uncertainty.values[WINDOW, :2])

    assert uncertainty(1000) > 0.7 * uncertainty(100)  # independent errors would give 0.32


def test_a_granule_is_not_counted_twice(cloudy, tmp_path):
    table, path = cloudy.ancillary["channel_properties"], tmp_path / "own.nc"
    once = airsmodis.learn(cloudy.files.airs, cloudy.files.modis, channel_properties=table)
    write_product(once, path)
    in_place, from_file = (cloudy.correct(method="multiband", psf=psf) for psf in ("learn", path))
    np.testing.assert_allclose(
        both_axes(from_file, "_uncertainty"), both_axes(in_place, "_uncertainty"), 1e-3
    )
    assert rms(from_file.correction_uncertainty / in_place.correction_uncertainty - 1) < 0.02
    assert rms(cloudy.errors(from_file)[1] - cloudy.errors(in_place)[1]) < 0.0005

    twice = airsmodis.learn(cloudy.files.airs, cloudy.files.modis, channel_properties=table, psf=path)
    assert (twice.learned_from, twice.granules_pooled) == (once.learned_from, 1)
    np.testing.assert_allclose(twice.coefficient_uncertainty, once.coefficient_uncertainty, 1e-5)
    np.testing.assert_allclose(twice.tophat, once.tophat, atol=1e-7)


@pytest.fixture
def outdated(learned, tmp_path):
    """The learned file, as if one channel had then flown on its other detector, with a mirrored tophat."""
    tophats = read_product(learned)
    tophats.detector_state[CHANGED] += 1
    tophats.tophat.values[CHANGED] = tophats.tophat.values[CHANGED, ::-1, ::-1]
    write_product(tophats, tmp_path / "outdated.nc")
    return tmp_path / "outdated.nc"


def test_a_channel_in_another_detector_state_is_learned_afresh_or_flagged(outdated, cloudy):
    true = both_axes(cloudy.truth)[:, CHANGED]
    afresh = cloudy.correct(method="multiband", psf=outdated)
    np.testing.assert_allclose(both_axes(afresh)[:, CHANGED], true, atol=0.005)
    assert not afresh.channel_quality[:, CHANGED].any()

    relearned = airsmodis.learn(cloudy.files.airs, cloudy.files.modis, psf=outdated)
    np.testing.assert_allclose(both_axes(relearned)[:, CHANGED], true, atol=0.005)
    np.testing.assert_array_equal(relearned.detector_state, cloudy.airs.detector_state)

    flagged = cloudy.correct(psf=outdated)
    assert np.flatnonzero(flagged.channel_quality[0] & 128).tolist() == [CHANGED]
    np.testing.assert_array_equal(flagged.radiance[..., CHANGED], cloudy.airs.radiance[..., CHANGED])


def test_pooling_forgets_a_channel_when_its_state_changes(cloudy):
    equations = equations_to_pool(*cloudy.stages(psf="learn")[:4])
    earlier = equations.copy(deep=True).assign_attrs(granule="2014-04-30.124")
    earlier.detector_state[CHANGED] += 1
    earlier.score[CHANGED] *= -1
    found = both_axes(pool([earlier, equations]))[:, CHANGED]
    np.testing.assert_allclose(found, both_axes(cloudy.truth)[:, CHANGED], atol=0.005)


def test_nothing_to_learn_from_is_an_error_with_no_output(cloudy, tmp_path, capsys):
    broken = shutil.copy(cloudy.files.airs, tmp_path)
    with open(broken, "r+b") as file:  # noqa: PTH123
        file.truncate(100000)
    assert (
        main(["learn", broken, "--modis", str(cloudy.files.airs.parent), "-o", str(tmp_path / "out.nc")]) == 2
    )
    assert cloudy.files.airs.name in capsys.readouterr().err
    assert not (tmp_path / "out.nc").exists()


def test_version_1_evidence_and_tophats_still_serve(cloudy, tmp_path):
    run_released(
        """
        import sys
        from airsmodis.correction.api import prepare
        from airsmodis.correction.learning import pool
        from airsmodis.correction.options import Options
        from airsmodis.correction.stages import gather_evidence
        from airsmodis.formats.product import write_product
        evidence = gather_evidence(*prepare(sys.argv[1], sys.argv[2], Options(pointing="fit")))
        write_product(evidence, sys.argv[3] + "/evidence.nc")
        write_product(pool([evidence]), sys.argv[3] + "/tophats.nc")
        """,
        cloudy.files.airs,
        cloudy.files.airs.parent,
        tmp_path,
    )
    old = xr.load_dataset(tmp_path / "tophats.nc")
    np.testing.assert_allclose(
        both_axes(cloudy.correct(psf=tmp_path / "tophats.nc")), both_axes(old), atol=1e-6
    )
    before, after, _ = cloudy.errors(cloudy.correct(method="multiband", psf=tmp_path / "tophats.nc"))
    assert rms(after) < 0.12 * rms(before)
    pooled = pool([read_product(tmp_path / "evidence.nc")])
    np.testing.assert_allclose(both_axes(pooled)[:, CHANGED], both_axes(old)[:, CHANGED], atol=0.003)
