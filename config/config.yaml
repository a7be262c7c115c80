# The offline demo: every study on simulated granules. Keys are described in docs/configuration.md.
run: demo
source: simulated

simulation:
  whole_granules: [2014-05-01.124, 2014-05-01.148]
  channel_epochs: ["2003-11-19"]
  faults:  # for the studies to find; none is a published value
    modis_shifts: {27: 3.5, 28: 2.8, 34: 0.6, 35: 1.1, 36: 1.3}
    scan_angle_bias: {33: -0.15, 34: -0.2, 35: -0.25, 36: -0.45}
    erratic_channels: [300]
  ageing:  # for the mission record to find
    modis_drift: {22: -0.03, 24: -0.08, 27: -0.25, 28: 0.12, 30: -0.15, 31: 0.02, 34: -0.1, 36: 0.15}
    modis_step: {27: 0.3}
    detector_offsets: {27: [0.25, 0, 0, 0, 0, 0, 0, 0, 0, -0.15], 30: [0, 0, 0, 0, 0, 0, 0.2, 0, 0, 0]}
  polarization: {trend_per_year: 0.035}

correction:
  granules: [2014-05-01.124]
  psf: simulated
  learn_from: [2014-05-01.148]

comparison:
  granule: 2014-05-01.124

nonuniform:
  ascending: 2014-05-01.124
  descending: 2014-05-01.148

daily:
  day: {date: "2014-04-01", granules: [10, 41, 72, 103, 134, 165]}
  example: nonuniform

uniform:
  days:
    - {date: "2002-09-06", granules: [97]}
    - {date: "2004-02-18", granules: [104]}
  survey:
    - {date: "2002-09-06", every_scans: 32}
    - {date: "2004-02-18", every_scans: 80}
  sampling: {first: "2002-09-06", last: "2026-11-30", every_days: 304, granules_a_day: 4}

boresight:
  granule: 2014-05-01.148
  days:
    - {date: "2002-09-06", granules: [5, 97, 189]}
    - {date: "2004-02-18", granules: [12, 104, 196]}

polarization: {}
