"""Ray's posterior under the paper's encoders, in a few stretches of sums for each level.

The pairs behind one sum are a window of consecutive labels. Each whole run of 2^k labels of
level k holds every k-bit word once, and so says nothing. Only the runs that the window cuts
matter. Read the queue as a binary fraction, in units of 1/M_A: the posterior is then
proportional to a step function, with 2^k added on the words of each run that is cut.

While the window cuts the same runs, the heights stay put and the edges move linearly. The upper
half of the sums mirrors the lower, and the sums in between, which M_B > 4·M_A adds, are flat.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from exact.paper.sizes import log_size


class Edge(NamedTuple):
    """At the r-th sum of a stretch, the height changes by `jump` at `place + r·speed`."""

    place: int
    speed: int
    jump: int


class Step(NamedTuple):
    """Its start at the first of some sums, and its widths at the first and the last."""

    height: int
    start: int
    first_width: int
    last_width: int


class Stretch(NamedTuple):
    """`length` sums from the one numbered `first`. With their mirror image, there are `copies`."""

    first: int
    length: int
    height: int
    edges: tuple[Edge, ...]
    copies: int = 2

    def pieces(self) -> Iterator[tuple[int, int]]:
        """Ranges of r in which no two edges cross."""
        crossings = (
            (two.place - one.place) // (one.speed - two.speed) + 1
            for one, two in combinations(self.edges, 2)
            if one.speed != two.speed
        )
        return pairwise(sorted({0, self.length, *(r for r in crossings if 0 < r < self.length)}))

    def steps(self, start: int, stop: int, ma: int) -> Iterator[Step]:
        """The steps from left to right, over all or part of one piece."""
        edges = [(at + start * by, at + (stop - 1) * by, jump) for at, by, jump in self.edges]
        height, early, late = self.height, 0, 0
        for next_early, next_late, jump in [*sorted(edges), (ma, ma, 0)]:
            if (next_early, next_late) != (early, late):
                yield Step(height, early, next_early - early, next_late - late)
            height, early, late = height + jump, next_early, next_late


def growing(encoder: str, ma: int) -> Iterator[Stretch]:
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
            yield Stretch(start, length, start + width, (Edge(word, word, -width),))
        start += width


def sliding(encoder: str, ma: int, mb: int) -> Iterator[Stretch]:
    """The sums with M_A pairs, where the window leaves level k and enters a run at the top."""
    half, narrow = ma // 2, mb == 2 * ma
    for k in range(0 if encoder == "alice" else log_size(ma)):
        width = 1 << k
        first, base = ma - 1 + width - (encoder == "coop"), ma - 2 * width
        leaving = Edge(0, ma >> k, width)
        if not narrow or (encoder, k) == ("coop", 0):
            yield Stretch(first, width, base + ma, (leaving, Edge(width, 1, -ma)))
        elif encoder == "bob":
            if width < half:
                yield Stretch(first, width, base + half, (leaving, Edge(2 * width, 2, -half)))
        else:
            # The top level has only two points, so it is short even inside the window.
            top = Edge(width - 2, 1, ma), Edge(width, 1, -ma)
            edges = leaving, Edge(2 * width - 4, 2, -half), *top
            yield Stretch(first, width if width < half else 1, base + half, edges)
            if width == half:
                moved = tuple(Edge(at + by, by, jump) for at, by, jump in edges)
                yield Stretch(first + 1, 1, base + half, moved, copies=1)
