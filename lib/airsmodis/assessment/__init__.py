"""Whether a correction helped, judged with no truth."""
