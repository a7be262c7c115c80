description: One day's statistics of the correction, L1C and the 20-component reconstruction against L1B.
type: object
additionalProperties: false
properties:
  day:
    description: A date, for all its granules, or a date and a list of granule numbers.
    format: day
    default: "2014-04-01"
  footprints:
    description: How many footprints of highest contrast, and of lowest, each granule gives.
    type: integer
    minimum: 1
    maximum: 1000
    default: 50
  example:
    description: >-
      The footprint of the first three figures. `day`: the day's highest contrast. `nonuniform`: that study's
      `high_contrast` footprint, as on the slides.
    enum: [day, nonuniform]
    default: day
  training:
    description: As `nonuniform.training`.
    enum: [auto, uniform, spectra]
    default: auto
  training_spectra:
    description: As `nonuniform.training_spectra`.
    format: path
  components:
    description: The most principal components that the L1C-like cleaning uses.
    type: integer
    minimum: 1
    maximum: 500
    default: 100
  outlier_k:
    description: As `nonuniform.outlier_k`.
    type: number
    exclusiveMinimum: 0
    default: 2.0
