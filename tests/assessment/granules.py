"""Small simulated granules, made once for the tests of `assess` and of the comparison study."""

from tests.once import shared_granule


def simulated(contrast=1.0):
    """Its files. truth.nc lies beside them."""
    return shared_granule(scans=8, scene={"contrast": contrast})
