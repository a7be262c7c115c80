"""MODIS granules: emissive radiances and their geolocation."""

from airsmodis.forwards import forward_functions

__getattr__ = forward_functions(__name__)
