"""General numerical helpers: threads, compiled kernels and statistics."""
