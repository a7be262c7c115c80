"""A granule's images and its pairs' statistics, before and after the correction."""

from airsmodis.drawing.remarks import note
from airsmodis.formats.products.netcdf import read_product
from airsmodis.studies.boresight import tables
from airsmodis.studies.boresight.alignment import offsets_note
from airsmodis.studies.boresight.differences import difference
from airsmodis.studies.boresight.figures.images import plot_difference, plot_window, reach_k
from airsmodis.studies.boresight.figures.offsets import plot_against_offset
from airsmodis.workflow.provenance.figures import save_figure
from airsmodis.workflow.provenance.job import Job, snakemake
from airsmodis.workflow.provenance.tables import save_table

with Job(snakemake) as job:
    images, alignment = read_product(snakemake.input.images), read_product(snakemake.input.alignment)
    window, compared, overlap = (snakemake.params[key] for key in ("window_channel", "pairs", "overlap_pair"))
    pairs, reference = [*compared, overlap], compared[-1][1]
    matches = [(reference, channel) for channel in images.channel.values[images.matched.values]]
    chosen, matched = (tables.pair_table(images, alignment, each) for each in (compared, matches))
    # The three pairs share the scale of the last, so that they can be compared by eye.
    scales = [reach_k(difference(images, pair, "l1b")) for pair in [compared[-1]] * len(compared) + [overlap]]
    offsets = f"Granule {images.attrs['granule']}. {offsets_note(alignment)}"
    corrected_with = images.attrs.get("made_with", "")
    for stage, (image, *differences, against_offset) in snakemake.params.figures.items():
        drawn = {image: plot_window(images, window, stage)}
        for name, pair, scale in zip(differences, pairs, scales, strict=True):
            drawn[name] = plot_difference(images, pair, tables.pair_offset(alignment, pair), stage, scale)
        drawn[against_offset] = plot_against_offset(chosen, matched, reference, stage)
        for name, (figure, numbers) in drawn.items():
            note(figure, "" if name == image else offsets, corrected_with if stage == "corrected" else "")
            save_figure(job, name, figure, numbers)
    save_table(job, "channel_pair", tables.channel_table(images, alignment, compared[-1]), [offsets])
    save_table(job, "overlap_pair", tables.channel_table(images, alignment, overlap), [offsets])
    every = tables.with_published_pairs(tables.pair_table(images, alignment, pairs))
    save_table(job, "pairs", every, [offsets, corrected_with])
