"""AIRS granules: Level 1B, its subsets and space views, and Level 1C."""

from airsmodis.forwards import forward_functions

__getattr__ = forward_functions(__name__)
