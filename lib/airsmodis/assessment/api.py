"""Assess one corrected granule from its files."""

from collections.abc import Iterable
from pathlib import Path

import xarray as xr

from airsmodis.archive.overlap import read_overlapping_modis
from airsmodis.assessment.consistency import Consistency, keep_l1b
from airsmodis.assessment.inputs import read_granules
from airsmodis.assessment.page import render_assessment
from airsmodis.assessment.verdict import Verdict, judge
from airsmodis.drawing.style import drawing_alone
from airsmodis.formats.atomic import atomic_path
from airsmodis.formats.destination import output_file
from airsmodis.formats.paths import as_path
from airsmodis.formats.tables.channel_properties import read_channel_properties


def assess(
    corrected: str | Path | xr.Dataset,
    airs_file: str | Path,
    output: str | Path | None = None,
    *,
    channel_properties: str | Path | None = None,
    modis: str | Path | Iterable[str | Path] | None = None,
) -> Verdict:
    """Say whether a correction made the spectra more consistent, from the radiances themselves.

    corrected: what `correct` returned or wrote, as netCDF or as a Level 1B copy.
    airs_file: the Level 1B granule that was corrected.
    output: the HTML page to write, if any.
    channel_properties: JPL's table, whose centroids the page draws beside those used.
    modis: files or folders that hold the MODIS files, for the page to draw one footprint's own scene.

    The result has `outcome` ("better", "worse" or "cannot tell"), `sentence`, `before_k`, `after_k`
    and `noise_k`. Raises `airsmodis.InputError` for bad input.
    """
    corrected = corrected if isinstance(corrected, xr.Dataset) else as_path(corrected)
    airs_file, channel_properties = as_path(airs_file), channel_properties and as_path(channel_properties)
    inputs = [airs_file, channel_properties, None if isinstance(corrected, xr.Dataset) else corrected]
    page = None if output is None else output_file(output, ".html", inputs)
    table = None if channel_properties is None else read_channel_properties(channel_properties)
    dataset, airs = read_granules(corrected, airs_file)
    contrast = dataset.modis_bt_std.where(dataset.correction_flag == 0).values
    consistency = Consistency(keep_l1b(airs), contrast)
    verdict = judge(consistency, dataset.radiance.values)
    if page is None:
        return verdict

    if table is not None:
        dataset = dataset.assign(
            table_centroid_scan=table.centroid_x.variable, table_centroid_track=table.centroid_y.variable
        )
    pixels = None
    if modis is not None:
        pixels = read_overlapping_modis(airs, modis)
    with drawing_alone():
        text = render_assessment(verdict, consistency, airs, dataset, pixels)
    with atomic_path(page) as partial:
        partial.write_text(text, encoding="utf-8")
    return verdict
