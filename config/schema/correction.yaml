description: The spatial correction. These settings hold for every study that uses corrected radiances.
type: object
additionalProperties: false
default: {}
properties:
  granules:
    description: >-
      The granules to correct and keep in `corrected/`; or `all`, every one in `archive.folders`.
      The default is `all` for a local run with no study and no collocation, and otherwise none.
    anyOf:
      - type: array
        items: {format: granule}
      - enum: [all]
  format:
    description: "`l1b` keeps each as a copy of its L1B file, with the radiances replaced."
    enum: [netcdf, l1b]
    default: netcdf
  compress:
    description: Keep them smaller, losing at most a tenth of each channel's noise.
    type: boolean
    default: false
  method:
    description: "`paper`: equation 2, with band 31 as every channel's scene. `multiband`: each channel gets its own scene."
    enum: [paper, multiband]
    default: paper
  geometry:
    description: >-
      How PSF grids are laid on the ground. `paper` uses equations 4-10 of Pagano et al., which remove almost no error
      poleward of 60 degrees.
    enum: [line-of-sight, paper]
    default: line-of-sight
  psf:
    description: >-
      `learn`: from each granule itself. `pooled`: learned once, from all of `learn_from`. `model`: from the
      channel properties' centroids. `simulated`: the simulator's own. Anything else is the path of a PSF file.
    format: path
    default: learn
  psf_as_given:
    description: Keeps `multiband` from refining given PSFs with each granule.
    type: boolean
    default: false
  learn_from:
    description: >-
      The granules that `psf/learned_tophats.nc` is pooled from. The default is `granules`, or else the studies'
      case granules.
    type: array
    minItems: 1
    items: {format: granule}
  pointing:
    description: "`fit` finds AIRS's offset from MODIS in each granule."
    enum: [fit, nominal]
    default: fit
  orientation:
    description: >-
      How to turn a PSF file or the centroids: `as-given`, `auto`, or any of `transpose`, `flip-scan`, `flip-track`
      and `reverse-rotation`, joined by commas. Each granule checks it.
    type: string
    default: as-given
  psf_variable:
    description: The PSF file's variable, if it cannot be inferred.
    type: string
  psf_axes:
    description: That variable's axes as stored, such as `channel,scan,track`, if they cannot be inferred.
    type: string
