# A first try on flight data: download one granule, correct it and compare the methods.
# It needs an Earthdata login (docs/nasa-data.md).
run: first-granule
source: nasa

correction:
  granules: [2014-05-01.124]
  method: multiband
  psf: learn

comparison:
  granule: 2014-05-01.124
