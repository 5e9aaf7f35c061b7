"""Ray's posterior under the paper's encoders: piecewise constant, with moving breakpoints.

Read the first m_A bits of the queue as a word x < M_A. At the sum y, P(x | y) is proportional to
the height h(y, x) = M_A·M_B·P(y | x). The fibre of y is a window of consecutive labels. A whole
run of 2^k labels of level k holds every k-bit word once, and adds 2^k to every height. A run
that the window cuts adds 2^k on an interval of words only.

While the window cuts the same runs, the heights stay put and the breakpoints move linearly. The
upper half of the sums mirrors the lower, and at the sums in between the posterior is the prior.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from exact.paper.sizes import log_size


class Breakpoint(NamedTuple):
    """At the r-th sum of a range, the height changes by `jump` at the word `place + r·speed`."""

    place: int
    speed: int
    jump: int


class Piece(NamedTuple):
    """Words of one height: their start at the first sum, and their number at the first and last."""

    height: int
    start: int
    first_width: int
    last_width: int


class SumRange(NamedTuple):
    """`length` sums from the one numbered `first`, with `height` before the first breakpoint.

    With their mirror image, there are `copies` of them.
    """

    first: int
    length: int
    height: int
    breakpoints: tuple[Breakpoint, ...]
    copies: int = 2

    def between_crossings(self) -> Iterator[tuple[int, int]]:
        """Intervals of r in which no two breakpoints cross."""
        crossings = (
            (two.place - one.place) // (one.speed - two.speed) + 1
            for one, two in combinations(self.breakpoints, 2)
            if one.speed != two.speed
        )
        return pairwise(sorted({0, self.length, *(r for r in crossings if 0 < r < self.length)}))

    def pieces(self, start: int, stop: int, ma: int) -> Iterator[Piece]:
        """The pieces from left to right, for start <= r < stop, where no breakpoints cross."""
        ends = [(at + start * by, at + (stop - 1) * by, jump) for at, by, jump in self.breakpoints]
        height, early, late = self.height, 0, 0
        for next_early, next_late, jump in [*sorted(ends), (ma, ma, 0)]:
            if (next_early, next_late) != (early, late):
                yield Piece(height, early, next_early - early, next_late - late)
            height, early, late = height + jump, next_early, next_late


def growing(encoder: str, ma: int) -> Iterator[SumRange]:
    """The sums with 1 to M_A - 1 pairs, where the window cuts one run."""
    widths = [1 << k for k in range(log_size(ma))]
    if encoder == "alice":
        widths = [1, *widths[:-1], *widths[-2::-1]]
    elif encoder == "bob":
        widths = [1, *widths]
    start = 0
    for width in widths:
        if length := min(width, ma - 1 - start):
            word = ma >> log_size(width)
            yield SumRange(start, length, start + width, (Breakpoint(word, word, -width),))
        start += width


def sliding(encoder: str, ma: int, mb: int) -> Iterator[SumRange]:
    """The sums with M_A pairs, where the window leaves level k and enters a run at the top."""
    half, narrow = ma // 2, mb == 2 * ma
    for k in range(0 if encoder == "alice" else log_size(ma)):
        width = 1 << k
        first, base = ma - 1 + width - (encoder == "coop"), ma - 2 * width
        leaving = Breakpoint(0, ma >> k, width)
        if not narrow or (encoder, k) == ("coop", 0):
            yield SumRange(first, width, base + ma, (leaving, Breakpoint(width, 1, -ma)))
        elif encoder == "bob":
            if width < half:
                entering = Breakpoint(2 * width, 2, -half)
                yield SumRange(first, width, base + half, (leaving, entering))
        else:
            # The top level has only two points, so it is short even inside the window.
            top = Breakpoint(width - 2, 1, ma), Breakpoint(width, 1, -ma)
            breakpoints = leaving, Breakpoint(2 * width - 4, 2, -half), *top
            yield SumRange(first, width if width < half else 1, base + half, breakpoints)
            if width == half:
                moved = tuple(Breakpoint(at + by, by, jump) for at, by, jump in breakpoints)
                yield SumRange(first + 1, 1, base + half, moved, copies=1)
