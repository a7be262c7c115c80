import numpy as np
import pandas as pd
import pytest

from airsmodis.workflow.provenance.numbers import guard_cell, write_csv


@pytest.mark.parametrize("text", ["=A1", "+SUM(A1)", "-2+3+cmd|' /C calc'!A0", "@x", "\t=1", " =1", "-1 +A1"])
def test_formulas_are_guarded(text):
    assert guard_cell(text) == f"'{text}"


@pytest.mark.parametrize("value", ["-0.05 ± 0.02", "+1.5 K", "-1e-3", "-", "M-07", "", -3.5, None])
def test_numbers_and_plain_text_are_left(value):
    assert guard_cell(value) == value


def test_csv_keeps_a_named_index_and_prints_float32_as_typed(tmp_path):
    columns = {
        "k": np.float32([0.1, np.nan]),
        "=name": pd.Categorical(["=1", "b"]),
        "tai93": [673100731.125, 0.1 + 0.2],
    }
    write_csv(
        pd.DataFrame(columns, index=pd.Index([31, 32], name="band")), tmp_path / "t.csv", simulated=True
    )
    assert (tmp_path / "t.csv").read_text() == (
        "band,k,'=name,tai93,data_origin\n31,0.1,'=1,673100731.125,SIMULATED\n32,,b,0.3,SIMULATED\n"
    )


def test_an_empty_table_is_still_marked(tmp_path):
    write_csv(pd.DataFrame({"band": []}), tmp_path / "t.csv", simulated=True)
    assert (tmp_path / "t.csv").read_text() == "band,SIMULATED\n"
