"""Figures of the nonuniform study."""
