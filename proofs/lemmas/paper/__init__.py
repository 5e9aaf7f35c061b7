"""Lemmas on the paper's bounds, encoders and leaks."""
