from functools import cache

import numpy as np
import pytest

import airsmodis
from airsmodis.assessment.details import pointing_mdeg
from airsmodis.assessment.footprint import footprint_summary
from airsmodis.assessment.panels import draw_flags
from airsmodis.commands.cli import main
from airsmodis.formats.airs.l1b import read_l1b
from airsmodis.formats.products.corrected import Storage, read_corrected, write_corrected
from airsmodis.formats.products.netcdf import write_product
from airsmodis.studies.common.worst_footprint import worst_footprint
from tests.assessment.granules import simulated
from tests.released import run_released


@cache
def corrected(contrast=1.0):
    files = simulated(contrast)
    return airsmodis.correct(files.airs, files.modis, method="multiband")


def reversed_by_hand(dataset, airs_file):
    return dataset.assign(
        radiance=dataset.radiance.copy(data=2 * read_l1b(airs_file).radiance - dataset.radiance)
    )


def run(dataset, airs_file, folder, *more):
    """The exit status, and the page if there is one."""
    write_product(dataset, folder / "out.nc")
    page = folder / "the page.html"
    status = main(
        ["assess", str(folder / "out.nc"), "--airs", str(airs_file), "-o", str(page), *map(str, more)]
    )
    return status, page.read_text() if page.exists() else None


@pytest.mark.slow
def test_the_page_of_a_sound_correction(tmp_path, capsys):
    files = simulated()
    dataset = corrected().assign_attrs(psf="<script>.nc")
    status, page = run(dataset, files.airs, tmp_path, "--modis", files.airs.parent)
    assert status == 0
    assert capsys.readouterr().out.startswith("Better: ")
    assert page.split("<main>")[1].lstrip().startswith('<h1 class="better">Better: ')
    assert "SIMULATED" in page
    assert "<script" not in page
    assert page.count("<img") == page.count('src="data:image/png') == 12


@pytest.mark.slow
def test_a_reversed_subset_is_worse_whatever_the_file_says(tmp_path):
    airs_file = simulated().airs
    dataset = reversed_by_hand(corrected(), airs_file).sel(channel=[*range(603, 614), 760, 774])
    bare = (
        dataset[["radiance", "correction_flag", "modis_bt_std"]].drop_attrs().assign_attrs(verdict="better")
    )
    status, page = run(bare, airs_file, tmp_path)
    assert status == 1
    assert "own attribute says “better”" in page


def test_the_worst_footprint_of_a_subset_keeps_its_channels_apart():
    airs, dataset = read_l1b(simulated().airs), corrected()
    part = worst_footprint(airs, None, dataset.sel(channel=[900, 700]))
    whole = footprint_summary(airs, dataset, 90 * (part.scan - 1) + part.footprint - 1)
    assert part.corrected.dropna("channel").equals(whole.corrected.sel(channel=[700, 900]))


def test_the_worst_footprint_is_the_most_changed_whatever_its_contrast():
    airs, dataset = read_l1b(simulated().airs), corrected().copy(deep=True)
    contrast = dataset.modis_bt_std.where(dataset.correction_flag == 0).values
    scan, footprint = divmod(int(np.nanargmin(contrast)), 90)
    dataset.radiance.values[scan, footprint] *= 1.5
    worst = worst_footprint(airs, None, dataset)
    assert (worst.scan, worst.footprint) == (scan + 1, footprint + 1)


def test_a_spike_does_not_make_a_footprint_the_most_changed():
    airs, dataset = read_l1b(simulated().airs), corrected().copy(deep=True)
    expected = worst_footprint(airs, None, dataset)
    assert expected.footprint != 1
    channel = np.flatnonzero(airs.channel_quality.values[0] == 0)[-1]
    airs.radiance.values[0, 0, channel] = 0  # and its correction, as large as the scene, is hundreds of K
    dataset.radiance.values[0, 0, channel] = 5
    worst = worst_footprint(airs, None, dataset)
    assert (worst.scan, worst.footprint) == (expected.scan, expected.footprint)


POINTING = {
    "pointing_scan": np.linspace(-0.05, 0.04, 90),
    "pointing_track": np.linspace(0.02, 0.06, 90),
    "pointing_scan_uncertainty": np.linspace(0.001, 0.002, 90),
    "pointing_track_uncertainty": np.full(90, np.nan),
}


def test_the_pointing_is_drawn_from_the_variables_or_else_from_the_attributes():
    old = corrected().drop_vars(POINTING, errors="ignore")
    old = old.assign_attrs(pointing_scan_deg=0.03, pointing_scan_uncertainty_deg=0.002)
    assert pointing_mdeg(old, "scan").values == pytest.approx(np.tile([30, 2], (90, 1)))
    new = old.assign({name: ("footprint", values) for name, values in POINTING.items()})
    assert pointing_mdeg(new, "scan").loc[[1, 90]].values == pytest.approx(np.array([[-50, 1], [40, 2]]))


