"""Table files: a joint pmf, counts, or samples."""
