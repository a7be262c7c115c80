"""Checked reading of the HDF4 and HDF5 containers, whatever product they hold."""
