"""The one page on which a reviewer reads a run."""
