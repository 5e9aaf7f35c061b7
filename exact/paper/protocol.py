"""The two-cycle relay protocol around the paper's encoders (Section II)."""

from dataclasses import dataclass

from exact.paper.encoders import CoopEncoder, Label, TreeEncoder, index_of, point_at
from exact.secrecy.queues import BitQueue


@dataclass(frozen=True)
class RelayRound:
    """One use of the channel: what was sent, seen, forwarded and decoded."""

    x_a: int
    x_b: int
    y: int
    forwarded: int
    at_alice: Label
    at_bob: Label


def relay_round(
    ma: int,
    mb: int,
    alice: tuple[BitQueue, BitQueue],
    bob: tuple[BitQueue, BitQueue],
    *,
    cooperative: bool = False,
    wrap: bool = False,
) -> RelayRound:
    """Send one symbol each way. Each user brings a (public, secret) pair of queues.

    Ray forwards the sum or, with `wrap`, a point of Bob's constellation that stands for
    the sum modulo M_B. Each user then removes their own symbol. Bob encodes first, so
    if one of Alice's queues runs out, his bits for this round are already spent.

    >>> alice, bob = (BitQueue("10"), BitQueue()), (BitQueue("001"), BitQueue("1"))
    >>> result = relay_round(4, 16, alice, bob)
    >>> result.y, result.at_alice
    (-8, Label(public='001', secret='1'))
    """
    tree_a, tree_b = TreeEncoder(ma, mb, "alice"), TreeEncoder(ma, mb, "bob")
    coop = CoopEncoder(ma, mb)
    x_b = tree_b.encode(*bob)
    x_a = coop.encode(*alice, coop.level(x_b)) if cooperative else tree_a.encode(*alice)
    y = x_a + x_b

    if wrap:
        forwarded = point_at(mb, index_of(ma + mb - 1, y) % mb)
        heard_b = point_at(mb, (index_of(mb, forwarded) - index_of(ma, x_a)) % mb)
        heard_a = point_at(ma, (index_of(mb, forwarded) - index_of(mb, x_b)) % mb)
    else:
        forwarded, heard_b, heard_a = y, y - x_a, y - x_b
    at_bob = coop.decode(heard_a, coop.level(x_b)) if cooperative else tree_a.decode(heard_a)
    return RelayRound(x_a, x_b, y, forwarded, tree_b.decode(heard_b), at_bob)
