"""The mission record: the differences on many days, and their drift."""
