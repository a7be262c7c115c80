"""The daily study's figures and table."""

from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.daily import figures as plots
from airsmodis.studies.daily import latitudes, tables
from airsmodis.studies.daily.summary import EXAMPLE
from airsmodis.studies.nonuniform.figures.labels import LABELS, extreme_note
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake
from airsmodis.workflow.provenance.tables import save_table

with Job(snakemake) as job:
    summary = read_product(snakemake.input.summary)
    example = summary[[name for name in EXAMPLE if name in summary]]
    if snakemake.input.example:
        example = read_product(snakemake.input.example[0]).sel(role="high_contrast")
    save_figure(job, "fig01_whole_spectrum", plots.plot_example(example, plots.WHOLE_RANGE), example)
    save_figure(job, "fig02_lwir", plots.plot_example(example, plots.LWIR_RANGE), example)
    save_figure(job, "fig03_mwir", plots.plot_example(example, plots.MWIR_RANGE), example)
    notes, made = tables.coverage_notes(summary), summary.attrs.get("made_with", "")
    notes += [tables.POLAR_WARNING] if snakemake.params.geometry == "paper" else []
    for name, statistic, group in (
        ("fig04_bias_low_contrast", "bias_k", "low"),
        ("fig05_bias_high_contrast", "bias_k", "high"),
        ("fig06_rms_low_contrast", "rms_k", "low"),
        ("fig07_rms_high_contrast", "rms_k", "high"),
    ):
        table = tables.by_channel(summary, group)
        count = int(summary["footprints"].sel(group=group))
        heading = f"{snakemake.params.date}: {count:,} footprints of {group} contrast, against L1B"
        corrected = table.query("usable and method == 'corrected'").set_index("channel")[statistic]
        extreme = extreme_note(summary, abs(corrected.to_xarray()))
        figure = plots.plot_statistic(table, statistic, heading, [extreme, *notes], summary.attrs)
        save_figure(job, name, figure, table)
    zones = latitudes.by_zone_and_channel(summary)
    save_figure(job, "fig08_by_latitude", plots.plot_zones(zones, *notes, made), zones)
    save_table(job, "by_latitude", latitudes.by_zone(zones), [*notes, made])
    save_table(job, "overview", tables.overview(summary).replace({"Method": LABELS}), [*notes, made])
    save_table(job, "findings", tables.findings(summary), [*notes, made])
