"""Figures 12 to 15 of the nonuniform study, and its tables."""

from airsmodis.drawing.labels import GEOMETRY_NAMES
from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.nonuniform import claims, tables
from airsmodis.studies.nonuniform.figures import statistics as plots
from airsmodis.studies.nonuniform.geometries import with_other_geometry
from airsmodis.studies.nonuniform.granule import OTHER
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake
from airsmodis.workflow.provenance.tables import save_table

with Job(snakemake) as job:
    summary, bands = read_product(snakemake.input.statistics), read_product(snakemake.input.bands)
    summary = with_other_geometry(summary, read_product(snakemake.input.other_geometry))
    other = summary.attrs[OTHER]
    examples, made = read_product(snakemake.input.examples), summary.attrs.get("made_with", "")
    granule = f"Granule {summary.attrs['granule']}. {made}"
    worst = examples.sel(role="worst_served")
    for name, table, against in (
        ("fig12_spread_by_contrast", tables.spread_by_contrast(summary), "contrast_k"),
        ("fig13_spread_by_footprint", tables.spread_by_footprint(summary), "footprint"),
    ):
        save_figure(job, name, plots.plot_comparisons(table, against, summary.attrs), table)
    channels = tables.channel_table(summary)
    usable = channels[channels["usable"]]
    save_figure(job, "fig14_bias_and_spread", plots.plot_bias_and_spread(usable, granule, other), usable)
    save_figure(job, "fig15_improvement", plots.plot_improvement(usable, granule, other), usable)

    replacements = tables.replacement_table(summary, (int(worst["scan"]), int(worst["footprint"])))
    band_choice = tables.band_table(bands)
    basis = f"Principal components: {summary.attrs['components']}."
    more = f"Channels replaced more often after the correction: {tables.channels_replaced_more(summary)}."
    scans = f"Scans used: {bands.attrs['scans']} of {bands.attrs['granule_scans']}, evenly spaced."
    save_table(job, "channels", channels, [granule])
    save_table(job, "verdicts", tables.verdict_counts(channels), [granule])
    save_table(job, "replacements", replacements, [granule, basis, more])
    save_table(job, "band_choice", band_choice, [granule, scans])
    high = examples.sel(role="high_contrast")
    residual_k = claims.largest_residual_k(high)
    notes = [
        f"The last column is with {GEOMETRY_NAMES[other]}.",
        *claims.among_recommended(summary, high),
        granule,
    ]
    save_table(job, "claims", claims.claim_table(summary, replacements, band_choice, residual_k), notes)
    save_table(job, "findings", claims.findings(summary, replacements), [granule])
