"""I(Y; X_A | X_B) − I(Y; X_A) and the encoders' leaks I(S; Y), for a noisy or mismatched sum Y.

Both are found by quadrature over the noise, and then over the fading.
"""

from fractions import Fraction
from functools import lru_cache

from exact.paper.schemes import ENCODERS, scheme_of
from exact.paper.sizes import fits_paper
from exact.secrecy.joint_pmf.outcomes import PAIR
from exact.secrecy.relay import Relay
from floatsim.leak.estimators import integrated_leak
from floatsim.leak.noiseless_sums import NoiselessPmf, independent_groups, noiseless_pmf
from floatsim.link.channel import Link
from floatsim.link.detection import pam_points
from floatsim.mixtures import noisy_bound

MAX_INTEGRATED_PAIRS = 1 << 12

_FADING_NODES = 64


def link_information(link: Link) -> dict[str, float | None]:
    """Means over the fading, which Ray knows. The bound takes the second cycle as noiseless."""
    found: dict[str, float | None] = dict.fromkeys(["bound_alice", "bound_bob"])
    found |= dict.fromkeys(f"leak_{encoder}" for encoder in ENCODERS)
    if link.ma * link.mb > MAX_INTEGRATED_PAIRS:
        return found
    gains, weights = link.fading.weaker_of(abs(link.gain_a), abs(link.gain_b), _FADING_NODES)
    alice, bob = link.mismatch * pam_points(link.ma), pam_points(link.mb)
    bound = float(weights @ [noisy_bound(alice, bob, [], link.sigma / gain) for gain in gains])
    found |= {"bound_alice": bound, "bound_bob": bound}
    for encoder in ENCODERS if fits_paper(link.ma, link.mb) else ():
        noiseless = _noiseless_pmf(encoder, link.ma, link.mb, link.mismatch)
        leaks = [integrated_leak(noiseless, link.sigma / gain) for gain in gains]
        found[f"leak_{encoder}"] = float(weights @ leaks)
    return found


@lru_cache(maxsize=8)
def _noiseless_pmf(encoder: str, ma: int, mb: int, mismatch: float) -> NoiselessPmf:
    scheme, user = scheme_of(encoder, ma, mb)
    relay = Relay.of(PAIR, gain_a=Fraction(float(mismatch)))
    return noiseless_pmf(scheme, relay, independent_groups(scheme, relay), user, "stream")
