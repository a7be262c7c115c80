description: A comparison of the methods and geometries of the correction, on one granule.
type: object
additionalProperties: false
properties:
  granule:
    description: A granule with broken cloud.
    format: granule
    default: "2014-05-01.124"
