"""Records of what made each result, and their verification."""
