"""AIRS granules: Level 1B, its subsets and space views, and Level 1C."""
