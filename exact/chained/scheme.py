"""The chained scheme: a pair's position within ψ⁻¹(y) is a key for the next block.

Once Ray forwards y, both users know the pair, and Ray knows only that it is uniform on
ψ⁻¹(y). These are the steps of a round on text bits; `arrays` has the same steps on arrays.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from exact.chained.listing import all_runs
from exact.chained.user import ChainedUser as ChainedUser
from exact.chained.user import share
from exact.errors import InputError, LimitError, check_choice
from exact.numbers.literals import as_count
from exact.numbers.points.vector import Point
from exact.paper import formulas as f
from exact.paper.encoders import index_of, label_of, point_at
from exact.paper.operations import PYTHON, remainder
from exact.paper.sizes import binary_sizes, log_size
from exact.secrecy.joint_pmf.outcomes import PAIR, Outcomes, as_symbols, check_outcomes
from exact.secrecy.queues import BitQueue, bit_text

MODES = ("joint", "individual")
MAX_BLOCK = 4_096
MAX_KEY_SIZES = 200_000

Points = tuple[int, ...]


@dataclass(frozen=True)
class ChainedScheme:
    """Blocks of `block` symbols, each keyed by the one before. The first carries no secret.

    In `joint` mode the users divide the key, and the pair of secrets is hidden. In
    `individual` mode both use all of it: each secret alone is hidden if the other is
    uniform and independent of it, and the pair leaks.

    >>> ChainedScheme(4, 16).key_rate()
    Fraction(7, 4)
    """

    ma: int
    mb: int
    mode: str = "joint"
    block: int = 1

    def __post_init__(self) -> None:
        for name, size in zip(("ma", "mb"), binary_sizes(self.ma, self.mb), strict=True):
            object.__setattr__(self, name, size)
        object.__setattr__(self, "block", as_count(self.block, "the block length", 1, MAX_BLOCK))
        check_choice("mode", self.mode, MODES)

    @property
    def name(self) -> str:
        return f"chained ({self.ma}, {self.mb}), {self.mode} mode, L = {self.block}"

    def size(self, user: str) -> int:
        check_choice("user", user, PAIR)
        return self.ma if user == "alice" else self.mb

    def key(self, points_a: Sequence[Point], points_b: Sequence[Point]) -> str:
        """The fair bits that one block of pairs yields."""
        position, size = 0, 1
        for a, b in zip(points_a, points_b, strict=True):
            fibre = f.fibre_size(PYTHON, *(*sorted((self.ma, self.mb)), a + b))
            digit = f.fibre_position(PYTHON, self.mb, index_of(self.ma, a), index_of(self.mb, b))
            position, size = f.join_positions(PYTHON, position, digit, fibre), size * fibre
        lengths = reversed(range(size.bit_length()))
        length = next(k for k in lengths if f.in_part(PYTHON, size, position, 1 << k))
        return bit_text(remainder(PYTHON, position, 1 << length), length)

    def pad(self, user: str, key: str, turn: int) -> str:
        """A user's share of the key in block number `turn`. An odd bit goes to each in turn."""
        if self.mode == "individual":
            return key
        return str(share(user, key, f.alice_share(PYTHON, len(key), turn)))

    def encode(self, user: str, pad: str, secret: BitQueue, filler: BitQueue) -> Points:
        """One block: as many secret bits as the pad covers, and then filler."""
        size = self.size(user)
        width = log_size(size)
        bits = _padded(secret.take(len(pad)), pad) + filler.take(self.block * width - len(pad))
        return tuple(
            point_at(size, int(bits[i : i + width], 2)) for i in range(0, len(bits), width)
        )

    def cancel(self, sums: Sequence[int], own: Sequence[int]) -> list[int]:
        """The partner's points."""
        return [y - x for y, x in zip(sums, own, strict=True)]

    def decode(self, user: str, pad: str, points: Sequence[int]) -> str:
        """The secret bits in a block that `user` sent."""
        return _padded("".join(label_of(self.size(user), x) for x in points)[: len(pad)], pad)

    def key_rate(self) -> Fraction:
        """The mean number of key bits per symbol."""
        small, large = sorted((self.ma, self.mb))
        sizes = Counter({1: 1})
        for _ in range(self.block):
            if len(sizes) * small > MAX_KEY_SIZES:
                raise LimitError("too many block sizes to list; the rate is above R̂ - 2/L")
            fibres = dict.fromkeys(range(1, small), 2) | {small: large - small + 1}
            longer: Counter[int] = Counter()
            for (size, count), (fibre, sums) in product(sizes.items(), fibres.items()):
                longer[size * fibre] += count * sums
            sizes = longer
        bits = sum(
            count * sum(k << k for k in range(size.bit_length()) if size >> k & 1)
            for size, count in sizes.items()
        )
        return Fraction(bits, (small * large) ** self.block * self.block)

    def outcomes(self, symbols: int = 1) -> Outcomes:
        """Run both users on every secret and every filler, block after block."""
        rounds, rest = divmod(as_symbols(symbols), self.block)
        if rest:
            raise InputError(f"the number of symbols must be a multiple of L = {self.block}")
        check_outcomes((self.ma * self.mb) ** symbols)
        return all_runs(self, (log_size(self.ma), log_size(self.mb)), self.block, rounds)


def _padded(bits: str, pad: str) -> str:
    table = {(b, k): str(f.pad_bit(PYTHON, int(b), int(k))) for b in "01" for k in "01"}
    return "".join(map(table.__getitem__, zip(bits, pad, strict=True)))
