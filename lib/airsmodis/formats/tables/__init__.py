"""Instrument tables and computed spectra."""
