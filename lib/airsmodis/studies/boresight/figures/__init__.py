"""Figures of the boresight study."""
