"""Each AIRS channel regressed on the MODIS bands: the scene that it sees."""
