import numpy as np
import pytest

from airsmodis.drawing.remarks import TOO_FEW, sentence
from airsmodis.studies.common.findings import Finding, findings_table

GAIN = Finding("Gain", "times", 5, 12.7, 12.8, says="The scatter falls {}", bound="at least")


def test_a_simulated_run_is_judged_against_the_injected_value_alone():
    row = findings_table([GAIN], simulated=True).iloc[0]
    assert np.isnan(row.difference)
    assert [row.difference_from_injected, row.tolerance] == pytest.approx([-0.1, 3.2])
    assert row.statement == "The scatter falls 12.7 times, which agrees with the injected 12.8 times."
    assert findings_table([GAIN._replace(injected=None)], True).verdict.item() == "not tested"


@pytest.mark.parametrize(
    ("changes", "verdict", "difference"),
    [
        ({}, "agrees", 7.7),
        ({"this_run": 4.9}, "differs", -0.1),
        ({"bound": "at most"}, "differs", 7.7),
        ({"bound": "", "this_run": 3.8}, "agrees", -1.2),
        ({"bound": "", "this_run": 3.8, "tolerance": 1}, "differs", -1.2),
        ({"bound": "", "tolerance": np.nan}, "not tested", 7.7),
        ({"comparable": False}, "not tested", np.nan),
        ({"this_run": None}, "not tested", np.nan),
    ],
)
def test_a_flight_run_is_judged_against_the_published_value(changes, verdict, difference):
    row = findings_table([GAIN._replace(**changes)]).iloc[0]
    assert (row.verdict, row.difference) == (verdict, pytest.approx(difference, nan_ok=True))
    assert np.isnan(row.difference_from_injected)


def test_a_sentence_has_minus_signs_and_never_a_missing_number():
    assert (
        sentence("On {}, M-08 read {:.1f} K.", "2014-05-01", np.float32(-1))
        == "On 2014-05-01, M-08 read −1.0 K."
    )
    assert sentence("It read {:.1f} K.", np.float32("nan")) == TOO_FEW
