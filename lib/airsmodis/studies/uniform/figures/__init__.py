"""Figures of the uniform-scene comparison."""
