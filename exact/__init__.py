"""Exact mathematics: numbers, distributions, bounds, encoders and leakage.

Nothing here uses a float, a solver or a file.
"""

from exact import moved as moved
