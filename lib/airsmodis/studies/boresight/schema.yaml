description: Channel boresights, and the scene noise that their offsets cause (Elliott et al. 2005).
type: object
additionalProperties: false
required: [granule]
properties:
  granule:
    description: The granule of the images. The paper's is over the Indian Ocean, on the night of 14 January 2005.
    format: granule
  days:
    description: Days over which the scene gradient is measured. The paper's are 6 September 2002 and 31 January 2005.
    type: array
    items: {format: day}
    default: []
  window_channel:
    description: The channel of Figure 6. The paper names 844 but gives 1231 cm-1, which is channel 1291.
    type: integer
    minimum: 1
    maximum: 2378
    default: 844
  tophat_channel:
    description: The channel of Figures 3 and 4.
    type: integer
    minimum: 1
    maximum: 2378
    default: 2305
  raw_tophats:
    description: >-
      A tophat file measured before the field stop was fitted, for Figure 3. Without it that figure shows
      an extrapolation, and says so.
    format: path
  pairs:
    description: >-
      The three pairs of channels of Figures 7, 8 and 9. The last also gives Table 1 and the scene gradient.
      Channels 1291 and 1247 are at 1231 and 1128 cm-1.
    type: array
    minItems: 3
    maxItems: 3
    items:
      type: array
      items: {type: integer, minimum: 1, maximum: 2378}
      minItems: 2
      maxItems: 2
      uniqueItems: true
    default: [[844, 857], [1291, 1247], [760, 774]]
  overlap_pair:
    description: Two channels of one frequency on different detector arrays.
    type: array
    items: {type: integer, minimum: 1, maximum: 2378}
    minItems: 2
    maxItems: 2
    uniqueItems: true
    default: [2254, 2282]
