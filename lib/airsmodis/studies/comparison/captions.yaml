title: Methods of correction compared
source: ""
headline_figure: fig01_error_by_channel
figures:
  fig01_error_by_channel:
    title: Error of each channel, by method
    caption: >-
      One granule, corrected in each way. The residual needs no truth: it is each spectrum minus its
      principal-component reconstruction, at the tenth of footprints with most contrast, and so includes noise.
      The reconstruction leans least on the channels that look furthest off the boresight. For simulated granules,
      the error is against the ideal correction over all footprints, and noise cancels. Temperatures below 220 K
      count as 220 K. The demo's given tophats are mismeasured on purpose, and limit every row but that of learned PSFs.
    data: nc
  fig02_overlaps_and_edges:
    title: Overlapping channels and module edges, by method
    caption: >-
      The measures of `airsmodis assess`, at the tenth of footprints with most contrast. Above, the difference between
      channels of two modules at one wavenumber, as an RMS over such pairs. Below, the step from a module's last three
      channels to the next one's first three. A straight line in scene temperature is removed from both. Real spectral
      variation remains, so across a wide gap no method reaches the noise. Gaps over 15 cm⁻¹ are left out.
    data: csv
  fig03_learned_centroids:
    title: Learned against tabulated centroids
    caption: >-
      Tophat centroids that the command's defaults learn from this granule, without the channel table, beside the
      table's. Shown are the usable channels that are learned to 3 millidegrees, with one standard uncertainty.
      The table's x is taken as scan and its y as track, with the signs as printed; a slope of -1 means that its
      axis points the other way.
    data: csv
tables:
  findings:
    title: What the methods achieve
    caption: >-
      The mismatch is the measure of `airsmodis assess`: the spread between channels that should agree, at high
      contrast, with noise. The error is an RMS over all footprints and usable channels, and needs a simulated granule.
  methods:
    title: Every method's measures
    caption: >-
      Each is an RMS over the usable channels, pairs or edges; the mismatch weighs pairs as `airsmodis assess` does.
      A channel is harmed if its error against the truth grows by over 0.01 K. Given PSFs are used as they are, not
      refined, and the demo's are mismeasured on purpose. The method "paper" is equation 2. The command's defaults are
      that method, line of sight, fitted pointing and PSFs learned from the granule itself, so that row is not an
      independent score, and no figure draws it. Channels with any quality flag, `L2_ignore` too, are left out: more
      than in the nonuniform study.
    columns:
      method: {heading: Method}
      psfs: {heading: PSFs}
      consistency_k: {heading: Mismatch, unit: K, digits: 2}
      overlapping_pairs_k: {heading: Overlaps, unit: K, digits: 2}
      module_edges_k: {heading: Edges, unit: K, digits: 2}
      reconstruction_residual_k: {heading: Residual, unit: K, digits: 2}
      error_k: {heading: Error, unit: K, digits: 3}
      worst_channel_error_k: {heading: Worst channel, unit: K, digits: 2}
      channels_harmed: {heading: Channels harmed}
  by_channel:
    title: Each channel's error, by method
    caption: >-
      The first figure's numbers, for all channels and methods, with the share of local variance that the multiband
      fit explains.
    summary: Shown are Level 1B and multiband in the line-of-sight geometry.
    shown: 6
    largest: residual_removed_k
    columns:
      channel: {heading: Channel}
      module: {heading: Module}
      wavenumber: {heading: Wavenumber, unit: cm⁻¹, digits: 1}
      "reconstruction_residual_k: none": {heading: Residual before, unit: K, digits: 2}
      residual_removed_k: {heading: Residual removed, unit: K, digits: 2}
      "error_k: none": {heading: Error before, unit: K, digits: 2}
      "error_k: multiband, line-of-sight geometry": {heading: Error after, unit: K, digits: 3}
      fit_r2: {heading: Variance explained, digits: 4}
