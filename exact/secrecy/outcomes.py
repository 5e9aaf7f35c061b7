"""What a scheme hands to the auditor: the joint law of all that is sent in a block."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol, runtime_checkable

from exact.errors import LimitError, quoted
from exact.numbers.literals import as_count
from exact.numbers.points import Point

MAX_OUTCOMES = 1 << 20
MAX_SYMBOLS = 64
MAX_WEIGHT_BITS = 1 << 29


class Block(NamedTuple):
    """Both users' points and secret words, with one entry for each symbol."""

    points_a: tuple[Point, ...]
    points_b: tuple[Point, ...]
    words_a: tuple[str, ...]
    words_b: tuple[str, ...]


Outcomes = Mapping[Block, int]
"""A positive whole weight for each block that can occur."""


@runtime_checkable
class Auditable(Protocol):
    @property
    def name(self) -> str: ...

    def outcomes(self, symbols: int = 1) -> Outcomes: ...


def check_outcomes(count: int) -> None:
    if count > MAX_OUTCOMES:
        raise LimitError(
            f"an audit can list {MAX_OUTCOMES:,} outcomes, and this one needs {quoted(count)}; "
            "use smaller sizes or fewer symbols"
        )


def as_symbols(symbols: object) -> int:
    return as_count(symbols, "the number of symbols", 1, MAX_SYMBOLS)


def repeated(law: Outcomes, symbols: int) -> Outcomes:
    """The law of several independent draws, joined into one block."""
    symbols = as_symbols(symbols)
    check_outcomes(len(law) ** symbols)
    bits = symbols * sum(law.values()).bit_length()
    if bits * len(law) ** symbols > MAX_WEIGHT_BITS or bits > 1 << 17:
        raise LimitError("the weights have too many digits for so many outcomes; use fewer symbols")
    blocks = law
    for _ in range(symbols - 1):
        blocks = {
            Block(a + last[0], b + last[1], u + last[2], v + last[3]): weight * last_weight
            for (a, b, u, v), weight in blocks.items()
            for last, last_weight in law.items()
        }
    return blocks
