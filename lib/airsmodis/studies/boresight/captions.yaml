title: Channel boresights
source: Elliott et al. 2005, Proc. SPIE 5806, doi:10.1117/12.604450
authors: Elliott et al. 2005
headline_figure: fig10_against_offset
claimed: >-
  Two channels whose boresights are offset see slightly different ground, so their difference measures the gradient of
  the scene. The typical gradient is 1.3 K/km, which adds under 0.2 K of noise to a retrieval.
if_simulated: >-
  The simulated centroids are modelled on JPL's table and on the paper's pairs, and the clouds are invented. So nearness
  to a published value confirms nothing.
if_flight: >-
  The paper's centroids are in no channel table at hand. JPL's table puts channels 760 and 774 0.055° apart, and the
  paper 0.036°, so the same scatter gives a gradient that is a third smaller.
terms:
  Offset: The angle between two channels' centroids.
  Scatter: The standard deviation of the difference between two channels' brightness temperatures.
  Field stop: A mask, added before launch, that narrows the field of view to 0.6° along the scan.
  NEdT: The noise-equivalent temperature difference, which is a channel's noise in kelvin.
figures:
  fig03_tophat_before_stop:
    paper_number: Figure 3
    title: A tophat without the field stop
    caption: >-
      This is a typical channel's response with the mirror still, over the whole 1.1° field of view. The dashed lines
      mark the edges of the field stop.
    finding: Before the stop was fitted, each response was measured on a 39 × 39 grid of 0.04°.
    departures: >-
      Unless `boresight.raw_tophats` gives measurements, this is Figure 4, continued beyond the stop by a quadratic
      fitted to it. It then shows what the stop cuts away, and nothing of the detector there.
    data: nc
  fig04_tophat_after_stop:
    paper_number: Figure 4
    title: The same tophat with the field stop
    caption: This is the response that the run uses for the channel.
    finding: The stop cut the response to 0.6° along the scan, which lessened the offsets in that direction.
    data: nc
  fig05_centroids:
    paper_number: Figure 5
    title: Centroids of all channels
    caption: >-
      The centroids are shown as the channel table lists them, and as this run's tophats have them. Stars are the four
      channels that the paper lists. An outlying centroid lies beyond four standard deviations of the others, and σ
      leaves those out.
    finding: >-
      Centroids spread by 0.016° in scan and 0.031° along track. The far outliers are noisy detectors, or shadowed ones
      at the ends of arrays.
    departures: >-
      The paper's centroids are not those of any channel table at hand. It calls its x cross-scan, but its values follow
      the table's x, which we take as scan; that is unconfirmed.
    if_simulated: Simulated centroids are modelled on JPL's table, so their nearness to the stars confirms nothing.
  fig06_window:
    paper_number: Figure 6
    title: A window channel's image
    caption: >-
      The image shows brightness temperature by scan and footprint. Light blue marks any footprints without a value.
    finding: On the night of 14 January 2005 over the Indian Ocean, cloud tops near 210 K stand over a uniform sea near 300 K.
    departures: >-
      The paper does not number its granule. It names channel 844 but gives 1231 cm⁻¹, which is channel 1291.
    data: nc
  fig07_first_pair:
    paper_number: Figure 7
    title: Difference image of a well-aligned pair
    caption: >-
      The image shows the negative of the absolute difference in brightness temperature, as in the paper. Figures 7 to 9
      share one scale, which spans 99.9% of Figure 9.
    finding: At 0.004° apart, the clouds barely show. The scatter of 0.20 K is nearly all noise (0.17 K).
    departures: The paper changes its scale between the pairs.
    data: nc
    if_simulated: >-
      Simulated pairs were placed about as far apart as the paper's, so their agreement with it confirms nothing.
  fig08_second_pair:
    paper_number: Figure 8
    title: Difference image of a moderately offset pair
    caption: >-
      This is drawn as Figure 7. These channels are 100 cm⁻¹ apart, so water vapour and cirrus also make them differ.
    finding: At 0.023° apart, the clouds show clearly, with differences of up to 3.5 K at their edges.
    departures: The paper gives only the wavenumbers. We take channels 1291 and 1247.
    data: nc
  fig09_third_pair:
    paper_number: Figure 9
    title: Difference image of a poorly aligned pair
    caption: This is drawn as Figure 7.
    finding: At 0.036° apart, differences reach 7 K at cloud edges. The scatter is 0.73 K, against 0.25 K of noise.
    data: nc
  fig10_against_offset:
    paper_number: Figure 10
    title: Differences against boresight offset
    caption: >-
      The left panel shows each pair's largest difference. The right compares one channel with every usable one within
      15 cm⁻¹ that agrees with it to 0.3 K in warm scenes, with detector noise removed in quadrature. The lines pass
      through the origin.
    finding: The largest difference is nearly proportional to the offset.
    departures: >-
      The right panel is an addition, since three single footprints are little evidence. The paper's text gives no value
      for its first pair.
    if_simulated: >-
      Simulated pairs were placed about as far apart as the paper's, so their agreement with it confirms nothing.
  fig11_coregistration:
    title: Co-registration of every pair of channels
    caption: >-
      The co-registration is 1 minus half the summed absolute difference between two tophats, each scaled to sum to 1.
      Green marks the specification. The netCDF file holds the whole matrix.
    finding: Every pair was specified to agree to 99%. The paper judges the requirement met from the centroids' spread.
    departures: >-
      The paper has no such figure, and does not define agreement. Our measure is strict: it counts shape as well as
      position, and an offset of about 0.01° alone costs 1%.
    data: nc
  fig12_overlap_pair:
    title: Difference image of the overlapping pair
    caption: >-
      These two channels have one wavenumber and lie on different modules. They are drawn as in Figure 7, but on their
      own scale. In the shortwave, detector noise is large over cold cloud.
    finding: Channels 2254 and 2282 are 0.12° apart, far more than is typical. The paper shows no image of them.
    data: nc
  fig13_window_corrected:
    title: The window channel's image, corrected
    caption: >-
      The panels show Figure 6 after the MODIS correction, and the correction alone, which is too small to see on that
      scale. Light blue marks whatever was not corrected.
    finding: &uncorrected The paper makes no correction, so this goes beyond it.
    data: nc
  fig14_first_pair_corrected:
    title: Difference image of a well-aligned pair, corrected
    caption: This is Figure 7 after the MODIS correction, on the same scale. So close a pair has little to gain.
    finding: *uncorrected
    data: nc
  fig15_second_pair_corrected:
    title: Difference image of a moderately offset pair, corrected
    caption: This is Figure 8 after the MODIS correction, on the same scale. Real spectral differences rightly remain.
    finding: *uncorrected
    data: nc
  fig16_third_pair_corrected:
    title: Difference image of a poorly aligned pair, corrected
    caption: This is Figure 9 after the MODIS correction, on the same scale.
    finding: *uncorrected
    data: nc
  fig17_against_offset_corrected:
    title: Differences against boresight offset, corrected
    caption: >-
      This is Figure 10 after the MODIS correction, over the footprints that were corrected. L1B's points and lines are
      grey.
    finding: *uncorrected
  fig18_overlap_pair_corrected:
    title: Difference image of the overlapping pair, corrected
    caption: >-
      This is the overlapping pair after the MODIS correction, on the scale of its uncorrected image. Equation 2 does
      less in the shortwave, whose contrast is not band 31's.
    finding: *uncorrected
    data: nc
  fig19_scene_gradient:
    title: Distribution of the scene gradient
    caption: >-
      The histograms are of the poorly aligned pair's difference in the granule, before and after the correction, and on
      each day. The upper axis divides it by the pair's offset on the ground at nadir.
    finding: >-
      Over all of 6 September 2002 and 31 January 2005 the typical gradient is 1.3 K/km. Near thunderstorms it can be ten
      times that.
    departures: The paper has no such figure.
