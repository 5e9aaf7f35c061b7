"""A scheme's pmf over blocks: the points and the words of every user, for each symbol."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple, Protocol, runtime_checkable

from exact.errors import LimitError, quoted
from exact.numbers.literals import as_count
from exact.numbers.points.vector import Point

MAX_OUTCOMES = 1 << 20
MAX_SYMBOLS = 64
MAX_WEIGHT_BITS = 1 << 29
PAIR = ("alice", "bob")

Points = tuple[Point, ...]
Words = tuple[str, ...]
Secret = tuple[Words, ...]
"""The words of each audited user."""
SecretPmf = Mapping[Secret, int]
Spelling = Callable[[str], str]
"""Turns a user's word or message into bits."""


class Sent(NamedTuple):
    """One user's points and secret words or messages, with one entry for each symbol."""

    user: str
    points: Points
    words: Words


class Block(NamedTuple):
    """Alice's and Bob's points and secret words, with one entry for each symbol."""

    points_a: Points
    points_b: Points
    words_a: Words
    words_b: Words

    @property
    def users(self) -> tuple[str, ...]:
        return PAIR

    @property
    def points(self) -> tuple[Points, ...]:
        return self[:2]

    @property
    def words(self) -> tuple[Words, ...]:
        return self[2:]

    @property
    def sent(self) -> tuple[Sent, ...]:
        return tuple(map(Sent, self.users, self.points, self.words))


class NamedBlock(NamedTuple):
    """A block of any other users, with one entry of `points` and of `words` for each."""

    users: tuple[str, ...]
    points: tuple[Points, ...]
    words: tuple[Words, ...]

    @property
    def sent(self) -> tuple[Sent, ...]:
        return tuple(map(Sent, *self))


AnyBlock = Block | NamedBlock
Outcomes = Mapping[Any, int]
"""A positive whole weight for each block that can occur."""


@runtime_checkable
class Auditable(Protocol):
    """What `audit` needs of a scheme: a name, and its pmf over blocks of so many symbols."""

    @property
    def name(self) -> str: ...

    def outcomes(self, symbols: int = 1) -> Outcomes: ...


def block_of(users: tuple[str, ...], points: Sequence[Points], words: Sequence[Words]) -> AnyBlock:
    if users == PAIR:
        return Block(points[0], points[1], words[0], words[1])
    return NamedBlock(users, tuple(points), tuple(words))


def joined(blocks: Sequence[AnyBlock]) -> AnyBlock:
    """One block that holds these, one after another."""
    points = [tuple(chain(*own)) for own in zip(*(block.points for block in blocks), strict=True)]
    words = [tuple(chain(*own)) for own in zip(*(block.words for block in blocks), strict=True)]
    return block_of(blocks[0].users, points, words)


def check_outcomes(count: int) -> None:
    if count > MAX_OUTCOMES:
        raise LimitError(
            f"an audit can list {MAX_OUTCOMES:,} outcomes, and this one needs {quoted(count)}; "
            "use smaller sizes or fewer symbols"
        )


def check_weights(bits: int, count: int) -> None:
    if bits * count > MAX_WEIGHT_BITS or bits > 1 << 17:
        raise LimitError("the weights have too many digits for so many outcomes; use fewer symbols")


def as_symbols(symbols: object) -> int:
    return as_count(symbols, "the number of symbols", 1, MAX_SYMBOLS)


def repeated(pmf: Outcomes, symbols: int) -> Outcomes:
    """The product pmf of i.i.d. draws, each tuple of them joined into one block."""
    symbols = as_symbols(symbols)
    check_outcomes(len(pmf) ** symbols)
    check_weights(symbols * sum(pmf.values()).bit_length(), len(pmf) ** symbols)
    blocks = pmf
    for _ in range(symbols - 1):
        blocks = {
            joined((block, last)): weight * last_weight
            for block, weight in blocks.items()
            for last, last_weight in pmf.items()
        }
    return blocks
