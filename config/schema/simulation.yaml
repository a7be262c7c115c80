description: The simulated Aqua, used when `source` is `simulated`. See docs/simulator.md.
type: object
default: {}
additionalProperties: false
properties:
  seed:
    description: Seed of the weather and the noise. The instruments and the absorption lines do not depend on it.
    type: integer
    minimum: 0
    default: 0
  whole_granules:
    description: Granules simulated at full length. All others are short.
    type: array
    items: {format: granule}
    default: []
  whole_scans:
    description: AIRS scans in a whole granule.
    type: integer
    minimum: 1
    maximum: 135
    default: 135
  short_scans:
    description: AIRS scans in a short granule, from its start.
    type: integer
    minimum: 1
    maximum: 135
    default: 12
  identical_tophats:
    description: Give every channel the mean tophat. Scene and noise stay the same.
    type: boolean
    default: false
  tophat_roughness:
    description: Factor on the tophats' blotches, which no cubic fits.
    type: number
    minimum: 0
    maximum: 3
    default: 1.0
  preflight_error:
    description: Total variation between the pre-flight tophats and the true ones.
    type: number
    minimum: 0
    maximum: 0.3
    default: 0.15
  given_tophats:
    description: "The tophats that `correction.psf: simulated` uses."
    enum: [exact, preflight]
    default: exact
  channel_epochs:
    description: Dates on which some channels fail and others recover, each with a new channel table.
    type: array
    items: {format: date}
    maxItems: 10
    default: []
  modis_collection:
    description: The MODIS files' collection, 6.1 (HDF4) or 7 (netCDF).
    type: string
    enum: ["6.1", "7"]
    default: "6.1"
  scene:
    description: What the instruments see.
    type: object
    default: {}
    additionalProperties: false
    properties:
      cloud_amount:
        description: Factor on the area under each kind of cloud; 0 is a clear sky.
        type: number
        minimum: 0
        maximum: 3
        default: 1.0
      cold_cloud_amount:
        description: Further factor on the area under deep cloud and cirrus.
        type: number
        minimum: 0
        maximum: 3
        default: 1.0
      contrast:
        description: Factor on cloud opacity, land cover and the weather's anomalies; 0 leaves a bare sea.
        type: number
        minimum: 0
        maximum: 1
        default: 1.0
      glint:
        description: Factor on sun glint over the sea; 20 saturates MODIS bands 20, 22 and 23.
        type: number
        minimum: 0
        maximum: 100
        default: 1.0
      terrain:
        description: Factor on the height of the land, which reaches 3 km.
        type: number
        minimum: 0
        maximum: 2
        default: 1.0
      parallax:
        description: Factor on the clouds' displacement along a slant ray.
        type: number
        minimum: 0
        maximum: 1
        default: 1.0
      cloud_sides:
        description: Factor on the contrast between sunlit and shaded cloud sides.
        type: number
        minimum: 0
        maximum: 3
        default: 1.0
      spectral_detail:
        description: Factor on fine structure in cloud particles, moisture, emissivity and the stratosphere.
        type: number
        minimum: 0
        maximum: 2
        default: 1.0
  faults:
    description: Errors put into the data, and recorded in each granule's truth file.
    type: object
    default: {}
    additionalProperties: false
    properties:
      modis_shifts:
        description: Shift of a MODIS band's true response, in cm-1, by band. The response files stay nominal.
        type: object
        default: {}
        propertyNames: {pattern: "^(2[0-57-9]|3[0-6])$"}
        additionalProperties: {type: number, minimum: -20, maximum: 20}
      scan_angle_bias:
        description: >-
          MODIS's error in K at the right edge of the scan (the side of AIRS footprint 90), by band.
          It is linear in scan angle, and zero at nadir.
        type: object
        default: {}
        propertyNames: {pattern: "^(2[0-57-9]|3[0-6])$"}
        additionalProperties: {type: number, minimum: -10, maximum: 10}
      pointing:
        description: Where AIRS really looks minus where its geolocation says, as [scan, track] in degrees.
        type: array
        items: {type: number, minimum: -0.5, maximum: 0.5}
        minItems: 2
        maxItems: 2
        default: [0.03, 0.015]
      attitude:
        description: >-
          AIRS's attitude error, as [roll, pitch, yaw] in degrees, added to `pointing`. Positive angles put
          the right side down, the nose up and the nose to the right. MODIS does not share it.
        type: array
        items: {type: number, minimum: -0.5, maximum: 0.5}
        minItems: 3
        maxItems: 3
        default: [0.0, 0.0, 0.0]
      scan_scale_error:
        description: AIRS's true scan angle over the stated one, minus 1.
        type: number
        minimum: -0.01
        maximum: 0.01
        default: 0.0
      jitter:
        description: Standard deviation of each footprint's own pointing error, in degrees.
        type: number
        minimum: 0
        maximum: 0.1
        default: 0.001
      frequency_shift_ppm:
        description: L1B's true frequencies minus the nominal ones, to which L1C is resampled.
        type: number
        minimum: -50
        maximum: 50
        default: 4.0
      missing_airs_scans:
        description: AIRS scans, counted from 1, that hold only fill values in every granule.
        type: array
        items: {type: integer, minimum: 1, maximum: 135}
        default: []
      missing_modis_scans:
        description: MODIS scans that hold only fill values, counted from 1 through each AIRS granule's MODIS files.
        type: array
        items: {type: integer, minimum: 1}
        default: []
      missing_granules:
        description: Granules that have no files.
        type: array
        items: {format: granule}
        default: []
      erratic_channels:
        description: AIRS channels that read four times too high in odd-numbered granules, with no flag.
        type: array
        items: {type: integer, minimum: 1, maximum: 2378}
        default: []
      spike_rate:
        description: Fraction of AIRS's radiances that have a spike of 6 to 300 NeN, with no flag.
        type: number
        minimum: 0
        maximum: 0.1
        default: 0.0
      popping_channels:
        description: AIRS channels that pop in one scan of ten, by about 8 NeN, with no flag.
        type: array
        items: {type: integer, minimum: 1, maximum: 2378}
        default: []
      noisy_channels:
        description: AIRS channels whose noise is four times their stated NeN.
        type: array
        items: {type: integer, minimum: 1, maximum: 2378}
        default: []
      module_noise:
        description: Standard deviation of further noise that all channels of an AIRS module share, in NeN.
        type: number
        minimum: 0
        maximum: 5
        default: 0.0
      striping:
        description: Factor on the offsets between MODIS detectors and mirror sides.
        type: number
        minimum: 0
        maximum: 100
        default: 1.0
      dead_detectors:
        description: Dead MODIS detectors by band, as rows of a scan from 1 to 10. All ten make a dead band.
        type: object
        default: {"36": [5]}
        propertyNames: {pattern: "^(2[0-57-9]|3[0-6])$"}
        additionalProperties: {type: array, items: {type: integer, minimum: 1, maximum: 10}}
      saturated_bands:
        description: MODIS bands that are saturated in every pixel.
        type: array
        items: {enum: [20, 21, 22, 23, 24, 25, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36]}
        default: []
      misregistration:
        description: Where a MODIS band looks minus its geolocation, as [columns, rows] in pixels, by band.
        type: object
        default: {
          "20": [-0.06, 0.08], "21": [-0.08, 0.05], "22": [-0.07, 0.1], "23": [-0.09, 0.07],
          "24": [-0.05, 0.09], "25": [-0.1, 0.06], "27": [0.05, -0.03], "28": [-0.02, -0.04],
          "29": [0.04, 0.02], "30": [-0.04, 0.03], "32": [-0.03, -0.02], "33": [0.02, 0.04],
          "34": [0.06, -0.01], "35": [-0.05, 0.02], "36": [0.03, -0.06]}
        propertyNames: {pattern: "^(2[0-57-9]|3[0-6])$"}
        additionalProperties:
          type: array
          items: {type: number, minimum: -2, maximum: 2}
          minItems: 2
          maxItems: 2
      modis_blur:
        description: Standard deviation of MODIS's optical blur, in pixels.
        type: number
        minimum: 0
        maximum: 0.4
        default: 0.25
  ageing:
    description: How the instruments and the orbit change over the days of `uniform.sampling`. No granule file has it.
    type: object
    default: {}
    additionalProperties: false
    properties:
      scans_a_granule:
        description: Isolated scans that stand for each sampled granule.
        type: integer
        minimum: 1
        maximum: 5
        default: 1
      modis_drift:
        description: How fast a MODIS band's reading rises, in K a decade, by band.
        type: object
        default: {}
        propertyNames: {pattern: "^(2[0-57-9]|3[0-6])$"}
        additionalProperties: {type: number, minimum: -2, maximum: 2}
      modis_step:
        description: How much a MODIS band's reading rises on `step_date`, in K, by band.
        type: object
        default: {}
        propertyNames: {pattern: "^(2[0-57-9]|3[0-6])$"}
        additionalProperties: {type: number, minimum: -5, maximum: 5}
      step_date:
        description: The first day that has `modis_step`.
        format: date
        default: "2022-03-31"
      detector_offsets:
        description: What is added to each of a band's ten detectors, in K, beside `faults.striping`.
        type: object
        default: {}
        propertyNames: {pattern: "^(2[0-57-9]|3[0-6])$"}
        additionalProperties: {type: array, items: {type: number, minimum: -5, maximum: 5}, minItems: 10, maxItems: 10}
      stray_sunlight:
        description: >-
          What sunlight adds to a MODIS band, in K at 280 K with the Sun overhead, by band. It never changes, but its
          effect does with the local time.
        type: object
        default: {}
        propertyNames: {pattern: "^(2[0-57-9]|3[0-6])$"}
        additionalProperties: {type: number, minimum: -5, maximum: 5}
      failing_channels:
        description: >-
          How many AIRS channels fail, each on a random day of 2004-2025, with no change in the channel table.
          Half turn to fill. The others read 1 to 4 K too cold, with no flag.
        type: integer
        minimum: 0
        maximum: 500
        default: 120
      frequency_step_ppm:
        description: What is added to `faults.frequency_shift_ppm` from 23 September 2021.
        type: number
        minimum: -50
        maximum: 50
        default: 9.0
      local_time_drift_h:
        description: How much later Aqua passes at the start of 2027. The delay grows as the square of the time since 2022.
        type: number
        minimum: 0
        maximum: 6
        default: 2.5
  polarization:
    description: The scan mirror's polarization, as the space views see it.
    type: object
    default: {}
    additionalProperties: false
    properties:
      amplitude:
        description: Mean product of the mirror's and the spectrometer's polarization on 1 August 2002.
        type: number
        default: 0.012
      phase_deg:
        description: Largest phase.
        type: number
        minimum: -45
        maximum: 45
        default: 15
      trend_per_year:
        description: Largest yearly change, as a fraction of the amplitude.
        type: number
        default: 0.05
      moon_fraction:
        description: Share of the mission's granules with the Moon in a space view.
        type: number
        minimum: 0
        maximum: 1
        default: 0.02
      roll_dates:
        description: Dates of the simulated rolls.
        type: array
        items: {format: date}
        default: ["2003-06-10", "2017-06-05"]
