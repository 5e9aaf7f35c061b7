"""Confidence intervals for Monte Carlo figures: mean ± z·s/√n, and Wilson's for a proportion."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

Floats = NDArray[np.float64]

CONFIDENCE = 0.999
"""High enough that a whole sweep, and not just each row, should hold its true values."""

_Z = float(ndtri((1 + CONFIDENCE) / 2))


def proportion(name: str, hits: float, trials: int) -> dict[str, float]:
    """A rate with its Wilson interval. It is conservative for trials that score between 0 and 1."""
    rate, spread = hits / trials, _Z**2 / trials
    centre = (rate + spread / 2) / (1 + spread)
    half = (spread * rate * (1 - rate) + spread**2 / 4) ** 0.5 / (1 + spread)
    low, high = (0.0 if rate == 0 else centre - half), (1.0 if rate == 1 else centre + half)
    return {name: rate, f"{name}_low": low, f"{name}_high": high}


def mean(name: str, values: Floats) -> dict[str, float | None]:
    """A mean with its normal interval, which needs two values or more."""
    centre = float(values.mean())
    if len(values) < 2:
        return {name: centre, f"{name}_low": None, f"{name}_high": None}
    half = _Z * float(values.std(ddof=1)) / len(values) ** 0.5
    return {name: centre, f"{name}_low": centre - half, f"{name}_high": centre + half}
