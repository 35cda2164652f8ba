"""Real recordings: reading files, and fetching the public ones that the labs use."""
