"""The fading gain h, with E|h|² = 1: constant, Rician or Nakagami-m.

Rician: h = (√K + w) / √(K + 1), with w ~ CN(0, 1). Nakagami: |h|² ~ Gamma(m, 1/m), with a uniform
phase. Gains are sampled, or averaged over by Gauss-Legendre quadrature in log |h|.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exact.errors import check_choice
from floatsim.statistics import Floats
from floatsim.sweep import as_float

Complexes = NDArray[np.complex128]

CHANNELS = ("awgn", "rician", "nakagami")


@dataclass(frozen=True)
class Fading:
    """`shape` is the Rician K factor or Nakagami's m."""

    kind: str = "awgn"
    shape: float = 4

    def __post_init__(self) -> None:
        check_choice("channel", self.kind, CHANNELS)
        as_float(self.shape, "the fading shape", 0.5 if self.kind == "nakagami" else 0, 1000)

    def draw(self, count: int, generator: np.random.Generator) -> Complexes:
        """A new gain for every symbol."""
        if self.kind == "awgn":
            return np.ones(1, dtype=np.complex128)
        if self.kind == "rician":
            scattered = complex_normal(generator, count)
            return np.asarray((self.shape**0.5 + scattered) / (self.shape + 1) ** 0.5)
        power = generator.gamma(self.shape, 1 / self.shape, count)
        return np.asarray(np.sqrt(power) * np.exp(2j * np.pi * generator.random(count)))

    def weaker_of(self, first: float, second: float, nodes: int) -> tuple[Floats, Floats]:
        """Quadrature nodes and weights for min(first·|h1|, second·|h2|)."""
        if self.kind == "awgn":
            return np.array([min(first, second)]), np.ones(1)
        amplitudes = [self._amplitude(scale) for scale in (first, second)]
        # Deep fades cause the errors at high SNR, so the nodes are spread over the logarithm.
        low, high = (np.log(min(own.ppf(q) for own in amplitudes)) for q in (1e-12, 1 - 1e-9))
        unit, weights = np.polynomial.legendre.leggauss(nodes)
        gains = np.exp(low + (high - low) * (unit + 1) / 2)
        one, other = amplitudes
        weights = (
            weights * gains * (one.pdf(gains) * other.sf(gains) + other.pdf(gains) * one.sf(gains))
        )
        return gains, weights / weights.sum()

    def _amplitude(self, scale: float) -> Any:
        from scipy import stats

        if self.kind == "nakagami":
            return stats.nakagami(self.shape, scale=scale)
        return stats.rice((2 * self.shape) ** 0.5, scale=scale / (2 * self.shape + 2) ** 0.5)


def complex_normal(generator: np.random.Generator, *shape: int) -> Complexes:
    """Circular Gaussian entries of variance 1."""
    return generator.standard_normal((*shape, 2)).view(np.complex128)[..., 0] / 2**0.5
