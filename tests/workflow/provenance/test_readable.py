import numpy as np
import pandas as pd
import pytest

from airsmodis.drawing.labels import format_number
from airsmodis.studies.common.findings import Finding, findings_table
from airsmodis.workflow.provenance.captions import FINDINGS_COLUMNS
from airsmodis.workflow.provenance.numbers import write_csv
from airsmodis.workflow.provenance.readable import readable_table


def render(tmp_path, frame, **about):
    write_csv(frame, tmp_path / "table.csv", simulated=True)
    return readable_table(tmp_path / "table.csv", about)


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [(0.123456, None, "0.123"), (2378, None, "2378"), (-1e-4, 2, "0.00"), (3, 1, "3.0"), (np.nan, 1, "")],
)
def test_digits(value, decimals, text):
    assert format_number(value, decimals) == text


def test_the_caption_picks_columns_and_the_largest_rows(tmp_path):
    frame = pd.DataFrame({"bias_k": [0.1, np.nan, -2.345, 1], "band": [20, 21, 22, 23], "other": 1})
    columns = {"band": {"heading": "Band"}, "bias_k": {"heading": "Bias", "unit": "K", "digits": 1}}
    table = render(tmp_path, frame, columns=columns, shown=2, largest="bias_k")
    assert table.headings == ["Band", "Bias (K)"]
    assert table.rows == [["22", "-2.3"], ["23", "1.0"]]
    assert "2 of 4 rows" in table.left_out


def test_text_stays_as_written(tmp_path):
    frame = pd.DataFrame({"granule_name": ["2014.05.01.124"], "version": "005", "why": "=1+1", "used": True})
    table = render(tmp_path, frame)
    assert table.rows == [["2014.05.01.124", "005", "=1+1", "yes"]]
    assert table.headings[0] == "granule name"
    assert not any(table.numeric)


def test_findings_of_a_flight_run_show_no_injected_column(tmp_path):
    frame = findings_table([Finding("Bias", "K", 0.5, 0.25), Finding("Count", "", None, 1234)])
    assert list(frame)[:7] == ["claim", "unit", "published", "this_run", "difference", "injected", "note"]
    table = render(tmp_path, frame, columns=FINDINGS_COLUMNS)
    assert table.rows == [
        ["Bias", "K", "0.50", "0.25", "-0.25", "0.12", "differs"],
        ["Count", "", "", "1234", "", "", "not tested"],
    ]


def test_a_finding_has_the_same_decimals_throughout_and_keeps_the_published_ones(tmp_path):
    frame = findings_table([Finding("Small", "K", 0.07, 0.00556), Finding("Large", "K", 0.125, 31.41592)])
    rows = render(tmp_path, frame, columns=FINDINGS_COLUMNS).rows
    assert [row[2:5] for row in rows] == [["0.070", "0.006", "-0.064"], ["0.125", "31.416", "31.291"]]


def test_rows_can_be_shown_evenly_spaced(tmp_path):
    table = render(tmp_path, pd.DataFrame({"channel": range(1, 102)}), shown=3, evenly=True)
    assert table.rows == [["1"], ["51"], ["101"]]
