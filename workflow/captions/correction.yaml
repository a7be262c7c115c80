title: The correction
source: ""
headline_figure: fig01_worst_footprint
terms:
  Granule: Six minutes of AIRS data, which are 135 scans of 90 footprints. It is named by its date and number.
  Contrast: The standard deviation of MODIS band 31's brightness temperature within a footprint.
  Module: One of AIRS's 17 detector arrays, from M-12 at the longest wavelengths to M-01a at the shortest.
  Boresight: The direction in which a channel looks. It is given by the centroid of the channel's PSF.
  Channel table: JPL's file of channel properties, which lists each channel's noise, centroid and status.
  Usable channel: One that is not noisy, not flagged by L1B, and not wrong even in uniform scenes.
  Recommended channel: A usable one that the channel table also recommends for retrievals (`L2_ignore` = 0).
  Pointing: The offset between where AIRS looks and where its geolocation says. It is fitted to MODIS, or nominal (zero).
figures:
  fig01_worst_footprint:
    title: The most changed footprint, before and after correction
    caption: >-
      This is the footprint with the largest RMS correction. The upper panel shows the longwave window, with the scene
      inset. The lower panel shows the change in every recommended channel. The steps in L1B fall at the ends of
      modules, whose channels look furthest from the common boresight.
    data: nc
