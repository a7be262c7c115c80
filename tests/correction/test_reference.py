"""The reference case, ray-traced by independent code and scored by its own tool."""

import numpy as np
import pytest

import airsmodis
from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.correction.estimation.prior import Prior, load_prior
from airsmodis.correction.options import Options
from airsmodis.correction.stages import align
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.netcdf import write_product
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.instrument.airs import scan_angles_deg
from airsmodis.instrument.psf import centroids, in_flight
from airsmodis.instrument.psf_orientation import ORIENTATIONS, Orientation
from tests.correction.cases import scored_by_its_tool
from tests.workflow.runs import run

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def properties(shared):
    return shared / "data" / "airs" / "L2.I.channel_properties.anc"


@pytest.fixture(scope="module")
def granule(reference):
    return next(reference.glob("AIRS*.hdf"))


@pytest.fixture
def score(reference):
    return lambda path: scored_by_its_tool(path, reference)


@pytest.fixture
def correct(granule, reference, properties, tmp_path, score):
    def scored(**choices):
        corrected = airsmodis.correct(
            granule,
            reference,
            **{"psf": reference / "tophats.nc", "channel_properties": properties} | choices,
        )
        write_product(corrected, tmp_path / "out.nc")
        return corrected, score(tmp_path / "out.nc")

    return scored


def test_the_command_line(granule, reference, properties, tmp_path, score):
    tophats = reference / "tophats.nc"
    words = ["--psf", tophats, "--channel-properties", properties, "-o", "out.nc"]
    run("airsmodis", "correct", granule, "--modis", reference, *words, cwd=tmp_path)
    scores = score(tmp_path / "out.nc")
    assert scores["channel_776_gain"] >= 30
    assert scores["rms_k"] <= 0.09


def test_the_papers_geometry(correct):
    assert correct(geometry="paper")[1]["channel_776_gain"] >= 5


def test_multiband_with_the_true_tophats(correct):
    scores = correct(method="multiband")[1]
    assert scores["rms_k"] <= 0.005
    assert scores["channel_776_gain"] >= 60
    assert scores["channels_harmed"] == 0


@pytest.mark.parametrize("table", ["L2.I.channel_properties.anc", "L2.chan_prop.2002.10.22.v9.5.3.mat"])
def test_multiband_with_modelled_tophats(correct, properties, table):
    choices = {"method": "multiband", "psf": "model", "channel_properties": properties.with_name(table)}
    corrected, scores = correct(**choices, orientation="auto")
    assert corrected.psf_orientation == ("flip-scan" if table.endswith(".mat") else "as-given")
    assert scores["rms_k"] <= (0.05 if table.endswith(".mat") else 0.025)


@pytest.mark.parametrize("pointing", ["nominal", "fit"])
def test_multiband_with_learned_tophats(correct, properties, pointing):
    corrected, scores = correct(method="multiband", psf="learn", pointing=pointing)
    assert scores["rms_k"] <= 0.016
    assert scores["channels_harmed"] == 0
    table = read_channel_properties(properties)
    nu = table.wavenumber.values
    window = (((nu > 790) & (nu < 990)) | ((nu > 1075) & (nu < 1140))) & (table.l2_ignore.values == 0)
    misses = np.hypot(corrected.centroid_scan - table.centroid_x, corrected.centroid_track - table.centroid_y)
    print("centroids, millidegrees RMS:", 1000 * np.sqrt(np.mean(misses.values[window] ** 2)))
    assert np.sqrt(np.mean(misses.values[window] ** 2)) < 0.0015


@pytest.fixture(scope="module")
def check(granule, reference, properties):
    """The first stage, for PSFs that are stored as `change` leaves them."""
    airs = read_l1b(granule)
    modis = read_overlapping_modis(airs, reference)
    true = load_prior(Options(psf=reference / "tophats.nc", channel_properties=properties))

    def attributes(change, orientation="as-given"):
        centroid_deg = change(true.stored)
        prior = Prior("file.nc", centroid_deg=centroid_deg, table=true.table)
        return align(airs, modis, prior, Options(orientation=orientation, pointing="nominal")).attrs

    return attributes


def stored_as(layout):
    return lambda tophats: np.stack(centroids(layout.arrays(tophats)), axis=-1)


@pytest.mark.parametrize("layout", [o for o in ORIENTATIONS[1:] if not o.reverse_rotation], ids=str)
def test_every_wrong_layout_is_caught_and_auto_undoes_it(check, layout):
    chosen = check(stored_as(layout), "auto")["psf_orientation"]
    image = np.arange(9).reshape(1, 3, 3)
    np.testing.assert_array_equal(Orientation.parse(chosen).arrays(layout.arrays(image)), image)
    with pytest.raises(airsmodis.InputError, match=f"file.nc.*--orientation {chosen} "):
        check(stored_as(layout))
    assert check(stored_as(layout), chosen)["psf_orientation_check"] == "confirmed"


def test_the_wrong_sense_of_rotation_is_caught(check):
    with pytest.raises(airsmodis.InputError, match="--orientation as-given "):
        check(stored_as(Orientation()), "reverse-rotation")

    def backwards_in_flight(tophats):
        return np.stack(
            [np.stack(centroids(in_flight(tophats, -angle)), axis=-1) for angle in scan_angles_deg()]
        )

    assert check(backwards_in_flight, "auto")["psf_orientation"] == "reverse-rotation"
    assert check(lambda _: None, "reverse-rotation")["psf_orientation"] == "as-given"


@pytest.mark.parametrize(("spread", "verdict"), [(0.0, "undetermined"), (0.05, "contradicted")])
def test_psfs_that_fit_in_no_orientation_get_a_warning(check, caplog, spread, verdict):
    attributes = check(lambda _: np.random.default_rng(0).normal(0, spread, (2378, 2)))
    assert attributes["psf_orientation_check"] == verdict
    assert [record.levelname for record in caplog.records] == ["WARNING"]
