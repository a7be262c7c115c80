"""The simulator's files, in the layouts that NASA's have."""
