# A SIMULATED mission with known drifts, on which tools/check_mission.py tests the mission record.
# AIRS's channels fail, its frequencies shift and the local time drifts, as `simulation.ageing` has by default.
run: simulated-mission
source: simulated

simulation:
  channel_epochs: ["2003-11-19", "2012-01-21"]
  faults:  # constant, but they make the differences depend on the scene and the scan angle
    modis_shifts: {22: 4.0, 23: 3.0, 24: 1.0, 27: 3.5, 28: 2.8, 34: 0.6, 35: 1.1, 36: 1.3}
    scan_angle_bias: {33: -0.15, 34: -0.2, 35: -0.25, 36: -0.45}
  ageing:  # none is a published value
    modis_drift: {21: 0.2, 22: -0.03, 23: 0.05, 24: -0.08, 25: 0.04, 27: -0.25, 28: 0.12,
                  30: -0.15, 31: 0.02, 32: -0.04, 33: 0.06, 34: -0.1, 35: 0.08, 36: 0.15}
    modis_step: {27: 0.2, 30: -0.1}
    step_date: "2022-03-31"
    stray_sunlight: {21: 0.3, 22: 0.3, 23: 0.2, 25: 0.1}

uniform:
  sampling: {first: "2002-09-06", last: "2026-11-30", every_days: 96, granules_a_day: 6}
