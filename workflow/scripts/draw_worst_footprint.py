"""Draw the footprint that the run's correction changes most."""

from airsmodis.assessment.footprint_figure import draw_worst_footprint
from airsmodis.errors import InputError
from airsmodis.formats.products.netcdf import is_absent, read_product
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake

with Job(snakemake) as job:
    summaries = map(read_product, snakemake.input.summaries)
    # Version 1 summaries may have only the contrast.
    worst = max(
        summaries, key=lambda each: (each.attrs.get("change_k", -1), each.attrs.get("contrast_k", -1))
    )
    if is_absent(worst):
        raise InputError(
            f"correction.granules: none could be corrected ({worst.granule}: {worst.missing}). Choose others."
        )
    save_figure(job, "fig01_worst_footprint", draw_worst_footprint(worst), worst)
