# Every study at the smallest size that runs all its rules. For the tests: the numbers mean little.
run: tiny
source: simulated

simulation:
  whole_granules: [2014-05-01.124]
  whole_scans: 12
  short_scans: 4

correction:
  granules: [2014-05-01.124]
  learn_from: [2014-05-01.124]
  psf: simulated

collocation:
  granules: [2014-05-01.124]
  pixels: true

comparison:
  granule: 2014-05-01.124

nonuniform:
  ascending: 2014-05-01.124
  descending: 2014-05-01.148

daily:
  day: {date: "2014-05-01", granules: [124, 148]}
  training: uniform

uniform:
  days:
    - {date: "2014-05-01", granules: [124, 148]}

boresight:
  granule: 2014-05-01.124
  days:
    - {date: "2014-05-01", granules: [148]}

polarization:
  one_day: {every_months: 12, granules: [60]}
  thirty_days: {every_months: 48}