def test_a_level_1b_copy_gives_the_pointing_back(tmp_path):
    variables = {name: ("footprint", values, {"units": "degree"}) for name, values in POINTING.items()}
    dataset = corrected().assign(variables).assign_attrs(history="a test")
    write_corrected(dataset, simulated().airs, tmp_path / "out", Storage("l1b"))
    stored = read_corrected(tmp_path / "out")
    assert all(stored[name].variable.identical(dataset[name].variable) for name in POINTING)


def test_every_flag_has_a_colour_of_its_own():
    values = [-1, *range(11), 255]
    legend = draw_flags(np.resize(values, (13, 90)), {7: "a new reason"}).axes[0].get_legend()
    assert len({handle.get_facecolor() for handle in legend.legend_handles}) == len(values)
    assert "a new reason: 90" in [text.get_text() for text in legend.texts]


@pytest.mark.slow
def test_a_nearly_uniform_granule_cannot_tell():
    verdict = airsmodis.assess(corrected(0.02), simulated(0.02).airs)
    assert verdict.sentence.startswith("Cannot tell: the granule is too uniform")


def test_a_granule_with_nothing_corrected_has_a_page(tmp_path):
    status, page = run(
        corrected().assign(correction_flag=corrected().correction_flag + 3), simulated().airs, tmp_path
    )
    assert status == 0
    assert "Cannot tell: too few footprints" in page


@pytest.mark.parametrize("storage", [Storage("l1b"), Storage("netcdf", compress=True)])
def test_every_form_of_output_gives_the_same_verdict(tmp_path, storage):
    airs_file = simulated().airs
    write_corrected(
        corrected().copy(deep=True).assign_attrs(history="a test"), airs_file, tmp_path / "out", storage
    )
    verdict, exact = (airsmodis.assess(each, airs_file) for each in (tmp_path / "out", corrected()))
    assert (verdict.outcome, verdict.after_k) == ("better", pytest.approx(exact.after_k, rel=0.01))


@pytest.mark.slow
def test_a_file_of_the_release(tmp_path):
    """Its own writer is given today's radiances, which spares compiling its kernels."""
    dataset, airs_file = corrected(), simulated().airs
    np.savez(tmp_path / "in.npz", radiance=dataset.radiance, contrast=dataset.modis_bt_std)
    source = """
        import sys, types, numpy as np
        from airsmodis.correction.output import corrected_dataset
        from airsmodis.formats.airs import read_l1b
        from airsmodis.formats.product import write_product
        given = np.load(sys.argv[2])
        ones = np.ones_like(given["contrast"])
        scenes = types.SimpleNamespace(radiance=ones, disc_radiance=ones, spread_k=given["contrast"])
        old = corrected_dataset(read_l1b(sys.argv[1]), given["radiance"], 0 * ones, scenes)
        write_product(old, sys.argv[3])
    """
    run_released(source, airs_file, tmp_path / "in.npz", tmp_path / "old.nc")
    assert airsmodis.assess(tmp_path / "old.nc", airs_file) == airsmodis.assess(dataset, airs_file)


@pytest.mark.parametrize(
    ("change", "contrast", "message"),
    [
        (lambda good: good, 0.02, "its radiances are another scene's"),
        (lambda good: good.assign_coords(latitude=good.latitude + 0.1), 1.0, "footprints lie elsewhere"),
        (lambda good: good.isel(scan=slice(5)), 1.0, "it has 8 scans, not 5"),
        (lambda good: good.drop_vars("modis_bt_std"), 1.0, "no variable modis_bt_std"),
        (lambda good: good.assign_coords(channel=good.channel - 1), 1.0, "channels are not distinct numbers"),
    ],
)
def test_bad_input(tmp_path, capsys, change, contrast, message):
    assert run(change(corrected()), simulated(contrast).airs, tmp_path) == (2, None)
    assert message in capsys.readouterr().err


@pytest.mark.slow
def test_the_rich_case(shared):
    case = shared / "cases" / "rich"
    airs_file = next(case.glob("AIRS*.hdf"))
    dataset = airsmodis.correct(airs_file, case, method="multiband")
    verdict = airsmodis.assess(dataset, airs_file)
    assert verdict.outcome == "better"
    assert verdict.after_k < 1.5 * verdict.noise_k < verdict.before_k / 3
    assert airsmodis.assess(reversed_by_hand(dataset, airs_file), airs_file).outcome == "worse"
