"""P(decoded message ≠ message) for the paper's nested structure, by Monte Carlo.

An inner error-correcting code fills Bob's secret queue, and his tree encoder sends it.
"""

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
    """A block code on bits, which `simulate_link` puts before Bob's tree encoder.

    Any object with these three members will do. Bits are numpy arrays of 0 and 1.

    Examples:
        >>> import numpy as np
        >>> from pncsec import InnerCode
        >>> class Repetition:
        ...     message_bits = 1
        ...     def encode(self, message):
        ...         return np.repeat(message, 3)
        ...     def decode(self, received):
        ...         return np.array([received.sum() // 2])
        >>> isinstance(Repetition(), InnerCode)
        True
    """

    @property
    def message_bits(self) -> int:
        """k, the length of a message."""

    def encode(self, message: Bits) -> Bits:
        """The n bits of the codeword for a `message` of k bits."""

    def decode(self, received: Bits) -> Bits | None:
        """The message for n `received` bits, or None if the decoder knows that it has failed."""


@dataclass(frozen=True)
class ReedSolomon:
    """The systematic code RS(data + parity, data) on bytes, which corrects ⌊parity/2⌋ of them.

    It is an `InnerCode`, computed by reedsolo.

    Args:
        data: The bytes in a message.
        parity: The bytes that are added.

    Raises:
        InputError: Unless both are positive, and add up to at most 255.

    Examples:
        >>> import numpy as np
        >>> from pncsec import ReedSolomon
        >>> code = ReedSolomon(data=1, parity=2)
        >>> word = code.encode(np.array([1, 0, 1, 1, 0, 0, 0, 1])).copy()
        >>> word[:3] ^= 1
        >>> code.decode(word).tolist()
        [1, 0, 1, 1, 0, 0, 0, 1]
    """

    data: int = 48
    parity: int = 16

    def __post_init__(self) -> None:
        as_count(
            self.parity, "the parity bytes", 1, 255 - as_count(self.data, "the data bytes", 1, 254)
        )

    @property
    def message_bits(self) -> int:
        """8·data, the length of a message."""
        return 8 * self.data

    def encode(self, message: Bits) -> Bits:
        """The bits of `message`, and then those of its parity bytes."""
        return unpacked(_codec(self.parity).encode(np.packbits(message).tobytes()))

    def decode(self, received: Bits) -> Bits | None:
        """The message whose codeword is within ⌊parity/2⌋ bytes of `received`, or else None."""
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
        guesses = {
            "word_error_coded": code.decode(read[: len(word)]),
            "word_error_known_lengths": code.decode(told),
        }
        for name, guess in guesses.items():
            if guess is None or not np.array_equal(guess, message):
                counts[name] += 1
        if not np.array_equal(read[: len(message)], word[: len(message)]):
            counts["word_error_uncoded"] += 1
        if (table[heard] != table[sent])[:used].any():
            counts["word_slip_rate"] += 1
        symbols -= int(used)
    return counts
