"""A first run on flight data: two public AIRS granules, against an independent reader's output."""