tables:
  findings:
    title: What the run found
    published: true
    caption: >-
      The gradient is the standard deviation of the poorly aligned pair's difference, over the run's days, divided by
      the pair's offset on the ground.
  channel_pair:
    paper_number: Table 1
    title: Properties of the poorly aligned pair
    caption: The table gives each channel's noise at 290 K, from L1B, and its centroid.
    finding: The two window channels are 0.036° apart, or about 450 m on the ground.
    departures: The paper's x and y stand beside the channel table's x and y, which we take as scan and track.
    published: true
    columns: &channel_columns
      channel: {heading: Channel, digits: 0}
      wavenumber: {heading: Wavenumber, unit: cm⁻¹, digits: 2}
      nedt_290_k: {heading: NEdT, unit: K, digits: 2}
      published_nedt_290_k: {heading: Published NEdT, unit: K, digits: 2}
      scan_deg: {heading: x, unit: °, digits: 4}
      injected_scan_deg: {heading: Injected x, unit: °, digits: 4}
      published_scan_deg: {heading: Published x, unit: °, digits: 4}
      track_deg: {heading: "y", unit: °, digits: 4}
      injected_track_deg: {heading: Injected y, unit: °, digits: 4}
      published_track_deg: {heading: Published y, unit: °, digits: 4}
  overlap_pair:
    paper_number: Section 5
    title: Properties of the overlapping pair
    caption: The columns are those of Table 1. The paper gives only the centroids.
    finding: The two are 0.12° apart, nearly all of it in x.
    departures: They are those of Table 1.
    published: true
    if_simulated: The simulated channel 2254 is put where JPL's table has it, and so near the paper's.
    columns: *channel_columns
  pairs:
    paper_number: Section 5
    title: Offsets and differences of the pairs
    caption: >-
      The table gives each pair's offset, and the standard deviation (σ) and largest absolute value of its difference.
      The noise is the detectors', at the scene's own temperatures.
    finding: The differences grow with the offset, from nearly pure noise to three times the noise.
    departures: The corrected rows are an addition.
    published: true
    if_simulated: >-
      Simulated pairs were placed about as far apart as the paper's, so their agreement with it confirms nothing.
    columns:
      first: {heading: Channel, digits: 0}
      second: {heading: Minus, digits: 0}
      stage_name: {heading: Stage}
      offset_deg: {heading: Offset, unit: °, digits: 3}
      injected_offset_deg: {heading: Injected offset, unit: °, digits: 3}
      published_offset_deg: {heading: Published offset, unit: °, digits: 3}
      noise_k: {heading: Noise, unit: K, digits: 2}
      spread_k: {heading: σ, unit: K, digits: 2}
      published_spread_k: {heading: Published σ, unit: K, digits: 2}
      largest_k: {heading: Largest, unit: K, digits: 1}
      published_largest_k: {heading: Published largest, unit: K, digits: 1}
  specification:
    paper_number: Section 1
    title: Co-registration against the specification
    caption: The counts are over the channels that the channel table recommends. The looser limits are for comparison.
    finding: >-
      The specification is 99% agreement for every pair, or 2% of the field. With spreads of 1% in scan and 3% along
      track, the paper calls it met.
    departures: The paper gives no count, and does not define agreement.
    columns:
      test: {heading: Test}
      specified: {heading: Specified}
      meeting: {heading: Meeting it, digits: 0}
      tested: {heading: Of, digits: 0}
      meeting_percent: {heading: Share, unit: "%"}
  centroid_spread:
    paper_number: Section 3
    title: Spread of the centroids
    caption: The standard deviations (σ) are over all channels, and without the outliers.
    finding: The spread is 0.016° in scan and 0.031° along track.
    departures: The channel table's x is taken as scan, and its y as track.
    published: true
    columns:
      source_name: {heading: Source}
      axis: {heading: Axis}
      channels: {heading: Channels, digits: 0}
      outliers: {heading: Outliers, digits: 0}
      std_all_deg: {heading: σ of all, unit: °, digits: 3}
      std_without_outliers_deg: {heading: σ without outliers, unit: °, digits: 3}
      published_std_deg: {heading: Published σ, unit: °, digits: 3}
  centroid_outliers:
    paper_number: Section 3
    title: Outlying centroids
    caption: '"Array end" is within ten channels of an end of the module, and "noisy" has an NEdT above 1 K.'
    summary: >-
      These channels lie beyond four standard deviations of the others, in this run's tophats or in the channel table.
    finding: Far outliers are mostly shadowed detectors at the ends of arrays, or were noisy when measured.
    departures: The paper does not define an outlier.
    shown: 10
    largest: offset_deg
    columns:
      channel: {heading: Channel, digits: 0}
      wavenumber: {heading: Wavenumber, unit: cm⁻¹, digits: 1}
      module: {heading: Module}
      source_name: {heading: Source}
      scan_deg: {heading: Scan, unit: °, digits: 3}
      track_deg: {heading: Track, unit: °, digits: 3}
      offset_deg: {heading: Offset, unit: °, digits: 3}
      outlier: {heading: Class}
  scene_gradient:
    paper_number: Section 5
    title: The scene gradient
    caption: >-
      The poorly aligned pair's scatter, and the gradient that it gives over the pair's offset on the ground at nadir.
      The corrected row is what the correction leaves, and no gradient of the scene.
    finding: >-
      The granule gives 0.73 K. All of 6 September 2002 and 31 January 2005 give a Gaussian-equivalent 0.6 K, and so
      1.3 K/km.
    departures: We read "Gaussian equivalent" as half the central 68.3% range. The last column is an addition.
    columns:
      sample: {heading: Sample}
      granules: {heading: Granules, digits: 0}
      footprints: {heading: Footprints, digits: 0}
      spread_k: {heading: σ, unit: K, digits: 2}
      gaussian_k: {heading: Gaussian σ, unit: K, digits: 2}
      noise_k: {heading: Noise, unit: K, digits: 2}
      gradient_k_per_km: {heading: Gradient, unit: K/km, digits: 2}
      gaussian_gradient_k_per_km: {heading: Gaussian gradient, unit: K/km, digits: 2}
      noise_free_gradient_k_per_km: {heading: Gradient without noise, unit: K/km, digits: 2}
  scene_noise:
    paper_number: Section 5
    title: The scene-noise budget
    caption: >-
      The paper's chain from a pair's offset to the effective noise: as published, recomputed from the published inputs,
      and from this run. The CSV also has the granule and each day apart.
    finding: Misalignment adds 0.36 K of noise to a footprint, and 0.12 K to the 3 × 3 of a retrieval.
    departures: >-
      No step is rounded, which turns the paper's 0.36 K into 0.39 K. The paper takes a Gaussian-equivalent scatter and
      calls the resulting gradient RMS, so we give both, over all the days together.
    published: true
    columns:
      step: {heading: Step}
      published: {heading: Published}
      from_published_inputs: {heading: From the published inputs}
      this_run: {heading: "This run, RMS"}
      this_run_gaussian: {heading: "This run, Gaussian-equivalent"}
