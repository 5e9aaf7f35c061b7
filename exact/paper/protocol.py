"""The two-cycle relay protocol around the paper's encoders (Section II)."""

from dataclasses import dataclass

from exact.paper.encoders import CoopEncoder, Label, TreeEncoder, index_of, point_at
from exact.secrecy.queues import BitQueue


@dataclass(frozen=True)
class RelayRound:
    """One use of the channel, as `relay_round` returns it.

    Attributes:
        x_a: Alice's point.
        x_b: Bob's point.
        y: x_a + x_b, which Ray sees.
        forwarded: What Ray sends back.
        at_alice: Bob's `Label`, as Alice decodes it.
        at_bob: Alice's `Label`, as Bob decodes it.

    Examples:
        >>> from pncsec import BitQueue, relay_round
        >>> alice, bob = (BitQueue("10"), BitQueue()), (BitQueue("001"), BitQueue("1"))
        >>> result = relay_round(4, 16, alice, bob)
        >>> result.x_a, result.x_b, result.y
        (1, -9, -8)
    """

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
    """Send one symbol each way: Ray forwards y = x_A + x_B, and each user subtracts their own.

    Args:
        ma: M_A, the size of Alice's PAM, a power of two.
        mb: M_B, the size of Bob's, a power of two of at least 2·M_A.
        alice: Her queues of public and of secret bits.
        bob: His two queues.
        cooperative: If true, Alice runs the `CoopEncoder` in place of the `TreeEncoder`.
        wrap: If true, Ray forwards the point of Bob's PAM that stands for the sum modulo M_B.

    Returns:
        The `RelayRound`.

    Raises:
        QueueEmptyError: If a queue runs out. Bob encodes first, so if it is one of Alice's, his
            bits for this round are already spent.

    Examples:
        >>> from pncsec import BitQueue, relay_round
        >>> alice, bob = (BitQueue("10"), BitQueue()), (BitQueue("001"), BitQueue("1"))
        >>> relay_round(4, 16, alice, bob, wrap=True).at_alice
        Label(public='001', secret='1')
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
