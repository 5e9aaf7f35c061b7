"""Both hops for any constellations: Gaussian noise on each real axis, and the nearest sum.

SNR is (P_A + P_B) over the noise power of all the axes that the points use, which for PAM is
the convention of `channel`. Ray forwards the sum that he detects, and each user's noise is as
strong as his. Every receiver averages the r copies of a symbol, which divides σ by √r.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import inf, sqrt

import numpy as np
from scipy.spatial import KDTree
from scipy.special import chdtrc, ndtr

from exact.chained.arrays import Frames
from exact.chained.tables import listed_fibres
from exact.errors import LimitError
from exact.numbers.points.vector import real_parts
from exact.paper.labels import Labels
from exact.secrecy.constellation import Constellation
from floatsim.link.detection import pam_points, pam_power
from floatsim.mixtures import noise_sigma
from floatsim.statistics import Floats

MAX_SUMS = 1 << 18

_NEIGHBOURS = 9
_ROUNDING = 2.0**-40


@dataclass(frozen=True)
class NearestLink:
    """`gaps[k]` is at most the distance from any sum to its neighbour number k, nearest first."""

    frames: Frames
    tree: KDTree
    gaps: Floats
    power: float

    @classmethod
    def of(cls, frames: Frames) -> "NearestLink":
        if (pair := frames.superposition) is None:
            points = pam_points(frames.ma + frames.mb - 1)[:, None]
            power = pam_power(frames.ma) + pam_power(frames.mb)
        else:
            a, b = listed_fibres(pair).examples
            alice, bob = _floats(pair.alice), _floats(pair.bob)
            if len(a) > MAX_SUMS:
                raise LimitError(f"a noisy link takes {MAX_SUMS:,} distinct sums, not {len(a):,}")
            points = (alice[a] + bob[b])[:, alice.any(axis=0) | bob.any(axis=0)]
            power = float(sum((own**2).sum(axis=1).mean() for own in (alice, bob)))
        tree = KDTree(points)
        gaps = np.min(tree.query(points, 1 + _NEIGHBOURS)[0], axis=0)[1:]
        return cls(frames, tree, (gaps - _ROUNDING * sqrt(power)).clip(0), power)

    def hop_error(self, snr_db: float, copies: int) -> Fraction:
        """At least the chance that one hop gives a wrong sum, whichever sum was sent.

        The noise must pass halfway to one of the k nearest sums, or be as long as half the way
        to the next. That is the union bound, at its best k, and it is rounded up.
        """
        halves = self.gaps / (2 * self._sigma(snr_db, copies))
        nearer = np.concatenate([[0], ndtr(-halves[:-1]).cumsum()])
        bound = (nearer + chdtrc(self.tree.m, halves**2)).min()
        return Fraction(min(float(bound) * (1 + 2.0**-20) + 2.0**-1000, 1))

    def sums(
        self, snr_db: float, a: Labels, b: Labels, copies: int, generator: np.random.Generator
    ) -> tuple[Labels, Labels, Labels]:
        """The sum of the labels, as Ray, Alice and Bob each take it to be."""
        sigma = self._sigma(snr_db, copies)
        seen = self._hop(self.frames.fibres.sum(a, b), sigma, generator)
        return seen, self._hop(seen, sigma, generator), self._hop(seen, sigma, generator)

    def _sigma(self, snr_db: float, copies: int) -> float:
        return noise_sigma(self.power / (self.tree.m * copies), snr_db)

    def _hop(self, sums: Labels, sigma: float, generator: np.random.Generator) -> Labels:
        noise, heard = generator.standard_normal((len(sums), self.tree.m)), sums.copy()
        # Noise that is shorter than half the least gap changes nothing.
        far = np.flatnonzero(np.einsum("ij,ij->i", noise, noise) >= (self.gaps[0] / 2 / sigma) ** 2)
        heard[far] = self.tree.query(self.tree.data[sums[far]] + sigma * noise[far])[1]
        return heard


def _floats(constellation: Constellation) -> Floats:
    try:
        points = np.array([[float(part) for part in real_parts(x)] for x in constellation])
    except OverflowError:
        points = np.array([inf])
    if not 1e-100 < abs(points).max() < 1e100:
        raise LimitError("a noisy link takes points whose size is between 1e-100 and 1e100")
    return points
