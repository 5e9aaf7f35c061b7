"""The chained scheme: a pair's position within ψ⁻¹(y) is a key for the next block.

Once Ray forwards y, both users know the pair, and Ray knows only that it is uniform on
ψ⁻¹(y). This is the plain definition, on text bits; `frames` is the same on arrays.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product

from exact.errors import InputError, LimitError, check_choice
from exact.numbers.literals import as_count
from exact.numbers.points import Point
from exact.paper import formulas as f
from exact.paper.encoders import index_of, label_of, point_at
from exact.paper.operations import PYTHON, remainder
from exact.paper.sizes import binary_sizes, log_size
from exact.secrecy.outcomes import Block, Outcomes, as_symbols, check_outcomes
from exact.secrecy.queues import BitQueue, bit_text, fair_bit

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
        check_choice("user", user, ("alice", "bob"))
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
        cut = f.alice_share(PYTHON, len(key), turn)
        return key[:cut] if user == "alice" else key[cut:]

    def encode(self, user: str, pad: str, secret: BitQueue, filler: BitQueue) -> Points:
        """One block: as many secret bits as the pad covers, and then filler."""
        size = self.size(user)
        width = log_size(size)
        bits = _padded(secret.take(len(pad)), pad) + filler.take(self.block * width - len(pad))
        return tuple(point_at(size, int(label, 2)) for label in _cut(bits, width, self.block))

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
        """Run `encode` on every secret and every filler, block after block."""
        blocks, rest = divmod(as_symbols(symbols), self.block)
        if rest:
            raise InputError(f"the number of symbols must be a multiple of L = {self.block}")
        check_outcomes((self.ma * self.mb) ** symbols)
        ways = cache(lambda user, pad: list(self._ways(user, pad)))
        law = Counter({Block((), (), (), ()): 1})
        for turn in range(blocks):
            longer: Counter[Block] = Counter()
            for (xa, xb, wa, wb), weight in law.items():
                key = self.key(xa[-self.block :], xb[-self.block :])
                choices = (ways(user, self.pad(user, key, turn)) for user in ("alice", "bob"))
                for (a, words_a), (b, words_b) in product(*choices):
                    longer[Block(xa + a, xb + b, wa + words_a, wb + words_b)] += weight
            law = longer
        return law

    def _ways(self, user: str, pad: str) -> Iterator[tuple[Points, tuple[str, ...]]]:
        width = log_size(self.size(user))
        for inputs in range(1 << (width * self.block)):
            bits = bit_text(inputs, width * self.block)
            secret, filler = bits[: len(pad)], bits[len(pad) :]
            points = self.encode(user, pad, BitQueue(secret), BitQueue(filler))
            yield points, _cut(secret, width, self.block)


class ChainedUser:
    """One end of the chained scheme. It sees only its own symbols and the forwarded sums.

    >>> scheme = ChainedScheme(4, 4, block=8)
    >>> alice, bob = ChainedUser(scheme, "alice"), ChainedUser(scheme, "bob")
    >>> message, idle, heard = BitQueue("1011", fair_bit), BitQueue("", fair_bit), ""
    >>> while len(heard) < 4:
    ...     sums = [a + b for a, b in zip(alice.send(message), bob.send(idle))]
    ...     _, heard = alice.receive(sums), heard + bob.receive(sums)
    >>> heard[:4]
    '1011'
    """

    def __init__(self, scheme: ChainedScheme, user: str) -> None:
        scheme.size(user)
        self._scheme, self._user = scheme, user
        self._key, self._turn = "", 0
        self._sent: Points | None = None

    def send(self, secret: BitQueue, filler: BitQueue | None = None) -> Points:
        """The next block. Filler comes from the operating system, unless it is given."""
        if self._sent is not None:
            raise InputError("receive the last block's sums first; a key must not be used twice")
        pad = self._scheme.pad(self._user, self._key, self._turn)
        fill = BitQueue(filler=fair_bit) if filler is None else filler
        self._sent = self._scheme.encode(self._user, pad, secret, fill)
        return self._sent

    def receive(self, sums: Sequence[int]) -> str:
        """The partner's secret bits in the block that was just sent."""
        scheme, own = self._scheme, self._sent
        if own is None or len(sums) != len(own):
            raise InputError(f"send a block first, and then receive its {scheme.block} sums")
        partner = "bob" if self._user == "alice" else "alice"
        other = [y - x for y, x in zip(sums, own, strict=True)]
        heard = scheme.decode(partner, scheme.pad(partner, self._key, self._turn), other)
        self._key = scheme.key(own, other) if partner == "bob" else scheme.key(other, own)
        self._turn, self._sent = self._turn + 1, None
        return heard


def _padded(bits: str, pad: str) -> str:
    return "".join(str(f.pad_bit(PYTHON, int(b), int(k))) for b, k in zip(bits, pad, strict=True))


def _cut(bits: str, width: int, count: int) -> tuple[str, ...]:
    return tuple(bits[start : start + width] for start in range(0, width * count, width))
