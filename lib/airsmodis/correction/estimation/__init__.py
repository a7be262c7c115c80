"""Estimating the instrument from granules: PSFs, band registration, pointing and orientation."""
