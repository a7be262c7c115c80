import numpy as np
import pytest
import xarray as xr

from airsmodis.assessment.consistency import Consistency, keep_l1b, linearised_temperature
from airsmodis.assessment.pairs import EDGE, OVERLAP, find_pairs
from airsmodis.assessment.verdict import judge, verdict_attributes
from airsmodis.formats.tables.channel_properties import read_channel_properties
from airsmodis.instrument.airs import MODULES
from airsmodis.instrument.planck import planck, planck_slope

NU = np.concatenate([np.linspace(m.low_wavenumber, m.high_wavenumber, m.last - m.first + 1) for m in MODULES])
NOISE_K = 0.2
CONTRAST = np.linspace(0, 20, 900).reshape(10, 90)
ODD_MODULES = np.concatenate([np.full(m.last - m.first + 1, n % 2) for n, m in enumerate(MODULES)])


def granule(error_k=0.0, slope=0.0):
    """Black bodies near 280 K. Neighbouring modules differ by up to `error_k`, and by `slope` per K."""
    random = np.random.default_rng(0)
    level = 280 + random.uniform(-2, 2, (10, 90, 1))
    error = error_k * CONTRAST[..., None] / 20 * random.choice([-1, 1], level.shape) + slope * (level - 280)
    kelvin = level + error * (ODD_MODULES - 0.5) + random.normal(0, NOISE_K, (10, 90, NU.size))
    return xr.Dataset(
        {
            "radiance": (("scan", "footprint", "channel"), planck(NU, kelvin).astype("f4")),
            "channel_quality": (("scan", "channel"), np.zeros((10, NU.size), "u1")),
            "nen": ("channel", NOISE_K * planck_slope(NU, 280)),
            "wavenumber": ("channel", NU),
        }
    )


def test_noise_alone_gives_its_floor_whatever_follows_temperature():
    consistency = Consistency(keep_l1b(granule(slope=0.5)), CONTRAST)
    averaged = np.array([len(pair.one) for pair in consistency.kept.pairs])
    np.testing.assert_allclose(consistency.noise_k(), NOISE_K * np.sqrt(2 / averaged), rtol=0.04)
    assert np.mean(consistency.spread_k() / consistency.noise_k()) == pytest.approx(1, abs=0.05)


def test_an_error_adds_to_the_noise_in_quadrature():
    consistency = Consistency(keep_l1b(granule(error_k=1.0)), CONTRAST)
    overlaps = [pair.kind == OVERLAP for pair in consistency.kept.pairs]
    expected = np.hypot(0.95, NOISE_K * 2**0.5)
    assert consistency.overall_k(consistency.spread_k(), overlaps) == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize(
    ("before", "after", "outcome"),
    [(1.0, 0.0, "better"), (0.5, 1.0, "worse"), (1.0, 0.98, "cannot tell"), (0.05, 0.0, "cannot tell")],
)
def test_outcomes(before, after, outcome):
    verdict = judge(Consistency(keep_l1b(granule(before)), CONTRAST), granule(after).radiance.values)
    assert verdict.outcome == outcome
    assert verdict.sentence.startswith(outcome.capitalize())


def test_what_is_kept_outlives_a_correction_in_place_and_ignores_pops(caplog):
    airs, flag = granule(1.0), np.zeros((10, 90))
    airs.channel_quality[9, 2250], airs.radiance[9, ::2, 2250] = 4, 50
    kept = keep_l1b(airs)
    airs.radiance.values[...] = granule().radiance.values
    airs.radiance[9, ::2, 2250] = 50
    caplog.set_level("INFO", "airsmodis")
    stored = verdict_attributes(kept, airs.radiance.values, CONTRAST, flag)
    assert stored["verdict"] == "better"
    assert stored["verdict_after_k"] == pytest.approx(stored["verdict_noise_k"], rel=0.06)
    assert caplog.messages == [stored["verdict_sentence"]]


@pytest.mark.filterwarnings("error")
def test_nothing_to_measure_is_no_error():
    airs = granule(1.0)
    after = granule().radiance.values
    assert "few footprints" in judge(Consistency(keep_l1b(airs), CONTRAST * np.nan), after).sentence
    airs.radiance[..., 100:] = np.nan
    assert "few channels" in judge(Consistency(keep_l1b(airs), CONTRAST), after).sentence


def test_a_negative_radiance_is_a_cold_temperature():
    radiance = planck(2600.0, 220.0) + np.array([-100, 0]) * planck_slope(2600.0, 220.0)
    assert radiance[0] < 0
    np.testing.assert_allclose(linearised_temperature(np.float64(2600), radiance), [120, 220])


def test_real_overlaps_include_elliotts_pair(shared):
    nu = read_channel_properties(shared / "data" / "airs" / "L2.I.channel_properties.anc").wavenumber.values
    pairs = find_pairs(nu, np.ones(2378, bool), np.ones(2378, bool))
    assert (OVERLAP, (2253,), (2281,)) in pairs
    assert (EDGE, (766, 767, 768), (769, 770, 771)) in pairs
