title: Daily statistics
source: Pagano's follow-up slides on correcting AIRS radiances with MODIS, with one day's statistics
authors: Pagano (slides)
headline_figure: fig05_bias_high_contrast
figures:
  fig01_whole_spectrum:
    paper_number: Slide "Two Areas of the Spectrum are Most Impacted"
    title: The whole spectrum of a high-contrast footprint
    data: nc
    caption: >-
      One footprint's usable channels, and below them each version's difference from L1B. L1C and our L1C-like cleaning
      are marked where they replace a value by one over 0.1 K away. With `daily.example: nonuniform` the footprint is
      that study's, and so not of the day below.
    finding: Nonuniform scenes disturb two parts of the spectrum most, one longwave and one midwave.
    departures: >-
      Our 20-component reconstruction stands in for Aumann's pc20, and the L1C-like cleaning is an addition. In a
      simulated run, L1C is a stand-in. The demo's PSFs are wrong in some channels on purpose, which leaves spikes in
      the corrected spectrum.
  fig02_lwir:
    paper_number: Slide "LWIR Region Comparison"
    title: The longwave window
    data: nc
    caption: The same footprint, from 780 to 1140 cm⁻¹.
    finding: In nonuniform scenes, L1B jumps at the ends of the detector arrays.
    departures: The slide's text gives no range. Ours holds the window's largest centroid offsets.
  fig03_mwir:
    paper_number: Slide "MWIR Region Comparison"
    title: The midwave
    data: nc
    caption: The same footprint, from 1210 to 1450 cm⁻¹.
    finding: pc20 corrects the midwave, where the author doubts that L1C does enough.
    departures: >-
      The slide's text gives no range. Ours holds the water-vapour band's largest centroid offsets. The slide may mean
      the overlap near 2560 cm⁻¹ instead, which Figure 10 of the nonuniform study shows.
  fig04_bias_low_contrast:
    paper_number: Slide "Bias Relative to L1B, Low Contrast"
    title: Bias against L1B, at low contrast
    caption: >-
      Mean of each method's brightness temperature minus L1B's, over every granule's footprints of lowest contrast. A
      point inside the grey band cannot be told from zero. Values that L1C kept differ from L1B only by its frequency
      resampling.
    finding: The MODIS correction leaves no bias. L1C leaves a small one, and pc20 slightly more.
    departures: >-
      The standard errors, from the scatter between granules, are ours. Our 20 components work in radiance, and so lack
      the bias that the slides put down to pc20's conversion.
  fig05_bias_high_contrast:
    paper_number: Slide "Bias Relative to L1B, High Contrast"
    title: Bias against L1B, at high contrast
    caption: >-
      As at low contrast, over every granule's footprints of highest contrast. Cloud edges that face opposite ways cancel
      only over many granules, so few granules give a wide grey band. All channels see the same edges, so they leave
      the band together: many points outside it are little more evidence of a bias than one.
    finding: The MODIS correction leaves no bias at high contrast either.
    departures: As at low contrast.
  fig06_rms_low_contrast:
    paper_number: Slide "RMS Deviation Relative to L1B, Low Contrast"
    title: RMS deviation from L1B, at low contrast
    caption: >-
      RMS of the same differences, over the footprints of lowest contrast. The 20-component reconstruction removes noise,
      so its deviation is at least L1B's noise.
    finding: L1C changes many more channels than the correction, which leaves alone those that are bad in other ways.
  fig07_rms_high_contrast:
    paper_number: Slide "RMS Deviation Relative to L1B, High Contrast"
    title: RMS deviation from L1B, at high contrast
    caption: As at low contrast, over the footprints of highest contrast. L1B is the reference, not the truth.
    finding: pc20 corrects the midwave, where the author doubts that L1C does enough.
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
      Medians and extremes, over the usable channels, of the size of the bias and of the RMS. "Resampling" is the largest
      RMS of the values that L1C kept.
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
