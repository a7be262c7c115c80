"""Spectra rebuilt from principal components, and an L1C-like cleaning. No part of the correction."""
