import pytest

from airsmodis.errors import InputError
from airsmodis.studies.uniform import survey_slices, tables
from tests.workflow.test_plan import DAY, day, plan

SURVEY = {"days": [day(1)], "survey": [{"date": DAY, "every_scans": 32}]}


@pytest.mark.parametrize("every", [24, 32, 2025])
def test_the_slices_hold_each_nth_scan_of_the_day_once(every):
    slices = {
        name: scans for part in (1, 2) for name, scans in survey_slices.slices(DAY, part, every).items()
    }
    assert [scan for scans in slices.values() for scan in scans] == list(range(0, 32400, every))
    assert all(0 <= (scans[-1] - scans[0]) * 8 / 3 < 98 * 60 for scans in slices.values())


def test_a_survey_joins_a_simulated_day_alone():
    simulated, flight = (plan(source=source, uniform=SURVEY) for source in ("simulated", "nasa"))
    assert [len(each.studies["uniform"].summaries[DAY]) for each in (simulated, flight)] == [17, 1]
    assert list(simulated.needs) == [f"{DAY}.001"]
    with pytest.raises(InputError, match=r"uniform\.survey: 2014-05-01 is not among"):
        plan(source="simulated", uniform=SURVEY | {"days": ["2002-09-06"]})


@pytest.mark.slow
def test_slices_are_not_counted_as_granules(uniform_run):
    names = uniform_run.day["granule"].values.tolist()
    row = tables.coverage(
        [uniform_run.day.assign_coords(granule=survey_slices.names(DAY, 1)[:2] + names[2:])]
    )[0]
    assert row.loc[0, ["granules", "surveyed_scans"]].tolist() == [6, 8]
