"""The one definition of a round: split the key, pad, encode, and take the next key.

The audit, `exchange` and users' own programs all run `ChainedUser`. The steps are those of
`ChainedScheme` on text bits, or the same steps of `Frames` on arrays.
"""

from collections.abc import Sequence
from typing import Any, Protocol

from exact.errors import InputError, check_choice
from exact.secrecy.joint_pmf.outcomes import PAIR
from exact.secrecy.queues import BitQueue, fair_bit


class BitSource(Protocol):
    def take(self, count: int) -> Any: ...


class Steps(Protocol):
    def key(self, points_a: Any, points_b: Any) -> Any: ...

    def pad(self, user: str, key: Any, turn: int) -> Any: ...

    def encode(self, user: str, pad: Any, secret: Any, filler: Any) -> Any: ...

    def recover(self, user: str, pad: Any, sums: Any, own: Any) -> Any: ...

    def decode(self, user: str, pad: Any, points: Any) -> Any: ...


def share(user: str, key: Any, cut: int) -> Any:
    """Alice has the key up to the cut and Bob the rest, so no bit is used twice."""
    return key[:cut] if user == "alice" else key[cut:]


class ChainedUser:
    """One end of the chained scheme. It sees only its own symbols and the forwarded sums.

    Call `send` and `receive` in turn. The leak is exactly 0 if the relay forwards each sum as
    it is, and the filler is fair, fresh and independent of the secrets and of the partner's.
    Over a noisy link, use `exchange_files`, which corrects wrong sums.

    Args:
        scheme: A `ChainedScheme`, the same at both ends.
        user: `alice` or `bob`.

    Examples:
        >>> from pncsec import BitQueue, ChainedScheme, ChainedUser, fair_bit
        >>> scheme = ChainedScheme(4, 4, block=8)
        >>> alice, bob = ChainedUser(scheme, "alice"), ChainedUser(scheme, "bob")
        >>> message, idle, heard = BitQueue("1011", fair_bit), BitQueue("", fair_bit), ""
        >>> while len(heard) < 4:
        ...     sums = [a + b for a, b in zip(alice.send(message), bob.send(idle))]
        ...     _, heard = alice.receive(sums), heard + bob.receive(sums)
        >>> heard[:4]
        '1011'
    """

    def __init__(self, scheme: Steps, user: str) -> None:
        check_choice("user", user, PAIR)
        self._scheme, self._user = scheme, user
        self._key, self._turn = scheme.key((), ()), 0
        self._sent = self._partner_pad = None

    @property
    def _partner(self) -> str:
        return "bob" if self._user == "alice" else "alice"

    @property
    def key_bits(self) -> int:
        """The length of the key that the two users spend on the next block.

        Examples:
            >>> from pncsec import ChainedScheme, ChainedUser
            >>> ChainedUser(ChainedScheme(4, 4), "bob").key_bits
            0
        """
        return len(self._key)

    def send(self, secret: BitSource, filler: BitSource | None = None) -> Any:
        """The next block's points, whose labels are (secret ⊕ pad) and then filler.

        Args:
            secret: A `BitQueue`. It gives as many bits as this user's share of the key has.
            filler: A `BitQueue` for the other bits. By default the operating system draws them.

        Returns:
            L points.

        Raises:
            InputError: If the last block's sums have not been received, or a queue runs out.

        Examples:
            >>> from pncsec import BitQueue, ChainedScheme, ChainedUser
            >>> ChainedUser(ChainedScheme(4, 4), "bob").send(BitQueue(), BitQueue("10"))
            (1,)
        """
        if self._sent is not None:
            raise InputError("receive the last block's sums first; a key must not be used twice")
        pad, self._partner_pad = (
            self._scheme.pad(user, self._key, self._turn) for user in (self._user, self._partner)
        )
        fill = BitQueue(filler=fair_bit) if filler is None else filler
        self._sent = self._scheme.encode(self._user, pad, secret, fill)
        return self._sent

    def receive(self, sums: Sequence[int] | Any) -> Any:
        """Take in the sums of the block that was just sent, and draw the next key from them.

        Args:
            sums: x_A + x_B for each symbol.

        Returns:
            The partner's secret bits in that block. The first block has none.

        Raises:
            InputError: If no block is waiting, or a sum is impossible. Nothing more can be
                sent until the right sums are given.

        Examples:
            >>> from pncsec import BitQueue, ChainedScheme, ChainedUser
            >>> bob = ChainedUser(ChainedScheme(4, 4), "bob")
            >>> bob.receive([x + 3 for x in bob.send(BitQueue())])
            ''
        """
        scheme, own = self._scheme, self._sent
        if own is None or len(sums) != len(own):
            raise InputError("send a block first, and then receive one sum for each of its points")
        other = scheme.recover(self._partner, self._partner_pad, sums, own)
        heard = scheme.decode(self._partner, self._partner_pad, other)
        self._key = scheme.key(own, other) if self._user == "alice" else scheme.key(other, own)
        self._turn, self._sent, self._partner_pad = self._turn + 1, None, None
        return heard
