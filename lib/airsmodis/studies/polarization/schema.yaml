description: Scan-mirror polarization from the four space views, its trend, the roll test and the error budget.
type: object
additionalProperties: false
properties:
  start:
    description: A date in the first month of the sample.
    format: date
    default: "2002-09-01"
  end:
    description: The last date of the sample.
    format: date
    default: "2018-08-31"
  one_day:
    description: The sample of one day a month, which is the month's first day.
    type: object
    additionalProperties: false
    default: {}
    properties:
      every_months:
        description: Months from one sampled day to the next.
        type: integer
        minimum: 1
        default: 1
      granules:
        description: The granules read on each such day. Each is a download of about 57 MB.
        type: array
        items: {type: integer, minimum: 1, maximum: 240}
        uniqueItems: true
        default: [60, 180]
  thirty_days:
    description: The sample of 30-day means, each over days 1 to 30 of a month.
    type: object
    additionalProperties: false
    default: {}
    properties:
      every_months:
        description: Months from one mean to the next.
        type: integer
        minimum: 1
        default: 6
      granules:
        description: The granules read on each of the 30 days. An empty list leaves this sample out.
        type: array
        items: {type: integer, minimum: 1, maximum: 240}
        uniqueItems: true
        default: [60]
  table:
    description: >-
      A CSV or netCDF table of space views (docs/polarization.md). It takes the place of the granules, and
      all of it is used, whatever the sample's settings.
    format: path
  view_order:
    description: The numbers of the space views, in the order in which L1B files store them.
    type: array
    items: {type: integer, minimum: 1, maximum: 4}
    minItems: 4
    maxItems: 4
    uniqueItems: true
    default: [3, 4, 1, 2]
  equation:
    description: >-
      `exact` puts space view 1 at its own angle, 91.69 degrees. `slides` puts it at 90 degrees, as the
      slides' equation does.
    enum: [exact, slides]
    default: exact
  roll:
    description: >-
      Views of deep space through the Earth port. Without them a simulated run simulates its own, and any
      other run says on its outputs that the roll test was not made.
    type: object
    additionalProperties: false
    default: {}
    properties:
      table:
        description: A CSV or netCDF table of counts during rolls (docs/polarization.md).
        format: path
      granules:
        description: L1B granules that hold a roll.
        type: array
        items: {format: granule}
        default: []
      l1b_coefficients:
        description: >-
          A CSV table (channel, amplitude, phase_deg) of the polarization with which those granules were
          calibrated. Without it their counts cannot be recovered, and only L1B's own error is shown.
        format: path
  assumptions:
    description: Standard uncertainties that the slides do not give. They are assumptions, and are labelled so.
    type: object
    additionalProperties: false
    default: {}
    properties:
      mirror_temperature_k:
        description: Of the scan mirror's temperature.
        type: number
        minimum: 0
        default: 0.5
      blackbody_temperature_k:
        description: Of the on-board blackbody's temperature.
        type: number
        minimum: 0
        default: 0.05
      blackbody_emissivity:
        description: Of its effective emissivity.
        type: number
        minimum: 0
        default: 0.001
      nonlinearity:
        description: Of the quadratic term, as a fraction of the blackbody's signal.
        type: number
        minimum: 0
        default: 0.0005
