"""Y = g·(X_A + X_B) + Z at the relay, with g = min(|h_A|, |h_B|), and the broadcast back.

The users invert their channels. Ray detects the sum by MAP and forwards it, and each user
subtracts their own symbol.
"""

from dataclasses import dataclass, field

import numpy as np

from exact.errors import LimitError, check_choice
from exact.paper.labels import Labels
from exact.paper.sizes import binary_sizes
from floatsim.fading import Fading
from floatsim.link.detection import add_noise, detect_sum, modulate, nearest, pam_power
from floatsim.mixtures import noise_sigma
from floatsim.sweep import as_float

MAX_SIZE = 1 << 16
CONVENTION = (
    "SNR is (P_A + P_B)/σ², and σ is the standard deviation of the real noise on the sum. "
    "Ray transmits at power P_A + P_B, and each user's noise has the same σ."
)


@dataclass(frozen=True)
class Link:
    """Each user's channel is a fixed complex gain times the fading, in both directions.

    The precoders invert the channels and scale both signals to the weaker one, so neither
    user exceeds their power. `mismatch` is a factor on Alice's signal that nobody corrects.
    Ray forwards the detected sum as it is, or `modulo` the larger constellation.
    """

    ma: int
    mb: int
    snr_db: float
    fading: Fading = field(default_factory=Fading)
    forward: str = "sum"
    mismatch: float = 1
    gain_a: complex = 1
    gain_b: complex = 1

    def __post_init__(self) -> None:
        if max(binary_sizes(self.ma, self.mb)) > MAX_SIZE:
            raise LimitError(f"a link takes sizes up to {MAX_SIZE:,}")
        as_float(self.snr_db, "the SNR in dB", -100, 200)
        as_float(self.mismatch, "the mismatch", 0.01, 100)
        for gain in (self.gain_a, self.gain_b):
            as_float(abs(gain), "a gain's magnitude", 0.001, 1000)
        check_choice("forwarding", self.forward, ("sum", "modulo"))

    @property
    def power(self) -> float:
        return pam_power(self.ma) + pam_power(self.mb)

    @property
    def sigma(self) -> float:
        return noise_sigma(self.power, self.snr_db)

    def sums(
        self, labels_a: Labels, labels_b: Labels, generator: np.random.Generator
    ) -> tuple[Labels, Labels, Labels]:
        """The sum of the labels, as Ray, Alice and Bob each take it to be."""
        h_a, h_b = (
            g * self.fading.draw(len(labels_a), generator) for g in (self.gain_a, self.gain_b)
        )
        common = np.minimum(abs(h_a), abs(h_b))
        sent_a = common / h_a * self.mismatch * modulate(labels_a, self.ma)
        sent_b = common / h_b * modulate(labels_b, self.mb)
        received = add_noise((h_a * sent_a + h_b * sent_b).real, self.sigma, generator)
        detected = detect_sum(received / common, self.ma, self.mb, self.sigma / common)
        at_alice = self._downlink(detected, labels_a, self.mb, self.gain_a, generator)
        at_bob = self._downlink(detected, labels_b, self.ma, self.gain_b, generator)
        return detected, labels_a + at_alice, labels_b + at_bob

    def _downlink(
        self,
        sums: Labels,
        own: Labels,
        partner_size: int,
        gain: complex,
        generator: np.random.Generator,
    ) -> Labels:
        """The partner's labels, once a user has equalised the channel and cancelled their own."""
        wrap = self.forward == "modulo"
        size = max(self.ma, self.mb) if wrap else self.ma + self.mb - 1
        boost = (self.power / pam_power(size)) ** 0.5 if wrap else 1
        amplitude = np.asarray(boost * abs(gain * self.fading.draw(len(sums), generator)))
        heard = nearest(
            add_noise(modulate(sums % size, size), self.sigma / amplitude, generator), size
        )
        other: Labels = heard - own
        if wrap:
            spare = (size - partner_size) // 2
            other = (other + spare) % size - spare
        return other.clip(0, partner_size - 1)
