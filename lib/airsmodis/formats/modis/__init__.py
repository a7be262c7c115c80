"""MODIS granules: emissive radiances and their geolocation."""
