"""The correction settings of config/papers.yaml, on a SIMULATED granule near the pole."""

import pytest

import airsmodis
from airsmodis.formats.products.netcdf import write_product
from airsmodis.formats.tables.psf import read_psf
from airsmodis.instrument.psf_set import TophatPsfs
from airsmodis.studies.daily import latitudes
from airsmodis.studies.daily.summary import merge, train_and_summarise
from airsmodis.studies.nonuniform.geometries import with_true_modis
from airsmodis.studies.nonuniform.versions import Granule
from airsmodis.workflow.plan import make_plan
from airsmodis.workflow.settings.load import load_config
from tests.correction.cases import Case, rms
from tests.once import shared_granule
from tests.workflow.runs import ROOT
from tests.workflow.test_plan import LOOKUPS

pytestmark = pytest.mark.slow


def test_they_remove_the_error_poleward_of_60_degrees_where_the_papers_geometry_does_not(cloudy, tmp_path):
    plan = make_plan(load_config(ROOT, [ROOT / "config/papers.yaml"], {}), LOOKUPS)
    assert (plan.correction.psf, plan.studies["nonuniform"].other_geometry) == ("pooled", "paper")
    options, table = plan.correction.options, cloudy.ancillary["channel_properties"]
    learned = airsmodis.learn(
        cloudy.files.airs, cloudy.files.modis, channel_properties=table, pointing=options["pointing"]
    )
    write_product(learned, tmp_path / "pooled.nc")
    polar = Case.read(shared_granule("2014-04-01.134", scans=6).airs.parent, cloudy.ancillary)

    left, residual_left = {}, {}
    for geometry in (options["geometry"], "paper"):
        corrected = polar.correct(psf=tmp_path / "pooled.nc", **options | {"geometry": geometry})
        before, after, _ = polar.errors(corrected)
        left[geometry] = rms(after) / rms(before)
        day = merge([train_and_summarise(Granule(polar.airs, corrected), None, 100, 50, 2.0)])
        zones = latitudes.by_zone(latitudes.by_zone_and_channel(day))
        assert zones["footprints"].tolist() == [0, 0, 50]
        residual_left[geometry] = zones["residual_after_k"][2] / zones["residual_before_k"][2]
    assert left["line-of-sight"] < 0.45 and left["paper"] > 0.75
    assert residual_left["line-of-sight"] < 0.8 * residual_left["paper"]


def test_the_true_modis_is_that_of_a_correction_that_knows_the_psfs_and_finds_the_pointing(cloudy):
    psfs = TophatPsfs(read_psf(cloudy.ancillary["tophats"]).values, cloudy.truth.scored.values == 1)
    true = with_true_modis(cloudy.truth, cloudy.airs, cloudy.modis, psfs).modis_bt.values
    right, nominal = (
        rms(cloudy.correct(pointing=each).modis_bt.values - true) for each in ("fit", "nominal")
    )
    assert right < 0.03 and nominal > 5 * right
