title: Daily statistics
source: Pagano's follow-up slides on correcting AIRS radiances with MODIS, with one day's statistics
authors: Pagano (slides)
headline_figure: fig05_bias_high_contrast
claimed: >-
  Over one day, the correction leaves no bias against L1B at high or low contrast. NASA's cleaned product, Level 1C
  (L1C), changes many more channels and leaves a small bias.
terms:
  High and low contrast: The footprints of each granule with most and with least contrast; by default, 50 of each.
  20-component reconstruction: A spectrum rebuilt from 20 principal components. It stands in for the slides' pc20.
figures:
  fig01_whole_spectrum:
    paper_number: Slide "Two Areas of the Spectrum are Most Impacted"
    title: The whole spectrum of a high-contrast footprint
    data: nc
    caption: >-
      The upper panel shows one footprint's usable channels, and the lower each version's difference from L1B. L1C and
      the L1C-like cleaning are marked where they change a value by over 0.1 K. With `daily.example: nonuniform` the
      footprint is that study's, and so is not of this day.
    finding: Nonuniform scenes disturb two parts of the spectrum most, one longwave and one midwave.
    departures: Our 20-component reconstruction stands in for Aumann's pc20, and the L1C-like cleaning is an addition.
  fig02_lwir:
    paper_number: Slide "LWIR Region Comparison"
    title: The longwave window
    data: nc
    caption: This is the same footprint, from 780 to 1140 cm⁻¹.
    finding: In nonuniform scenes, L1B jumps at the ends of the detector arrays.
    departures: The slide's text gives no range. Ours holds the window's largest centroid offsets.
  fig03_mwir:
    paper_number: Slide "MWIR Region Comparison"
    title: The midwave
    data: nc
    caption: This is the same footprint, from 1210 to 1450 cm⁻¹.
    finding: pc20 corrects the midwave, where the author doubts that L1C does enough.
    departures: >-
      The slide's text gives no range. Ours holds the water-vapour band's largest centroid offsets. The slide may mean
      the overlap near 2560 cm⁻¹ instead, which Figure 10 of the nonuniform study shows.
  fig04_bias_low_contrast:
    paper_number: Slide "Bias Relative to L1B, Low Contrast"
    title: Bias against L1B, at low contrast
    caption: >-
      Each point is the mean of a method's brightness temperature minus L1B's, over every granule's footprints of lowest
      contrast. A point inside the grey band cannot be told from zero.
    finding: The MODIS correction leaves no bias. L1C leaves a small one, and pc20 slightly more.
    departures: >-
      The standard errors, from the scatter between granules, are ours. Our 20 components work in radiance, and so lack
      the bias that the slides attribute to pc20's conversion from temperature.
  fig05_bias_high_contrast:
    paper_number: Slide "Bias Relative to L1B, High Contrast"
    title: Bias against L1B, at high contrast
    caption: >-
      Each point is the mean of a method's brightness temperature minus L1B's, over every granule's footprints of
      highest contrast. Cloud edges that face opposite ways cancel only over many granules, so few granules give a wide
      grey band. All channels see the same edges, so they leave the band together: many points outside it are little
      more evidence of a bias than one.
    finding: The MODIS correction leaves no bias at high contrast either.
    departures: The standard errors, from the scatter between granules, are ours.
  fig06_rms_low_contrast:
    paper_number: Slide "RMS Deviation Relative to L1B, Low Contrast"
    title: RMS deviation from L1B, at low contrast
    caption: >-
      Each point is the RMS of a method's brightness temperature minus L1B's, over the footprints of lowest contrast.
      The 20-component reconstruction removes noise, so its deviation is at least L1B's noise.
    finding: L1C changes many more channels than the correction, which leaves alone those that are bad in other ways.
  fig07_rms_high_contrast:
    paper_number: Slide "RMS Deviation Relative to L1B, High Contrast"
    title: RMS deviation from L1B, at high contrast
    caption: This is the same RMS, over the footprints of highest contrast. L1B is the reference, not the truth.
    finding: pc20 corrects the midwave, where the author doubts that L1C does enough.
  fig08_by_latitude:
    title: The correction at high contrast, by latitude
    caption: >-
      The footprints of highest contrast are split by their latitude. The left column shows the correction's bias. The
      right shows how far each spectrum lies from its own reconstruction, before and after the correction, and includes
      noise. Where the blue points do not fall below the grey, the correction removes no error.
    finding: The slides pool all latitudes.
tables:
  findings:
    title: What the run found
    published: true
    caption: >-
      The slides give their conclusions in words, and "no bias" is entered as 0. Each bias and standard error is an RMS
      over the usable channels, which share their clouds and so err together. L1C's bias includes its frequency
      resampling. The counts include unusable channels.
  overview:
    title: Each method's departure from L1B
    caption: >-
      These are medians and extremes, over the usable channels, of the absolute bias and of the RMS. "Resampling" is the
      largest RMS of the values that L1C did not replace.
    finding: The slides give these statistics as figures only.
    columns:
      Contrast: {heading: Contrast}
      Method: {heading: Method}
      Median size of bias (K): {heading: Median bias, unit: K, digits: 3}
      Largest size of bias (K): {heading: Largest bias, unit: K, digits: 2}
      Standard error of the largest bias (K): {heading: Its standard error, unit: K, digits: 2}
      Median RMS (K): {heading: Median RMS, unit: K, digits: 3}
      Largest RMS (K): {heading: Largest RMS, unit: K, digits: 2}
      Largest RMS of values kept (K): {heading: Resampling, unit: K, digits: 2}
      Channels with RMS over 0.1 K: {heading: Channels over 0.1 K RMS, digits: 0}
  by_latitude:
    title: The correction at high contrast, by latitude
    caption: >-
      Each value is an RMS over the usable channels. The residual is a spectrum minus its own reconstruction, and
      includes noise.
    finding: The slides pool all latitudes.
    columns:
      zone: {heading: Latitude}
      footprints: {heading: Footprints, digits: 0}
      bias_k: {heading: Bias, unit: K, digits: 3}
      correction_k: {heading: Correction, unit: K, digits: 2}
      residual_before_k: {heading: Residual in L1B, unit: K, digits: 2}
      residual_after_k: {heading: Residual once corrected, unit: K, digits: 2}
