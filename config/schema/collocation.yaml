description: MODIS averaged over each AIRS footprint, as by `airsmodis collocate`. The target is `collocate`.
type: object
additionalProperties: false
required: [granules]
properties:
  granules:
    description: The granules to collocate and keep in `collocated/`; or `all`, every one in `archive.folders`.
    anyOf:
      - type: array
        minItems: 1
        items: {format: granule}
      - enum: [all]
  pixels:
    description: Also store each footprint's pixels and weights.
    type: boolean
    default: false
  pointing:
    description: "`fit` finds AIRS's offset from MODIS in each granule."
    enum: [fit, nominal]
    default: fit
  psf:
    description: A PSF file, whose mean PSF is used. By default, the ideal aperture, smeared by the mirror.
    format: path
  orientation:
    description: As `correction.orientation`, for that file.
    type: string
    default: as-given
  psf_variable:
    description: As `correction.psf_variable`.
    type: string
  psf_axes:
    description: As `correction.psf_axes`.
    type: string
