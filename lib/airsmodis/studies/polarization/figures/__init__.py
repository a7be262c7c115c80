"""Figures of the polarization study."""
