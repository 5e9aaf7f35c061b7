"""Property tests, each against brute force from the definition. They are not installed."""
