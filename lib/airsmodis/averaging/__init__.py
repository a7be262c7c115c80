"""MODIS averaged over each AIRS footprint: `collocate` and `average`."""
