"""Schemes, constellations and the auditor."""
