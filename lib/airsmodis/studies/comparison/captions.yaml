title: Methods of correction compared
source: ""
headline_figure: fig01_error_by_channel
terms:
  Geometry: >-
    How a PSF is laid on the ground. The line of sight follows each ray from the satellite. The paper's geometry
    (equations 4-10 of Pagano et al.) treats degrees of latitude and longitude as equal lengths.
  Learned PSFs: PSFs that are estimated from AIRS and MODIS data, in place of those measured before launch.
  Reconstruction: A spectrum rebuilt from its leading principal components (PCs), which removes noise and outliers.
  Mismatch: >-
    The standard deviation of the difference between channels that should agree, in the tenth of footprints with most
    contrast. It includes noise, needs no truth, and is the measure of `airsmodis assess`.
if_simulated: >-
  The truth is the ideal correction, which gives each channel the radiance that it would have under the mean PSF of all
  channels. The README's table is for another simulated granule, with more of the flaws of flight, so its errors differ
  from these; `python benchmarks/accuracy.py` regenerates it.
figures:
  fig01_error_by_channel:
    title: Error of each channel, by method
    caption: >-
      One granule is corrected in each way, and grey is L1B. The residual is each spectrum minus its reconstruction, in
      the tenth of footprints with most contrast; it needs no truth, and includes noise. Temperatures below 220 K count
      as 220 K.
    if_simulated: The error is against the ideal correction, over all footprints, and the noise cancels in it.
    data: nc
  fig02_overlaps_and_edges:
    title: Overlapping channels and module edges, by method
    caption: >-
      The upper panel shows the mismatch between channels of two modules at one wavenumber. The lower panel shows that
      between a module's last three channels and the next module's first three. A straight line in scene temperature is
      removed from both. Real spectral variation remains, so across a wide gap no method reaches the noise. Gaps of over
      15 cm⁻¹ are left out.
    data: csv
  fig03_learned_centroids:
    title: Learned against tabulated centroids
    caption: >-
      The command's defaults learn these centroids from this granule, without the channel table. The figure shows the
      recommended channels that are learned to 3 millidegrees, with one standard uncertainty. The table's x is taken as
      scan and its y as track, with the signs as printed; a slope of −1 would mean that its axis points the other way.
    data: csv
  fig04_mismeasured_psfs:
    title: What mismeasured PSFs cost, and what multiband recovers
    caption: >-
      The simulator also makes PSFs as a laboratory might have measured them: all are wrong by
      `simulation.preflight_error` (15% by default), and 40 channels are grossly wrong. The upper two panels use them as
      they are. In the lowest, multiband first refines them with this granule, as the command does by default. Each
      point is one channel's error against the truth.
    data: nc
tables:
  findings:
    title: What the methods achieve
    caption: Each error is an RMS over all footprints and recommended channels.
    if_simulated: A channel is harmed if its error against the truth grows by over 0.01 K.
    if_flight: >-
      Without a truth, harm cannot be counted. We count the channels whose RMS difference from their reconstruction, at
      high contrast, grows by over 0.05 K.
    columns:
      claim: {heading: Measure and method}
      unit: {heading: Unit}
      this_run: {heading: This run, digits: row}
      note: {heading: Note}
  methods:
    title: Every method's measures
    caption: >-
      Each measure is an RMS over the recommended channels, over their overlapping pairs, or over the module edges.
      PSFs are used as they are given, unless a row says that they are refined. The command's defaults use the line of
      sight, fitted pointing and PSFs learned from the granule itself, so that row is not an independent test, and no
      figure draws it. "Further" counts the channels whose residual grows by over 0.05 K.
    columns:
      name: {heading: Method}
      psfs: {heading: PSFs}
      consistency_k: {heading: Mismatch, unit: K, digits: 2}
      overlapping_pairs_k: {heading: Overlaps, unit: K, digits: 2}
      module_edges_k: {heading: Edges, unit: K, digits: 2}
      reconstruction_residual_k: {heading: Residual, unit: K, digits: 2}
      channels_further: {heading: Further}
      error_k: {heading: Error, unit: K, digits: 3}
      worst_channel_error_k: {heading: Worst channel, unit: K, digits: 2}
      channels_harmed: {heading: Channels harmed}
  by_channel:
    title: Each channel's error, by method
    caption: >-
      These are the numbers of the first figure, for all channels and methods, with the share of local variance that
      the multiband fit explains.
    summary: The columns shown are for L1B, and for multiband with the line of sight.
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
