"""Which constellation sizes are allowed where."""

import numbers
from collections.abc import Iterator
from contextlib import suppress

from exact.errors import InputError, LimitError, quoted
from exact.numbers.factoring import is_power_of_two
from exact.secrecy.constellation import Constellation
from exact.secrecy.superposition import Superposition

MAX_LOG_SIZE = 4096

Signal = int | Constellation
"""A constellation, or the size of a PAM, which may be far too large to list."""


def as_size(value: object, name: str = "a size") -> int:
    allowed = f"{name} must be a whole number from 2 to 2^{MAX_LOG_SIZE}, not {quoted(value)}"
    if not isinstance(value, numbers.Integral) or int(value) < 2:
        raise InputError(allowed)
    if int(value) > 1 << MAX_LOG_SIZE:
        raise LimitError(allowed)
    return int(value)


def size_text(size: int) -> str:
    """
    >>> size_text(1024), size_text(2**40)
    ('1024', '2^40')
    """
    return f"2^{log_size(size)}" if size > 1 << 16 and is_power_of_two(size) else str(size)


def log_size(size: int) -> int:
    """m = log2 M, the number of bits in a label."""
    return size.bit_length() - 1


def fits_paper(ma: int, mb: int) -> bool:
    return is_power_of_two(ma) and is_power_of_two(mb) and mb >= 2 * ma


def binary_sizes(ma: object, mb: object) -> tuple[int, int]:
    """Both sizes, once it is known that they are powers of two."""
    sizes = as_size(ma, "M_A"), as_size(mb, "M_B")
    for name, size in zip(("M_A", "M_B"), sizes, strict=True):
        if not is_power_of_two(size):
            raise InputError(f"{name} must be a power of two (2, 4, 8, ...), not {quoted(size)}")
    return sizes


def sizes_of(alice: Signal, bob: Signal) -> tuple[int, int, Superposition | None]:
    """M_A, M_B and the two constellations. Two PAMs need no list of points, and give None."""
    ma, mb = (
        as_size(len(signal) if isinstance(signal, Constellation) else signal, name)
        for signal, name in ((alice, "M_A"), (bob, "M_B"))
    )
    if is_pam(alice) and is_pam(bob):
        return ma, mb, None
    listed = (s if isinstance(s, Constellation) else Constellation.pam(s) for s in (alice, bob))
    return ma, mb, Superposition(*listed)


def is_pam(signal: Signal) -> bool:
    return not isinstance(signal, Constellation) or signal == Constellation.pam(len(signal))


def signal_name(signal: Signal) -> str:
    """
    >>> [signal_name(s) for s in (4, Constellation.psk(8), Constellation([0, 1, 3, 4]))]
    ['4-PAM', '8-PSK', '4 points']
    """
    if not isinstance(signal, Constellation):
        return f"{size_text(int(signal))}-PAM"
    # PSK is slow to build, and always has the point 1.
    for kind in ("pam", "qam", "psk") if 1 in signal.points else ("pam", "qam"):
        with suppress(InputError):
            if signal == getattr(Constellation, kind)(len(signal)):
                return f"{len(signal)}-{kind.upper()}"
    return f"{len(signal)} points"


def paper_sizes(ma: object, mb: object) -> tuple[int, int]:
    """Both sizes, once it is known that the paper's encoders exist for them."""
    alice, bob = binary_sizes(ma, mb)
    if bob < 2 * alice:
        raise InputError(
            f"the paper's encoders need M_B >= 2*M_A; with M_A = {size_text(alice)}, "
            f"M_B must be at least {size_text(2 * alice)}, not {size_text(bob)}"
        )
    return alice, bob


def ascending_sizes(max_mb: int) -> Iterator[tuple[int, int]]:
    """The paper's pairs of sizes, smallest first: by M_B, then by M_A.

    >>> list(ascending_sizes(8))
    [(2, 4), (2, 8), (4, 8)]
    """
    for log_mb in range(2, log_size(max_mb) + 1):
        for log_ma in range(1, log_mb):
            yield 1 << log_ma, 1 << log_mb
