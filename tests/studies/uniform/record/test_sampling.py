import numpy as np
import pytest

from airsmodis.archive import times
from airsmodis.errors import InputError
from airsmodis.instrument.timing import airs_granule_start, split_granule_id
from airsmodis.simulation import orbit
from airsmodis.studies.uniform.record.sampling import spread_granules
from airsmodis.workflow.plan import make_plan
from airsmodis.workflow.settings.load import load_config
from tests.workflow.runs import ROOT
from tests.workflow.test_plan import DAY, LOOKUPS, day, plan

SAMPLING = {"first": "2010-01-01", "last": "2010-03-01", "every_days": 20, "granules_a_day": 3}
DATES = ["2010-01-01", "2010-01-21", "2010-02-10"]


@pytest.mark.parametrize("date", ["2002-09-06", "2011-01-15", "2024-06-30"])
def test_six_granules_span_latitude_longitude_day_and_night(date):
    middle = np.array(
        [airs_granule_start(*split_granule_id(each)) + 180 for each in spread_granules(date, 6)]
    )
    up = -orbit.satellite_frame(middle).down
    latitude, longitude = orbit.latitude_longitude(up)
    assert latitude.min() < -55 and latitude.max() > 55 and np.abs(latitude).min() < 33
    assert 2 <= np.count_nonzero(orbit.dot(up, orbit.sun_direction(middle)) > 0) <= 4
    assert len(set(longitude // 90)) >= 3


@pytest.mark.parametrize("count", [1, 2, 17, 239, 240])
def test_a_day_has_as_many_granules_as_were_asked_for(count):
    assert len(set(spread_granules(DAY, count))) == count


def test_the_mission_config_covers_the_mission_in_under_500_gb():
    made = make_plan(load_config(ROOT, [ROOT / "config/mission.yaml"], {}), LOOKUPS)
    assert min(made.needs) < "2002-10" and max(made.needs) > "2026-10" and not made.kept_granules()
    pairs = sum(len(times.modis_granules(times.nominal_window(granule))) for granule in made.needs)
    assert 300 < 0.057 * len(made.needs) + 0.143 * pairs < 450  # GB, by the files of a 55 GB day


def test_adding_dates_changes_no_earlier_granule():
    before, after = (
        plan(uniform={"sampling": SAMPLING | span}).needs
        for span in ({}, {"first": "2009-12-12", "last": "2010-03-02"})
    )
    assert before.items() < after.items()
    assert {granule[:10] for granule in after.keys() - before.keys()} == {"2009-12-12", "2010-03-02"}


def test_the_record_has_all_days_and_the_papers_figures_those_that_are_named():
    both = plan(uniform={"sampling": SAMPLING, "days": [day(1)]}).studies["uniform"]
    assert list(both.record_summaries) == [*DATES, DAY] and list(both.summaries) == [DAY]
    assert list(plan(uniform={"sampling": SAMPLING}).studies["uniform"].summaries) == DATES[::2]
    papers = plan(uniform={}).studies["uniform"].summaries
    assert {date: len(some) for date, some in papers.items()} == {"2002-09-06": 240, "2004-02-18": 240}


def test_a_simulated_mission_writes_no_granule_files():
    made = plan(source="simulated", uniform={"sampling": SAMPLING, "days": [day(1)]})
    assert list(made.needs) == [f"{DAY}.001"] and list(made.studies["uniform"].record_summaries) == DATES


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"last": "2009-12-31"}, "uniform.sampling.last: 2009-12-31 is before the first day"),
        ({"last": "2020-01-01", "every_days": 1}, "3653 days are beyond the limit of 1000"),
        ({"every_days": 0}, "uniform.sampling.every_days: 0 is not valid"),
        ({"granules_a_day": 241}, "uniform.sampling.granules_a_day: 241 is not valid"),
        ({"first": None}, "uniform.sampling.first: missing"),
    ],
)
def test_a_bad_plan_is_refused_by_its_key(change, message):
    with pytest.raises(InputError, match=message):
        plan(uniform={"sampling": SAMPLING | change})
