description: AIRS against MODIS in uniform scenes (Tobin et al. 2006), for any number of days.
type: object
additionalProperties: false
properties:
  days:
    description: >-
      The days of the paper's figures and tables. Each is a date, for all its granules, or a date and a list of
      granule numbers. If left out, the first and last days of `sampling`, or else 2002-09-06 and 2004-02-18.
    type: array
    minItems: 1
    items:
      format: day
  sampling:
    description: Further days for the mission record, at most 1000 (docs/mission.md).
    type: object
    additionalProperties: false
    required: [first, last]
    properties:
      first: {description: The first day., format: date}
      last: {description: No day lies after this one., format: date}
      every_days:
        description: The interval. Until 2021, Aqua's ground track repeated every 16 days.
        type: integer
        minimum: 1
        default: 48
      granules_a_day:
        description: They are spread evenly round the orbit, and so over latitude, day and night.
        type: integer
        minimum: 1
        maximum: 240
        default: 6
  allow_for:
    description: What the mission record allows for (docs/mission.md). Leave one out to see what it is worth.
    type: array
    items: {enum: [channels, frequency_shift, scene, sunlight]}
    default: [channels, frequency_shift, scene, sunlight]
  survey:
    description: In a simulated run, isolated scans from all over a day, which join its granules.
    type: array
    default: []
    items:
      type: object
      additionalProperties: false
      required: [date, every_scans]
      properties:
        date: {description: One of `days`., format: date}
        every_scans: {description: One scan in so many is simulated., type: integer, minimum: 24, maximum: 2025}
  threshold_k:
    description: A footprint is uniform in a band if its MODIS temperatures have a smaller standard deviation.
    type: number
    minimum: 0.001
    maximum: 0.5
    default: 0.2
  fire_threshold_k:
    description: The same for band 21, which is noisier.
    type: number
    minimum: 0.001
    maximum: 2.5
    default: 1.0
  often_lacking:
    description: >-
      A channel leaves the day's set if it is out of range, fill or flagged in more than this fraction of
      the day's footprints.
    type: number
    minimum: 0
    maximum: 1
    default: 0.01
  correction:
    description: The convolution correction of Table 1 and the figures (docs/uniform.md).
    enum: [constant, published, scene]
    default: constant
