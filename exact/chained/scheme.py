"""The chained scheme: a pair's position within ψ⁻¹(y) is a key for the next block.

Once Ray forwards y, both users know the pair, and Ray knows only that it is uniform on
ψ⁻¹(y). These are the steps of a round on text bits; `arrays` has the same steps on arrays.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Self

from exact.chained.fibres import Fibres, PamFibres
from exact.chained.listing import all_runs
from exact.chained.user import ChainedUser as ChainedUser
from exact.chained.user import share
from exact.errors import InputError, LimitError, check_choice
from exact.numbers.literals import as_count
from exact.numbers.points.vector import Point
from exact.paper import formulas as f
from exact.paper.operations import PYTHON, remainder
from exact.paper.rates import total_key_bits
from exact.paper.sizes import Signal, binary_sizes, log_size, signal_name, sizes_of
from exact.secrecy.joint_pmf.outcomes import PAIR, Outcomes, Points, as_symbols, check_outcomes
from exact.secrecy.queues import BitQueue, bit_text
from exact.secrecy.superposition import Superposition

MODES = ("joint", "individual")
MAX_BLOCK = 4_096
MAX_KEY_SIZES = 200_000


@dataclass(frozen=True)
class ChainedScheme:
    """A scheme whose leak is exactly 0: each block of L symbols is keyed by the one before.

    The positions of a block's pairs in their fibres are joined into one mixed-radix number.
    Its range is split into distinct powers of two, and the offset within the part is a string
    of fair bits (Elias's extractor), which pads secret bits in the next block. The first block
    carries no secret. The key rate is above R̂ - 2/L, where R̂ = E[log2 |ψ⁻¹(Y)|].

    Run it with two `ChainedUser`s, or give it to `audit`. For QAM, PSK or other points, see `of`.

    Args:
        ma: Alice's PAM size, a power of two up to 2^4096.
        mb: Bob's PAM size, likewise.
        mode: In `joint` mode the users divide the key, and the pair of secrets is hidden. In
            `individual` mode both use all of it: each secret alone is hidden if the other is
            uniform and independent of it, and the pair leaks.
        block: L, from 1 to 4,096.
        superposition: The two constellations, unless both are PAM. `of` fills it in.

    Raises:
        InputError: If a size is not a power of two, or the mode or L is not allowed.

    Examples:
        >>> from pncsec import ChainedScheme, audit
        >>> print(audit(ChainedScheme(2, 4), "joint", symbols=2).leak)
        0
    """

    ma: int
    mb: int
    mode: str = "joint"
    block: int = 1
    superposition: Superposition | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        for name, size in zip(("ma", "mb"), binary_sizes(self.ma, self.mb), strict=True):
            object.__setattr__(self, name, size)
        object.__setattr__(self, "block", as_count(self.block, "the block length", 1, MAX_BLOCK))
        check_choice("mode", self.mode, MODES)
        if (pair := self.superposition) and (len(pair.alice), len(pair.bob)) != (self.ma, self.mb):
            raise InputError("ma and mb must be the sizes of the two constellations")

    def __repr__(self) -> str:
        pair, options = self.superposition, f"mode={self.mode!r}, block={self.block}"
        sizes = f".of({pair.alice}, {pair.bob}" if pair else f"(ma={self.ma}, mb={self.mb}"
        return f"{type(self).__qualname__}{sizes}, {options})"

    @classmethod
    def of(cls, alice: Signal, bob: Signal, mode: str = "joint", block: int = 1) -> Self:
        """The scheme on any two constellations whose sizes are powers of two.

        Args:
            alice: Alice's `Constellation`, or the size of her PAM.
            bob: Bob's. Unless both are PAM, there may be up to 2^22 pairs of points.
            mode: `joint` or `individual`.
            block: L.

        Returns:
            The scheme. A point's label is its index in the constellation.

        Raises:
            InputError: If a size is not a power of two, or there are too many pairs.

        Examples:
            >>> from pncsec import ChainedScheme, Constellation
            >>> qam = Constellation.qam(16)
            >>> ChainedScheme.of(qam, qam, block=2).key_rate()
            Fraction(299, 128)
        """
        ma, mb, pair = sizes_of(alice, bob)
        return cls(ma, mb, mode, block, superposition=pair)

    @cached_property
    def _fibres(self) -> Fibres:
        if self.superposition is None:
            return PamFibres(self.ma, self.mb)
        from exact.chained.tables import listed_fibres

        return listed_fibres(self.superposition)

    @property
    def name(self) -> str:
        """What `audit` prints as its title.

        Examples:
            >>> from pncsec import ChainedScheme, Constellation
            >>> ChainedScheme.of(Constellation.psk(8), 4).name
            'chained (8-PSK, 4-PAM), joint mode, L = 1'
        """
        pair = self.superposition
        alice, bob = map(signal_name, (pair.alice, pair.bob)) if pair else (self.ma, self.mb)
        return f"chained ({alice}, {bob}), {self.mode} mode, L = {self.block}"

    def size(self, user: str) -> int:
        """M_A or M_B.

        Args:
            user: `alice` or `bob`.

        Examples:
            >>> from pncsec import ChainedScheme
            >>> ChainedScheme(4, 16).size("bob")
            16
        """
        check_choice("user", user, PAIR)
        return self.ma if user == "alice" else self.mb

    def key(self, points_a: Sequence[Point], points_b: Sequence[Point]) -> str:
        """The fair bits that one block of pairs yields.

        Args:
            points_a: Alice's points.
            points_b: Bob's points.

        Returns:
            The offset of the joined position within its part, in binary.

        Raises:
            InputError: If a point is not in its user's constellation.

        Examples:
            >>> from pncsec import ChainedScheme
            >>> ChainedScheme(4, 16).key([1], [3])  # the third of four pairs whose sum is 4
            '10'
        """
        fibres, position, size = self._fibres, 0, 1
        for x_a, x_b in zip(points_a, points_b, strict=True):
            a, b = fibres.label("alice", x_a), fibres.label("bob", x_b)
            digit, fibre = int(fibres.position(a, b)), int(fibres.size(fibres.sum(a, b)))
            position, size = f.join_positions(PYTHON, position, digit, fibre), size * fibre
        lengths = reversed(range(size.bit_length()))
        length = next(k for k in lengths if f.in_part(PYTHON, size, position, 1 << k))
        return bit_text(remainder(PYTHON, position, 1 << length), length)

    def pad(self, user: str, key: str, turn: int) -> str:
        """A user's share of the key. In joint mode an odd bit goes to each user in turn.

        Args:
            user: `alice` or `bob`.
            key: The last block's key.
            turn: The number of the block to be sent, from 0.

        Examples:
            >>> from pncsec import ChainedScheme
            >>> [ChainedScheme(4, 16).pad(user, "110", 1) for user in ("alice", "bob")]
            ['11', '0']
        """
        if self.mode == "individual":
            return key
        return str(share(user, key, f.alice_share(PYTHON, len(key), turn)))

    def encode(self, user: str, pad: str, secret: BitQueue, filler: BitQueue) -> Points:
        """One block of points, whose labels are (secret ⊕ pad) and then filler.

        Args:
            user: The sender.
            pad: The sender's share of the key.
            secret: Gives as many bits as the pad has.
            filler: Gives the other bits. They must be fair, fresh and independent of all else.

        Examples:
            >>> from pncsec import BitQueue, ChainedScheme
            >>> ChainedScheme(4, 16).encode("bob", "10", BitQueue("01"), BitQueue("11"))
            (15,)
        """
        width = log_size(self.size(user))
        bits = _padded(secret.take(len(pad)), pad) + filler.take(self.block * width - len(pad))
        labels = (int(bits[i : i + width], 2) for i in range(0, len(bits), width))
        return tuple(self._fibres.point(user, label) for label in labels)

    def cancel(self, sums: Sequence[Point], own: Sequence[Point]) -> list[Point]:
        """The partner's points, y - x.

        Args:
            sums: What the relay forwarded.
            own: The points that the receiver sent.

        Examples:
            >>> from pncsec import ChainedScheme
            >>> ChainedScheme(4, 16).cancel([12], [-3])
            [15]
        """
        return [y - x for y, x in zip(sums, own, strict=True)]

    def recover(
        self, user: str, pad: str, sums: Sequence[Point], own: Sequence[Point]
    ) -> list[Point]:
        """The block that the partner sent. This scheme corrects no errors, so it is `cancel`.

        Args:
            user: The partner.
            pad: The partner's share of the key.
            sums: What the relay forwarded.
            own: The points that the receiver sent.

        Examples:
            >>> from pncsec import ChainedScheme
            >>> ChainedScheme(4, 16).recover("bob", "10", [12], [-3])
            [15]
        """
        return self.cancel(sums, own)

    def decode(self, user: str, pad: str, points: Sequence[Point]) -> str:
        """The secret bits in a block.

        Args:
            user: The sender.
            pad: The sender's share of the key.
            points: The sender's points.

        Raises:
            InputError: If a point is not in the sender's constellation.

        Examples:
            >>> from pncsec import ChainedScheme
            >>> ChainedScheme(4, 16).decode("bob", "10", [15])
            '01'
        """
        width = log_size(self.size(user))
        bits = "".join(bit_text(self._fibres.label(user, x), width) for x in points)
        return _padded(bits[: len(pad)], pad)

    def key_rate(self) -> Fraction:
        """The mean number of key bits per symbol, over a uniform block of pairs.

        Raises:
            LimitError: If a block has too many possible fibre sizes to list.

        Examples:
            >>> from pncsec import ChainedScheme
            >>> ChainedScheme(4, 16).key_rate()
            Fraction(7, 4)
        """
        sizes = Counter({1: 1})
        for _ in range(self.block):
            if len(sizes) * min(self.ma, self.mb) > MAX_KEY_SIZES:
                raise LimitError("too many block sizes to list; the rate is above R̂ - 2/L")
            fibres, longer = self._fibres.size_counts(), Counter[int]()
            for (size, count), (fibre, sums) in product(sizes.items(), fibres.items()):
                longer[size * fibre] += count * sums
            sizes = longer
        bits = sum(count * total_key_bits(size) for size, count in sizes.items())
        return Fraction(bits, (self.ma * self.mb) ** self.block * self.block)

    def outcomes(self, symbols: int = 1) -> Outcomes:
        """Run both users on every secret and every filler, block after block, for `audit`.

        Args:
            symbols: How many symbols are sent, a multiple of L.

        Returns:
            The weight of each run of points and secret words.

        Raises:
            LimitError: If there are more than 2^20 runs.

        Examples:
            >>> from pncsec import ChainedScheme
            >>> len(ChainedScheme(2, 4).outcomes(2))
            64
        """
        rounds, rest = divmod(as_symbols(symbols), self.block)
        if rest:
            raise InputError(f"the number of symbols must be a multiple of L = {self.block}")
        check_outcomes((self.ma * self.mb) ** symbols)
        return all_runs(self, (log_size(self.ma), log_size(self.mb)), self.block, rounds)


def _padded(bits: str, pad: str) -> str:
    table = {(b, k): str(f.pad_bit(PYTHON, int(b), int(k))) for b in "01" for k in "01"}
    return "".join(map(table.__getitem__, zip(bits, pad, strict=True)))
