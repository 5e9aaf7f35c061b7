"""First-in, first-out queues of bits, from which an encoder takes its secret words."""

import secrets
from collections.abc import Callable

from exact.errors import InputError, quoted


class QueueEmptyError(InputError):
    """A `BitQueue` with no filler was asked for more bits than it has left.

    Examples:
        >>> from pncsec import BitQueue, QueueEmptyError
        >>> try:
        ...     BitQueue("1").take(2)
        ... except QueueEmptyError as error:
        ...     print(error)
        a queue ran out after 1 bits; give it more bits or a filler
    """


def as_bits(text: object, what: str = "bits") -> str:
    if not isinstance(text, str) or text.count("0") + text.count("1") < len(text):
        raise InputError(f"{what} must be text made of 0 and 1, not {quoted(text)}")
    return text


def bit_text(value: int, width: int) -> str:
    """A number as `width` bits, the highest first.

    >>> bit_text(5, 4), bit_text(0, 0)
    ('0101', '')
    """
    return format(value, f"0{width}b") if width else ""


def fair_bit() -> int:
    """0 or 1 with probability 1/2 each, from the operating system's secure generator.

    Examples:
        >>> from pncsec import BitQueue, fair_bit
        >>> len(BitQueue(filler=fair_bit).take(8))
        8
    """
    return secrets.randbits(1)


class BitQueue:
    """Bits in the order in which they are sent. Its `len` counts the given bits that are left.

    Args:
        bits: Text made of `0` and `1`.
        filler: Gives one more bit whenever those have run out, as `fair_bit` does.

    Raises:
        InputError: `bits` is not such text.

    Examples:
        >>> from pncsec import BitQueue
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
        """The next bits, which stay in the queue.

        Args:
            count: How many bits.

        Raises:
            QueueEmptyError: Too few are left, and there is no filler.

        Examples:
            >>> from pncsec import BitQueue
            >>> queue = BitQueue("101")
            >>> queue.peek(2), len(queue)
            ('10', 3)
        """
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
        """The next bits, which leave the queue.

        Args:
            count: How many bits.

        Raises:
            QueueEmptyError: Too few are left, and there is no filler. None is taken then.

        Examples:
            >>> from pncsec import BitQueue
            >>> queue = BitQueue("101")
            >>> queue.take(2), len(queue)
            ('10', 1)
        """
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
