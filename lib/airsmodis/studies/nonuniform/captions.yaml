title: Nonuniform scenes
source: Pagano et al., on correcting AIRS radiances in high-contrast scenes with MODIS
authors: Pagano et al.
headline_figure: fig12_spread_by_contrast
figures:
  fig01_scan_pattern:
    paper_number: Figure 1
    title: The AIRS scan pattern
    data: nc
    caption: >-
      Half-maximum outlines of the mean PSF on the ground, for three scans. The top panel is stretched along the
      track; the others are true to scale.
    finding: Each scan has 90 footprints, and the mirror turns their response as it moves.
    departures: >-
      Drawn from the granule's geolocation, where the paper has a sketch. The demo's outlines are ragged because its
      PSFs are mismeasured on purpose.
  fig02_contrast_spectra:
    paper_number: Figure 2
    title: Spectra of a uniform and a nonuniform scene
    data: nc
    caption: >-
      L1B and its principal-component (PC) reconstruction, in the usable channels. Beside each is MODIS band 31 on the
      PSF grid, with the 1.1° field as a ring. Contrast is band 31's standard deviation under the mean PSF.
    finding: A uniform scene follows its reconstruction. One of high contrast leaves it by up to 15 K.
    departures: The principal components are our own.
  fig03_grids:
    paper_number: Figure 3
    title: The AIRS, MODIS and PSF grids
    data: nc
    caption: >-
      The footprint of Figure 8 and its neighbours, the 40 × 40 MODIS pixels around it, and its 39 × 39 PSF grid, on
      the ground. Each grid's first column is marked at both ends: AIRS and MODIS number theirs in opposite directions.
    finding: Once turned and scaled, the PSF grid lies along the scan, inside the 40 × 40 MODIS pixels.
    departures: The correction takes every MODIS pixel that a grid needs, even beyond the 40 × 40.
  fig04_centroids:
    paper_number: Figure 4
    title: Centroids of the tophat functions
    data: nc
    caption: >-
      Each usable channel's centroid with the mirror still, as the channel table lists it and as this run's tophats
      have it. Where the two agree, the first hides the second. Shading marks every other detector module.
    finding: >-
      Most channels are well aligned. Those at the ends of modules stray by up to 0.1°, a tenth of a footprint, and
      mostly along track.
    departures: >-
      The channel table's centroids stand in for those of the pre-flight tophats. The demo's tophats are mismeasured on
      purpose, grossly so in the scattered channels.
  fig05_psfs:
    paper_number: Figure 5
    title: In-flight PSFs
    data: nc
    caption: >-
      The mean PSF at nine footprints, and the studied channel's at the end of the scan. Each is a tophat, turned by
      the scan angle and smeared by the mirror's motion. Crosses mark the centroids.
    finding: The PSF changes along the scan, and channel 776's centroid lies well away from the mean's.
    departures: The demo's tophats are simulated and mismeasured on purpose, so their lobes are not those of AIRS.
  fig06_orientation:
    paper_number: Figure 6
    title: Orientation of the PSF and radiance arrays
    data: nc
    caption: "Left: a PSF as airsmodis stores it. Right: every third footprint of the granule, on the ground."
    finding: The authors' PSF arrays must be turned by 180° to match the radiances.
    departures: Our offsets grow with the footprint and scan numbers, so no turn is needed.
  fig07_granule_images:
    paper_number: Figure 7
    title: The granule, as AIRS and MODIS see it
    data: nc
    caption: >-
      Brightness temperature in the studied AIRS channel, and in every third pixel of MODIS band 31 over the same
      stretch of orbit. The flight direction is upward. The MODIS swath is the wider.
    finding: The case is granule 124 of 1 May 2014, over central Africa. Two MODIS granules cover it.
    departures: The MODIS granules are joined, where the paper shows one.
  fig08_worst_ascending:
    paper_number: Figure 8
    title: High contrast in the ascending granule
    data: nc
    caption: >-
      One footprint's usable channels, with their differences from L1B's reconstruction below. L1C and our L1C-like
      cleaning are marked where they replace a value by one over 0.1 K away; the legend counts those in the upper
      panel. An outlier is over 2 K, and five times its noise, from its own spectrum's reconstruction.
    finding: >-
      The correction removes the outliers near 850 and 910 cm⁻¹. L1C and the reconstruction follow the uncorrected data
      a little, near 875 and 1100 cm⁻¹.
    departures: >-
      Unless the settings name a footprint, it is L1B's worst of the 1% of highest contrast. The lower panel and the
      L1C-like cleaning are additions. In a simulated run, L1C is a stand-in. The demo's PSFs are wrong in some
      channels on purpose, which leaves spikes.
  fig09_worst_descending:
    paper_number: Figure 9
    title: High contrast in the descending granule
    data: nc
    caption: As Figure 8, for the descending granule.
    finding: The correction works by night too. L1C again follows the uncorrected data a little, near 900 cm⁻¹.
    departures: As for Figure 8.
  fig10_overlap:
    paper_number: Figure 10
    title: The overlap of two modules near 2560 cm⁻¹
    data: nc
    caption: >-
      The footprint of Figure 8, where two modules measure the same wavenumbers through different PSFs. One is solid
      and the other dashed. L1C keeps one module at each wavenumber; all its values are drawn.
    finding: The correction brings the modules together. So does L1C, but it reads higher than the reconstruction.
    departures: >-
      The range is 2540-2580 cm⁻¹, where the paper's caption prints 2540-2480. In a simulated run, L1C is a stand-in.
      The demo's PSFs are imperfect on purpose, so part of the gap remains.
  fig11_worst_served:
    paper_number: Figure 11
    title: A footprint that the correction serves badly
    data: nc
    caption: >-
      As Figure 8. Unless the settings name one, it is the footprint in which the correction adds most outliers. The
      differences span the whole spectrum, since harm may lie outside the window.
    finding: >-
      In an irregular scene the correction raised the channels that L1C replaces from 3 to 149, probably through errors
      in the PSFs or the alignment.
    departures: Our L1C-like cleaning counts the outliers. The demo gives the correction imperfect PSFs on purpose.
  fig12_spread_by_contrast:
    paper_number: Figure 12
    title: AIRS minus MODIS, against the scene's variability
    caption: >-
      Standard deviation of the studied channel's brightness temperature minus that of MODIS band 31, for the paper's
      five comparisons. Each point is a bin of contrast, drawn at its mean. The star applies the paper's factor of five
      to this run's curve 1; it is not a published temperature.
    finding: >-
      The correction cuts the scatter more than five times in the roughest scenes, and does slightly better than L1C or
      the reconstruction. Weighting MODIS by the mean PSF gives 15-20% of the gain.
    departures: >-
      The L1C-like cleaning is an addition. In a simulated run, L1C is a stand-in. Our reconstruction leans least on
      the channels that look furthest off the boresight, so it may beat the correction where the paper's does not.
  fig13_spread_by_footprint:
    paper_number: Figure 13
    title: AIRS minus MODIS, across the scan
    caption: The comparisons of Figure 12, over all scans at each footprint number.
    finding: The corrected scatter matches the reconstruction's all across the scan.
    departures: As for Figure 12.
  fig14_bias_and_spread:
    paper_number: Figure 14
    title: Bias and spread of the correction
    caption: Mean (left) and standard deviation (right), over the granule, of corrected minus L1B brightness temperature.
    finding: Corrections reach 10 K, yet no channel is left with a bias over 60 mK.
  fig15_improvement:
    paper_number: Figure 15
    title: The improvement ΔT in each channel
    caption: >-
      ΔT is the standard deviation of AIRS minus MODIS band 31 before the correction, less that after it. A channel that
      sees other contrasts than band 31 can come closer to it and yet gain error. So below is the same gain against
      each spectrum's reconstruction and, in a simulated run, the fall in true RMS error.
    finding: ΔT runs from −0.15 to 1.2 K, with noise under 50 mK. Fewer than ten channels are significantly worse.
    departures: >-
      The lower panels are additions. The paper names no test; ours leaves out one tile of 15 × 15 footprints at a time,
      and holds the false discovery rate to 5%.
