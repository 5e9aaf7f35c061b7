"""Exact numbers and points."""
