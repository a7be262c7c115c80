description: Where granules come from when `source` is `local` or `nasa`.
type: object
additionalProperties: false
default: {}
properties:
  folders:
    description: >-
      Folders of granules under their usual names, in any layout. They are used before anything is
      downloaded, and never changed. Required when `source` is `local`.
    type: array
    items: {format: path}
    default: []
  keep_raw:
    description: Keep every downloaded granule in `results/<run>/raw`, instead of deleting it after use.
    type: boolean
    default: false
  granules_at_once:
    description: >-
      How many downloaded AIRS granules, with their MODIS files, may wait on disk. It also limits how many
      are processed at once, so raise it on a cluster.
    type: integer
    minimum: 1
    default: 8
  airs_version:
    description: Of AIRS Level 1B, 5 or 8; if left out, 5, or with `source` `local` the commonest in the folders.
    format: airs_version
  modis_collection:
    description: 6.1 or 7; if left out, 6.1, or with `source` `local` the commonest in the folders.
    format: collection
  on_damage:
    description: Whether a day leaves out a granule whose file cannot be read, or stops.
    type: string
    enum: [skip, error]
    default: skip
  cmr_url:
    description: The search service, ending in `/search/`. Its host is trusted with your Earthdata token.
    type: string
    default: https://cmr.earthdata.nasa.gov/search/
