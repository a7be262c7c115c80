import pytest

from airsmodis.errors import InputError
from airsmodis.studies.common.footnotes import psf_source
from airsmodis.workflow.plan import make_plan
from airsmodis.workflow.settings.load import load_config
from tests.workflow.runs import ROOT
from tests.workflow.test_plan import LOOKUPS, A, day, plan


def test_no_study_reads_a_granule_that_its_psfs_were_learned_from():
    made = make_plan(load_config(ROOT, [ROOT / "config/papers.yaml"], {}), LOOKUPS)
    scored = {granule for study in made.studies.values() for read in study.reads for granule in read.granules}
    psfs = made.studies["daily"].psfs
    assert (psfs["psf"], len(psfs["learn_from"])) == ("pooled", 8)
    assert not set(psfs["learn_from"]) & (scored | set(made.correction.kept))


def test_a_day_whose_granules_learn_their_own_psfs_is_not_rerun_for_the_pool():
    made = plan(correction={"psf": "learn", "learn_from": [A]}, daily={"day": day(2)}, nonuniform={})
    assert [made.studies[name].psfs["learn_from"] for name in ("daily", "nonuniform")] == [[], [A]]


def test_the_slides_footprint_needs_the_nonuniform_study():
    with pytest.raises(InputError, match=r"daily\.example"):
        plan(daily={"day": day(1), "example": "nonuniform"})


@pytest.mark.parametrize(
    ("given", "words"), [("exact", "true ones"), ("preflight", "mismeasured on purpose")]
)
def test_captions_say_which_of_the_simulators_psfs_were_used(given, words):
    made = plan(
        source="simulated",
        simulation={"given_tophats": given},
        correction={"psf": "simulated"},
        nonuniform={},
    )
    assert psf_source(**made.studies["nonuniform"].psfs).endswith(words)
