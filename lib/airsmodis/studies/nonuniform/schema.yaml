description: Correction of nonuniform scenes, after Pagano et al.
type: object
additionalProperties: false
properties:
  ascending:
    description: The daytime granule, from which every figure but Figure 9 and every table is made.
    format: granule
    default: "2014-05-01.124"
  descending:
    description: The night-time granule of Figure 9.
    format: granule
    default: "2014-05-01.148"
  channel:
    description: The channel of Figures 5 to 7, 12 and 13, counted from 1.
    type: integer
    minimum: 1
    maximum: 2378
    default: 776
  footprints:
    description: Footprints to draw, each as [scan, footprint] counted from 1. Those not named are found from the data.
    type: object
    additionalProperties: false
    default: {}
    properties:
      low_contrast:
        description: The uniform footprint of Figure 2. By default, the most uniform of the warmest quarter.
        type: array
        items: {type: integer, minimum: 1}
        minItems: 2
        maxItems: 2
      high_contrast:
        description: The footprint of Figures 2, 3, 8 and 10. By default, L1B's worst at high contrast.
        type: array
        items: {type: integer, minimum: 1}
        minItems: 2
        maxItems: 2
      descending:
        description: The footprint of Figure 9, in the descending granule. By default, L1B's worst at high contrast.
        type: array
        items: {type: integer, minimum: 1}
        minItems: 2
        maxItems: 2
      worst_served:
        description: The footprint of Figure 11. By default, the one in which the correction adds most outliers.
        type: array
        items: {type: integer, minimum: 1}
        minItems: 2
        maxItems: 2
  training:
    description: >-
      What the principal components are trained on. `uniform`: each granule's own uniform footprints.
      `spectra`: computed spectra, as in the paper. `auto`: `spectra` for simulated granules or if a file is named, otherwise `uniform`.
    enum: [auto, uniform, spectra]
    default: auto
  training_spectra:
    description: >-
      For `training: spectra`, an RTP file, or a netCDF file with radiance(spectrum, channel), of clear and cloudy scenes.
      Simulated runs bring their own.
    format: path
  components:
    description: The most principal components that the reconstruction and the L1C-like cleaning use.
    type: integer
    minimum: 1
    maximum: 500
    default: 100
  outlier_k:
    description: The L1C-like cleaning replaces a value further than this from the reconstruction, in K.
    type: number
    exclusiveMinimum: 0
    default: 2.0
