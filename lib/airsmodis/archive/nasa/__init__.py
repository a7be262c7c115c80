"""The network: searching NASA's archives, logging in, and fetching one file at a time."""
