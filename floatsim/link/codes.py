"""The paper's nested structure: an inner error-correcting code before the secrecy encoder."""

from collections import Counter
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol, runtime_checkable

import numpy as np
import reedsolo

from exact.errors import InputError
from exact.numbers.literals import as_count
from exact.paper.encoders import TreeEncoder
from exact.paper.labels import Bits, level_table, secret_places, to_bits, to_labels, unpacked
from exact.paper.sizes import log_size
from floatsim.link.channel import Link

WORD_COLUMNS = (
    "word_error_uncoded",
    "word_error_coded",
    "word_error_known_lengths",
    "word_slip_rate",
)


@runtime_checkable
class InnerCode(Protocol):
    """A block code on bits. `decode` gives None if it knows that it has failed."""

    @property
    def message_bits(self) -> int: ...

    def encode(self, message: Bits) -> Bits: ...

    def decode(self, received: Bits) -> Bits | None: ...


@dataclass(frozen=True)
class ReedSolomon:
    """A code on bytes, from reedsolo. It corrects `parity // 2` wrong bytes."""

    data: int = 48
    parity: int = 16

    def __post_init__(self) -> None:
        as_count(
            self.parity, "the parity bytes", 1, 255 - as_count(self.data, "the data bytes", 1, 254)
        )

    @property
    def message_bits(self) -> int:
        return 8 * self.data

    def encode(self, message: Bits) -> Bits:
        return unpacked(_codec(self.parity).encode(np.packbits(message).tobytes()))

    def decode(self, received: Bits) -> Bits | None:
        try:
            return unpacked(_codec(self.parity).decode(np.packbits(received).tobytes())[0])
        except reedsolo.ReedSolomonError:
            return None


@cache
def _codec(parity: int) -> Any:
    return reedsolo.RSCodec(parity)


def word_errors(
    link: Link, code: InnerCode, symbols: int, generator: np.random.Generator
) -> Counter[str]:
    """Send codewords through Bob's tree encoder for about this many symbols, and count failures.

    Each word starts a fresh queue. A *slip* is a symbol error that changes K, which
    shifts every later bit of the word. `known_lengths` decodes as if Alice were
    told each true K, and `uncoded` reads as many bits as the message has, uncorrected.
    """
    table, width = level_table(TreeEncoder(link.ma, link.mb, "bob"), link.mb), log_size(link.mb)
    if not table.any():
        raise InputError(
            "Bob's tree encoder has a rate of 0 at these sizes, so it can carry no code"
        )
    counts: Counter[str] = Counter()
    while symbols > 0:
        message = generator.integers(0, 2, code.message_bits, dtype=np.uint8)
        word = code.encode(message)
        drawn = np.zeros(0, dtype=np.int64)
        while table[drawn].sum() < 2 * len(word):
            drawn = np.concatenate([drawn, generator.integers(0, link.mb, len(word))])
        bits, places = to_bits(drawn, width), np.flatnonzero(secret_places(table[drawn], width))
        bits[places[: len(word)]] = word
        sent, used = to_labels(bits, width), places[len(word) - 1] // width + 1

        own = generator.integers(0, link.ma, len(sent))
        heard = link.sums(own, sent, generator)[1] - own
        heard_bits = to_bits(heard, width)
        read = np.concatenate([heard_bits[secret_places(table[heard], width)], np.zeros_like(word)])
        told = heard_bits[places[: len(word)]]
        counts["words"] += 1
        counts["word_error_uncoded"] += not np.array_equal(
            read[: len(message)], word[: len(message)]
        )
        for name, received in (("coded", read[: len(word)]), ("known_lengths", told)):
            decoded = code.decode(received)
            counts[f"word_error_{name}"] += decoded is None or not np.array_equal(decoded, message)
        counts["word_slip_rate"] += bool((table[heard] != table[sent])[:used].any())
        symbols -= int(used)
    return counts