tables:
  findings:
    title: What the run found
    published: true
    caption: >-
      Injected values are those of the simulator's ideal correction; the demo's own PSFs are imperfect. The table of claims has the rest of the paper's
      numbers.
  claims:
    title: The paper's numbers beside this run's
    published: true
    caption: >-
      "Worse" is by ΔT alone, as in the paper. Injected values are those of the simulator's ideal correction: they test
      the method, and neither confirm nor refute the paper.
    finding: The published values come from one flight granule, NASA's L1C and pre-flight PSFs.
    departures: >-
      The paper does not define "affected". Here a scene is affected if the correction exceeds 2 K in over 1% of its
      usable channels, and a channel if it does in over 1% of the footprints. Nor does it name its test of
      significance, so its one count stands beside ours both with and without its noise of 50 mK.
    columns:
      Claim: {heading: Claim}
      Published: {heading: Published}
      Injected: {heading: Injected}
      This run: {heading: This run}
  channels:
    paper_number: Section 4.2
    title: ΔT, bias and spread in each channel
    caption: >-
      The numbers of Figures 14 and 15. The verdict is "better" or "worse" only if ΔT exceeds the paper's noise of
      50 mK, and the distance from the reconstruction agrees.
    summary: The CSV lists all 2378 channels, usable or not.
    finding: Channel 776 is the worst case, and the largest ΔT is 1.2 K.
    shown: 10
    largest: delta_t_k
    columns:
      channel: {heading: Channel, digits: 0}
      wavenumber: {heading: Wavenumber, unit: cm⁻¹, digits: 1}
      bias_k: {heading: Bias, unit: K, digits: 3}
      spread_k: {heading: Spread, unit: K, digits: 2}
      delta_t_k: {heading: ΔT, unit: K, digits: 2}
      low_k: {heading: 95% from, unit: K, digits: 2}
      high_k: {heading: 95% to, unit: K, digits: 2}
      ideal_delta_t_k: {heading: Injected ΔT, unit: K, digits: 2}
      verdict: {heading: Verdict}
  verdicts:
    paper_number: Section 4.2
    title: Channels that gain and lose, by each measure
    caption: >-
      Usable channels. Without the truth, no measure proves that a channel's error fell; a simulated run shows how often
      each one misleads.
    finding: Most channels have a positive ΔT, and fewer than ten a significantly negative one.
    departures: The tests, and the measures other than ΔT, are ours.
    columns:
      Measure: {heading: Measure}
      Test: {heading: Test}
      Better: {heading: Gain, digits: 0}
      Worse: {heading: Loss, digits: 0}
      Neither: {heading: Neither, digits: 0}
      Better, but harmed: {heading: "Gain, but truly harmed", digits: 0}
      Worse, but helped: {heading: "Loss, but truly helped", digits: 0}
  replacements:
    paper_number: Section 4.1
    title: Values replaced by the L1C-like cleaning
    caption: >-
      Counts over the corrected footprints, when the cleaning runs on L1B and when it runs after the correction.
      A scene is nonuniform if its contrast exceeds 2 K.
    finding: After the correction, L1C replaced 12% fewer values in all, and 90% fewer for inhomogeneity.
    departures: Our cleaning stands in for NASA's L1C code, which cannot be run here.
    columns:
      Values: {heading: Values}
      L1B: {heading: In L1B, digits: 0}
      Corrected: {heading: Once corrected, digits: 0}
      Reduction (%): {heading: Reduction, unit: "%", digits: 1}
  band_choice:
    paper_number: Section 2.1
    title: The nearest MODIS band in place of band 31
    caption: >-
      The RMS correction of equation 2, over the usable channels nearest to each band. Change is the RMS difference
      between the two corrections, relative to the one with band 31.
    finding: The nearest band changed the correction by under 10%, so the authors kept band 31 for every channel.
    departures: The paper does not say over which channels, or how, it measured the change.
    columns:
      Nearest band: {heading: Nearest band}
      Channels: {heading: Channels, digits: 0}
      RMS correction, band 31 (K): {heading: With band 31, unit: K, digits: 3}
      RMS correction, nearest band (K): {heading: With the nearest, unit: K, digits: 3}
      RMS difference (K): {heading: Difference, unit: K, digits: 3}
      Change (%): {heading: Change, unit: "%", digits: 0}
