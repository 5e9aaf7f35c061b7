"""Whether a scheme has sums that rounding of its points may have split."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import gcd, isqrt, prod
from typing import Any

from exact.errors import LimitError
from exact.numbers.factoring import whole_multiples
from exact.numbers.points.vector import Point, Rational, point_order, real_parts
from exact.secrecy.nearby import close_pair
from exact.secrecy.relay import Relay, as_distance
from exact.secrecy.scheme import Scheme

MAX_SUMS = 1 << 18
_SAMPLES = (1 << 8, 1 << 13, MAX_SUMS)


def close_sums(scheme: Scheme, distance: object, **options: Any) -> tuple[Point, Point] | None:
    """Two distinct sums that differ by at most `distance` in every real part, if there are any.

    `options` are the gains and modulus of `audit`. If there are too many sums to go through,
    and none of those tried are close, this raises `LimitError`.

    >>> from pncsec import Row, Scheme
    >>> thirds = [Row(0), Row("0.333"), Row("0.667")]
    >>> print(*close_sums(Scheme(thirds, thirds), "0.002"))
    333/500 667/1000
    """
    relay, width = Relay.of(tuple(scheme.users), **options), as_distance(distance, "the distance")
    points = (dict.fromkeys(row.point for row in rows) for rows in scheme.users.values())
    arrivals = [list(dict.fromkeys(relay.arrivals(k, own))) for k, own in enumerate(points)]
    if _on_a_coarse_grid(arrivals, relay, width):
        return None
    for sums, complete in _samples(scheme, arrivals, relay):
        if (found := close_pair(sums, width, relay.modulus)) or complete:
            return found
    raise LimitError(f"close sums are sought among {MAX_SUMS:,}, and this scheme may have more")


def _samples(
    scheme: Scheme, arrivals: Sequence[Sequence[Point]], relay: Relay
) -> Iterator[tuple[list[Point], bool]]:
    """Ever more of the distinct sums, and whether those are all. A few usually settle it."""
    arrivals = [sorted(own, key=point_order) for own in arrivals]
    for most in _SAMPLES:
        if scheme.follower is None:
            sums, complete = _some_sums(arrivals, relay, most), prod(map(len, arrivals)) <= most
        else:
            rows, step = scheme.users[scheme.follower], 1 - 2 * relay.users.index(scheme.follower)
            pairs: Iterator[Any] = ((row.point, row.given)[::step] for row in rows[:most])
            sums, complete = list(dict.fromkeys(map(relay.receive, pairs))), len(rows) <= most
        yield sums, complete


def _on_a_coarse_grid(arrivals: Sequence[Sequence[Point]], relay: Relay, width: Fraction) -> bool:
    """Whether sums differ, in each real part, by multiples of a step that exceeds the width."""
    users = [zip(*map(real_parts, own), strict=True) for own in arrivals]
    for part in zip(*users, strict=True):
        steps: list[Any] = [relay.modulus or 0, *(x - own[0] for own in part for x in set(own))]
        if not all(isinstance(step, Rational) for step in steps):
            return False
        numerators, scale = whole_multiples(steps)
        if 0 < Fraction(gcd(*numerators), scale) <= width:
            return False
    return True


def _some_sums(arrivals: Sequence[Sequence[Point]], relay: Relay, most: int) -> list[Point]:
    """All sums if they are few, and otherwise those of the least points of the first users."""
    each = most if prod(map(len, arrivals)) <= most else isqrt(most)
    sums = list(arrivals[0][:each])
    for own in arrivals[1:]:
        chosen = own[: min(each, most // len(sums))]
        sums = list(dict.fromkeys(total + point for total in sums for point in chosen))
    return list(dict.fromkeys(map(relay.reduced, sums)))
