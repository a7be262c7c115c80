"""The plan, from settings and made-up lookups alone."""

from copy import deepcopy
from dataclasses import replace

import pytest

from airsmodis.errors import InputError
from airsmodis.studies.planning.ancillary import ancillary, given_ancillary
from airsmodis.studies.planning.layout import Lookups
from airsmodis.studies.planning.training import training_files
from airsmodis.workflow.plan import Need, make_plan
from airsmodis.workflow.settings.load import load_config
from tests.workflow.runs import ROOT

DAY = "2014-05-01"
A, B, C = (f"{DAY}.{number}" for number in ("001", "002", "003"))
DISK = {"own.anc": 1, "epoch.anc": 1, "own.dat": 1, "tophats.nc": 29_000_000, "flight.nc": 1_300_000_000}
LOOKUPS = Lookups(
    captioned=lambda study, kind: {"one": [f"{kind}/{study}/one.json"]},
    local_granules=lambda: [B, C],
    size=DISK.get,
)
LOCAL = {"source": "local", "archive": {"folders": ["anywhere"]}}


def plan(**settings):
    return make_plan(load_config(ROOT, [], {"run": "r", "source": "nasa", **settings}), LOOKUPS)


def day(*numbers):
    return {"date": DAY, "granules": list(numbers)}


def test_studies_that_share_a_granule_pool_their_needs():
    made = plan(daily={"day": day(1)}, boresight={"granule": C, "days": [day(1, 2)]})
    summaries = "results/r/summaries"
    assert made.needs == {
        A: Need(True, True, [f"{summaries}/daily/{A}.nc", f"{summaries}/boresight/pair/{A}.nc"]),
        B: Need(False, False, [f"{summaries}/boresight/pair/{B}.nc"]),
        C: Need(True, False, [f"{summaries}/boresight/images/{C}.nc"]),
    }
    assert made.outputs == {
        study: [f"results/r/{kind}/{study}/one.json" for kind in ("figures", "tables")]
        for study in ("daily", "boresight", "coverage")
    }


def test_a_run_that_only_collocates_corrects_nothing():
    made = plan(**LOCAL, collocation={"granules": "all", "psf": "flight.nc", "pixels": True})
    paths = [f"results/r/collocated/{granule}.nc" for granule in (B, C)]
    assert made.needs == {B: Need(True, False, paths[:1]), C: Need(True, False, paths[1:])}
    assert made.outputs["collocation"] == paths and "correction" not in made.outputs
    assert made.collocation.options == {"pixels": True, "pointing": "fit", "orientation": "as-given"}
    assert (made.collocation.psf_file, made.collocation.psf_mb) == ("flight.nc", 1400)
    for section, key in (({"granules": "all"}, "granules"), ({"granules": [A], "psf": "lost.nc"}, "psf")):
        with pytest.raises(InputError, match=f"^collocation.{key}: "):
            plan(collocation=section)


def test_the_same_settings_give_the_same_plan_and_are_left_alone():
    settings = load_config(ROOT, [ROOT / "config/papers.yaml"], {})
    before = deepcopy(settings)
    assert make_plan(settings, LOOKUPS) == make_plan(settings, LOOKUPS)
    assert settings == before


def test_cases_stay_on_disk_and_days_do_not():
    settings = {"daily": {"day": day(1, 2)}, "comparison": {"granule": B}}
    assert plan(**settings).kept_granules() == [B]
    everything = plan(**settings, archive={"keep_raw": True})
    assert (everything.cases(), everything.kept_granules()) == ([B], [A, B])
    assert plan(correction={"granules": [f"{DAY}.00{number}" for number in range(1, 6)]}).cases() == []


def test_a_local_run_with_no_study_corrects_what_is_there():
    correction = plan(**LOCAL).correction
    assert correction.corrected(B) == f"results/r/corrected/{B}.nc"
    assert correction.corrected(A) == f"results/r/work/corrected/{A}.nc"
    assert plan(**LOCAL, daily={"day": day(1)}).correction.kept == {}


def test_studies_read_exact_netcdf_however_granules_are_kept():
    for setting, name in (({"format": "l1b"}, f"{B}.corrected.hdf"), ({"compress": True}, f"{B}.nc")):
        correction = plan(**LOCAL, correction=setting).correction
        assert correction.kept[B] == f"results/r/corrected/{name}"
        assert correction.corrected(B) == f"results/r/work/corrected/{B}.nc"


def test_only_a_file_of_in_flight_psfs_asks_for_more_memory():
    assert plan(correction={"psf": "tophats.nc"}).correction.psf_mb == 0
    assert plan(correction={"psf": "flight.nc"}).correction.psf_mb > 1300


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"source": "local"}, "archive.folders: missing"),
        ({"correction": {"granules": "all"}}, "needs `source: local`"),
        ({"correction": {"psf": "absent.nc"}}, "there is no file 'absent.nc'"),
        ({"correction": {"psf": "simulated"}}, "needs `source: simulated`"),
        ({"daily": {"day": day(1), "training": "spectra"}}, "daily.training_spectra"),
    ],
)
def test_settings_that_cannot_be_planned(settings, message):
    with pytest.raises(InputError, match=message):
        plan(**settings)


@pytest.mark.parametrize(
    ("source", "section", "expected"),
    [
        ("nasa", {"training": "auto"}, []),
        ("simulated", {"training": "auto"}, ["results/r/ancillary/training_spectra.nc"]),
        ("simulated", {"training": "uniform"}, []),
        ("nasa", {"training": "auto", "training_spectra": "own.rtp"}, ["own.rtp"]),
    ],
)
def test_the_training_set_follows_the_source(source, section, expected):
    assert training_files(plan(source=source, daily={"day": day(1), **section}).layout, "daily") == expected


def test_channel_properties_follow_the_date():
    def path(date, **tables):
        return ancillary(plan(ancillary=tables).layout, "channel_properties", date).rpartition("/")[2]

    assert path("2002-09-06") == path("2003-11-18.240") == "L2.chan_prop.2002.10.22.v9.5.3.mat"
    assert path("2003-11-19") == path(None) == "L2.I.channel_properties.anc"
    epochs = [{"first": "2012-01-21", "last": "2015-03-22", "channel_properties": "epoch.anc"}]
    assert path("2014-05-01", epochs=epochs, channel_properties="own.anc") == "epoch.anc"
    assert path("2002-09-06", epochs=epochs, channel_properties="own.anc") == "own.anc"
    with pytest.raises(InputError, match=r"ancillary\.channel_properties: absent does not exist"):
        path(None, channel_properties="absent")


def test_own_monochromatic_spectra_need_no_download_beside_them():
    assert ancillary(plan().layout, "airs_spectra").endswith(".rtp")
    assert ancillary(plan(ancillary={"monochromatic": ["own.dat"]}).layout, "airs_spectra") is None


def test_a_simulated_run_uses_a_real_table_only_where_a_rule_asks_for_it():
    run = plan(source="simulated", ancillary={"channel_properties": "own.anc"}).layout
    assert ancillary(run, "channel_properties") == "results/r/ancillary/channel_properties.anc"
    assert given_ancillary(run, "channel_properties") == "own.anc"
    assert given_ancillary(run, "modis_responses") is None


def test_the_polarization_study_refuses_version_8_before_any_download():
    settings = load_config(ROOT, [ROOT / "config/papers.yaml"], {})
    with pytest.raises(InputError, match="polarization: AIRS Level 1B version 8 has no space views"):
        make_plan(settings, replace(LOOKUPS, airs_version=lambda: "8"))
