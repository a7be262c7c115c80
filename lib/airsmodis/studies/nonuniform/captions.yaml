title: Nonuniform scenes
source: Pagano et al., on correcting AIRS radiances in high-contrast scenes with MODIS
authors: Pagano et al.
headline_figure: fig12_spread_by_contrast
claimed: >-
  In scenes of high contrast, equation 2 reduces the scatter between the worst AIRS channel (776) and MODIS more than
  five times. It leaves no channel with a bias over 60 mK, and makes fewer than ten channels significantly worse. We
  test this with each PSF laid on the ground along the true line of sight, and also with the paper's flat
  latitude-longitude geometry, which as printed stretches the PSF away from nadir.
if_simulated: Here the injected values are those of the ideal correction, compared with MODIS under the true mean PSF.
if_flight: >-
  The paper used JPL's pre-flight PSFs and NASA's L1C code. The notes under each result say what this run used in their
  place.
terms:
  Tophat: >-
    A channel's spatial response with the scan mirror still. Its PSF is the tophat, turned and smeared by the mirror.
  L1C: NASA's Level 1C product, which replaces bad values by a principal-component (PC) reconstruction of the spectrum.
  L1C-like cleaning: Our own version of that replacement, which can also be run after the correction.
  Outlier: A value that lies over 2 K, and over five times its noise, from its spectrum's reconstruction.
  ΔT: The standard deviation of a channel minus MODIS band 31 before the correction, minus that after it.
figures:
  fig01_scan_pattern:
    paper_number: Figure 1
    title: The AIRS scan pattern
    data: nc
    caption: >-
      The outlines are the half maximum of the mean PSF on the ground, for three scans. The top panel is stretched along
      the track; the others are true to scale.
    finding: Each scan has 90 footprints, and the mirror turns their response as it moves.
    departures: It is drawn from the granule's geolocation, where the paper has a sketch.
  fig02_contrast_spectra:
    paper_number: Figure 2
    title: Spectra of a uniform and a nonuniform scene
    data: nc
    caption: >-
      Each row shows L1B and its reconstruction, in the usable channels. Beside them is MODIS band 31 on the PSF grid,
      with the 1.1° field of view as a ring.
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
    departures: The channel table's centroids stand in for those of the pre-flight tophats.
  fig05_psfs:
    paper_number: Figure 5
    title: In-flight PSFs
    data: nc
    caption: >-
      The mean PSF at nine footprints, and the studied channel's at the end of the scan. Each is a tophat, turned by
      the scan angle and smeared by the mirror's motion. Crosses mark the centroids.
    finding: The PSF changes along the scan, and channel 776's centroid lies well away from the mean's.
    if_simulated: The simulated tophats have invented shapes, which are not those of AIRS.
  fig06_orientation:
    paper_number: Figure 6
    title: Orientation of the PSF and radiance arrays
    data: nc
    caption: >-
      The left panel shows a PSF as airsmodis stores it. The right shows every third footprint of the granule, on the
      ground.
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
      The upper panel shows one footprint's usable channels, and the lower their differences from L1B's reconstruction.
      L1C and the L1C-like cleaning are marked where they change a value by over 0.1 K; the legend counts those in the
      upper panel.
    finding: >-
      The correction removes the outliers near 850 and 910 cm⁻¹. L1C and the reconstruction follow the uncorrected data
      a little, near 875 and 1100 cm⁻¹.
    departures: >-
      Unless the settings name a footprint, it is the one in which L1B is worst, among the 1% of highest contrast. The
      lower panel and the L1C-like cleaning are additions.
  fig09_worst_descending:
    paper_number: Figure 9
    title: High contrast in the descending granule
    data: nc
    caption: This is drawn as Figure 8, for the descending granule.
    finding: The correction works by night too. L1C again follows the uncorrected data a little, near 900 cm⁻¹.
    departures: They are those of Figure 8.
  fig10_overlap:
    paper_number: Figure 10
    title: The overlap of two modules near 2560 cm⁻¹
    data: nc
    caption: >-
      The footprint of Figure 8, where two modules measure the same wavenumbers through different PSFs. One is solid
      and the other dashed. L1C keeps one module at each wavenumber; all its values are drawn.
    finding: The correction brings the modules together. So does L1C, but it reads higher than the reconstruction.
    departures: The range is 2540-2580 cm⁻¹, where the paper's caption prints 2540-2480.
  fig11_worst_served:
    paper_number: Figure 11
    title: A footprint that the correction serves badly
    data: nc
    caption: >-
      This is drawn as Figure 8, for the part of the spectrum that is harmed most. Equation 2 gives every channel band
      31's contrast, and so adds error to channels that see another scene, such as those that sense the stratosphere
      above the clouds.
    finding: >-
      In an irregular scene the correction raised the channels that L1C replaces from 3 to 149, probably through errors
      in the PSFs or the alignment.
    departures: >-
      Unless the settings name a footprint, it is the one in which the correction adds most outliers; if it adds none,
      it is the one in which the channels harmed most outnumber those helped. Our L1C-like cleaning counts the outliers.
  fig12_spread_by_contrast:
    paper_number: Figure 12
    title: AIRS minus MODIS, against the scene's variability
    caption: >-
      Each curve is the standard deviation of the studied channel's brightness temperature minus that of MODIS band 31,
      for one of the paper's five comparisons. In 2 to 5, MODIS is weighted by the mean PSF. Each point is a bin of
      contrast. The star applies the paper's factor of five to this run's curve 1; it is not a published temperature.
    finding: >-
      The correction cuts the scatter more than five times in the roughest scenes, and does slightly better than L1C or
      the reconstruction. Weighting MODIS by the mean PSF gives 15-20% of the gain.
    departures: >-
      Both geometries are drawn. The paper's own stretches the PSF along track off nadir, and so leaves more error. The
      L1C-like cleaning is an addition. Our reconstruction gives least weight to the channels that look furthest from
      the boresight, so it may beat the correction where the paper's does not.
  fig13_spread_by_footprint:
    paper_number: Figure 13
    title: AIRS minus MODIS, across the scan
    caption: These are the comparisons of Figure 12, over all scans at each footprint number.
    finding: The corrected scatter matches the reconstruction's all across the scan.
    departures: >-
      They are those of Figure 12. The paper finds no growth of the scatter away from nadir, so the authors' own code
      may differ from their printed equations.
  fig14_bias_and_spread:
    paper_number: Figure 14
    title: Bias and standard deviation of the correction
    caption: >-
      The panels show the mean and the standard deviation, over the granule, of corrected minus L1B brightness
      temperature.
    finding: Corrections reach 10 K, yet no channel is left with a bias over 60 mK.
  fig15_improvement:
    paper_number: Figure 15
    title: The improvement ΔT in each channel
    caption: >-
      The top panel shows ΔT. A channel that sees other contrasts than band 31 can come closer to it and yet gain error.
      So the next panel shows the same improvement against each spectrum's reconstruction.
    finding: ΔT runs from −0.15 to 1.2 K, with noise under 50 mK. Fewer than ten channels are significantly worse.
    departures: >-
      The lower panels are additions. The paper names no test; ours leaves out one tile of 15 × 15 footprints at a time,
      and holds the false discovery rate to 5%.
    if_simulated: The lowest panel shows the fall in the true RMS error.
