"""Queues of bits that feed an encoder."""

import secrets
from collections.abc import Callable

from exact.errors import InputError, quoted


class QueueEmptyError(InputError):
    """A symbol needed a bit from a queue that had none left, and no filler."""


def as_bits(text: object, what: str = "bits") -> str:
    if not isinstance(text, str) or text.count("0") + text.count("1") < len(text):
        raise InputError(f"{what} must be text made of 0 and 1, not {quoted(text)}")
    return text


def bit_text(value: int, width: int) -> str:
    """
    >>> bit_text(5, 4), bit_text(0, 0)
    ('0101', '')
    """
    return format(value, f"0{width}b") if width else ""


def fair_bit() -> int:
    """A filler bit from the operating system's generator."""
    return secrets.randbits(1)


class BitQueue:
    """Bits in the order in which they are sent.

    When the bits run out, the queue goes on with `filler`, and counts how many it
    added. With no filler it raises `QueueEmptyError`, and gives out nothing.

    >>> queue = BitQueue("101", filler=lambda: 0)
    >>> queue.take(2), queue.take(2), queue.filled
    ('10', '10', 1)
    """

    def __init__(self, bits: str = "", filler: Callable[[], int] | None = None) -> None:
        self._bits = as_bits(bits, "a queue")
        self._filler = filler
        self._position = 0
        self._given = len(bits)

    def peek(self, count: int) -> str:
        """The next bits, left in the queue."""
        if count < 0:
            raise InputError(f"cannot take {count} bits")
        missing = self._position + count - len(self._bits)
        if missing > 0:
            if self._filler is None:
                raise QueueEmptyError(
                    f"a queue ran out after {self._given} bits; give it more bits or a filler"
                )
            self._bits += as_bits("".join(str(self._filler()) for _ in range(missing)), "filler")
        return self._bits[self._position : self._position + count]

    def take(self, count: int) -> str:
        bits = self.peek(count)
        self._position += count
        return bits

    @property
    def filled(self) -> int:
        """How many of the bits taken were filler."""
        return max(self._position - self._given, 0)

    def __len__(self) -> int:
        """How many of the given bits are left."""
        return max(self._given - self._position, 0)
