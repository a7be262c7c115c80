"""The statistics and wording that several studies share."""
