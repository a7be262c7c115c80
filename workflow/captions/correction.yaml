title: The correction
source: ""
headline_figure: fig01_worst_footprint
figures:
  fig01_worst_footprint:
    title: The footprint of highest contrast, before and after correction
    caption: >-
      Of all corrected footprints, the one in which MODIS band 31 varies most. The upper panel is the long-wave
      window, with that scene inset. The lower panel is the change in every usable channel. The steps in the
      Level 1B spectrum fall at the ends of detector modules, whose channels look furthest off the boresight.
    data: nc