tables:
  findings:
    title: What the run found
    published: true
    caption: >-
      High contrast means the tenth of footprints with most contrast. The table of claims has the rest of the paper's
      numbers.
  claims:
    title: The paper's numbers beside this run's
    published: true
    caption: >-
      "Worse" is judged by ΔT alone, as in the paper. Extremes are over all usable channels.
    finding: The published values come from one flight granule, NASA's L1C and pre-flight PSFs.
    departures: >-
      The paper does not define "affected". Here a scene is affected if the correction exceeds 2 K in over 1% of its
      usable channels, and a channel if it does in over 1% of the footprints. Nor does it name its test of
      significance, so its one count stands beside ours both with and without its noise of 50 mK.
    if_simulated: Injected values are those of the ideal correction.
    columns:
      Claim: {heading: Claim}
      Published: {heading: Published}
      Injected: {heading: Injected}
      This run: {heading: This run}
      Other geometry: {heading: In the other geometry}
  channels:
    paper_number: Section 4.2
    title: ΔT, bias and standard deviation in each channel
    caption: >-
      These are the numbers of Figures 14 and 15. The verdict is "better" or "worse" only if ΔT exceeds the paper's
      noise of 50 mK, and the distance from the reconstruction agrees.
    summary: The CSV lists all 2378 channels, usable or not.
    finding: Channel 776 is the worst case, and the largest ΔT is 1.2 K.
    shown: 10
    largest: delta_t_k
    columns:
      channel: {heading: Channel, digits: 0}
      wavenumber: {heading: Wavenumber, unit: cm⁻¹, digits: 1}
      bias_k: {heading: Bias, unit: K, digits: 3}
      spread_k: {heading: Standard deviation, unit: K, digits: 2}
      delta_t_k: {heading: ΔT, unit: K, digits: 2}
      low_k: {heading: 95% from, unit: K, digits: 2}
      high_k: {heading: 95% to, unit: K, digits: 2}
      ideal_delta_t_k: {heading: Injected ΔT, unit: K, digits: 2}
      recommended: {heading: Recommended}
      verdict: {heading: Verdict}
  verdicts:
    paper_number: Section 4.2
    title: Channels that gain and lose, by each measure
    caption: The counts are of usable channels. Without the truth, no measure proves that a channel's error fell.
    finding: Most channels have a positive ΔT, and fewer than ten a significantly negative one.
    departures: The tests, and the measures other than ΔT, are ours.
    if_simulated: The last two columns show how often each measure misleads.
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
      The counts are over the corrected footprints, when the cleaning runs on L1B and when it runs after the correction.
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
