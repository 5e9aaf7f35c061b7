"""The scheme that is secret."""
