title: The correction
source: ""
headline_figure: fig01_worst_footprint
figures:
  fig01_worst_footprint:
    title: The most changed footprint, before and after correction
    caption: >-
      The footprint with the largest RMS correction. The upper panel is the long-wave window, with the scene inset;
      contrast is the standard deviation of MODIS band 31 there. The lower panel is the change in every usable channel.
      Level 1B's steps fall at the ends of detector modules, whose channels look furthest off the boresight. The demo's
      PSFs are wrong in some channels on purpose, which leaves spikes in the corrected spectrum.
    data: nc
