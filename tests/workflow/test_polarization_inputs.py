import pytest

from airsmodis.formats.products.netcdf import read_product
from airsmodis.simulation.mission import simulate_rolls
from tests.studies.polarization.missions import ROLL_DAYS, mission
from tests.workflow.runs import ROOT, snakemake

pytestmark = pytest.mark.slow

CONFIG = """
run: own
source: simulated
polarization: {table: my views.nc, roll: {table: my rolls.csv}}
"""


def test_a_users_tables_reach_the_roll_test(tmp_path):
    chosen = {"channel": [760, 844]}
    mission().sel(chosen).to_netcdf(tmp_path / "my views.nc")
    simulate_rolls(ROLL_DAYS, {}).sel(chosen).to_dataframe().to_csv(tmp_path / "my rolls.csv")
    (tmp_path / "own.yaml").write_text(CONFIG)
    target = "results/own/summaries/polarization/roll.nc"
    snakemake(tmp_path, target, "--snakefile", ROOT / "Snakefile", "--configfile", "own.yaml")
    errors = read_product(tmp_path / target).error_k
    assert errors.shape == (4, 2, 2)
    assert abs(errors.sel(calibration="time_dependent")).max() < 0.1
    assert abs(errors.sel(calibration="ignored")).min() > 0.15
