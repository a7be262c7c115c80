"""Screen the space views, average them by month, and fit each channel's line in time."""

import logging
from itertools import chain

import xarray as xr

from airsmodis.formats.products.netcdf import read_product
from airsmodis.formats.tables.calibration import read_space_view_table
from airsmodis.studies.polarization.mission import SERIES, daily_sums, monthly_series
from airsmodis.studies.polarization.trend import fit_trend
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    tables = chain(
        map(read_product, snakemake.input.views), map(read_space_view_table, snakemake.input.table)
    )
    daily, left_out = daily_sums(tables)
    if len(left_out):
        logging.getLogger("airsmodis").warning(
            "%d of %d sets of space views were left out, wholly or mostly; the table left_out says why",
            len(left_out),
            daily.attrs["samples_left_out"] + daily.attrs["samples"],
        )
    series = monthly_series(daily)
    fits = xr.concat(
        [fit_trend(series.sel(series=name), snakemake.params.equation) for name in SERIES], "series"
    )
    fits = fits.assign_coords(series=list(SERIES)).assign_attrs(daily.attrs)
    fits.update({name: ("left_out", left_out[name].to_numpy(str)) for name in left_out})
    job.write_product(series, snakemake.output.series)
    job.write_product(fits, snakemake.output.fits)
