"""Sums that nearly coincide, as rounded points leave them, in the distance maxᵢ |yᵢ − y′ᵢ|.

`close_sums` looks for two such sums, and `clusters` merges them. Both split the sums at the wide
gaps of each real part, and then sweep along the first with a bounding box for each cluster.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import gcd, isqrt, prod
from typing import Any

from exact.errors import InputError, LimitError, quoted
from exact.numbers.factoring import common_denominator, whole_multiples
from exact.numbers.points.vector import (
    Point,
    Rational,
    RealScalar,
    point_order,
    point_text,
    real_parts,
)
from exact.secrecy.relay import Relay, as_distance
from exact.secrecy.scheme import Scheme

CLEARANCE = 10
"""Sums that are not merged must be more than this many tolerances apart."""
MAX_SUMS = 1 << 18
_SAMPLES = (1 << 8, 1 << 13, MAX_SUMS)

_Axes = list[list[Any]]
"""For each real part, its value in every sum."""


def clusters(sums: Sequence[Point], tolerance: Fraction, modulus: RealScalar | None) -> list[int]:
    """For each of these distinct sums, the place of the first one that it is merged with.

    >>> clusters([0, Fraction(1, 1000), 5], Fraction(1, 100), None)
    [0, 0, 2]
    """
    axes, width, room = _unrolled(sums, tolerance, modulus)
    if room is not None and room <= CLEARANCE * width:
        raise _unclear("the sums leave no wide gap within the modulus")
    leaders = list(range(len(sums)))
    for place, boxes in _meetings(axes, CLEARANCE * width):
        for box in boxes:
            if box is not boxes[0] or box.width() > width:
                other = max(box.members, key=lambda m: max(abs(a[m] - a[place]) for a in axes))
                one, two = (quoted(point_text(sums[index])) for index in sorted((other, place)))
                raise _unclear(f"the sums {one} and {two} are neither close nor far")
        leaders[place] = boxes[0].members[0]
    first: dict[int, int] = {}
    return [first.setdefault(leader, place) for place, leader in enumerate(leaders)]


def close_pair(
    sums: Sequence[Point], distance: Fraction, modulus: RealScalar | None
) -> tuple[Point, Point] | None:
    """Two of these distinct sums that are at most `distance` apart."""
    axes, width, _ = _unrolled(sums, distance, modulus)
    for place, boxes in _meetings(axes, width):
        return sums[boxes[0].members[0]], sums[place]
    return None


def _unclear(reason: str) -> InputError:
    return InputError(
        f"the clusters of sums are not clearly apart: {reason}. Sums must be within the "
        f"tolerance or over {CLEARANCE} times as far apart; try another tolerance, or exact points"
    )


def _unrolled(
    sums: Sequence[Point], width: Fraction, modulus: RealScalar | None
) -> tuple[_Axes, Any, Any]:
    """The axes and the width in one unit. A modulus makes each axis a circle.

    Each circle is cut in its widest gap, and the last value is the narrowest of those gaps.
    """
    parts = zip(*map(real_parts, sums), strict=True)
    axes: _Axes = [[width, modulus or 0], *(list(axis) for axis in parts if len(set(axis)) > 1)]
    if all(isinstance(value, Rational) for axis in axes for value in axis):
        denominators = {value.denominator for axis in axes for value in axis}
        scale = common_denominator(Fraction(1, d) for d in denominators)
        axes = [[v.numerator * (scale // v.denominator) for v in axis] for axis in axes]
    unit, period = axes.pop(0)
    gaps = []
    for axis in axes if period else ():
        ordered = sorted(set(axis))
        gap, cut = max((b - a, b) for a, b in pairwise([ordered[-1] - period, *ordered]))
        axis[:] = [value + period if value < cut else value for value in axis]
        gaps.append(gap)
    return axes, unit, min(gaps, default=None)


class _Box:
    """Some sums, and the least box around them."""

    def __init__(self, place: int, position: list[Any]) -> None:
        self.members, self.low, self.high = [place], position, position

    def add(self, place: int, position: list[Any]) -> None:
        self.members.append(place)
        self.low = list(map(min, self.low, position))
        self.high = list(map(max, self.high, position))

    def reaches(self, position: list[Any], gap: Any) -> bool:
        sides = zip(self.low, position, self.high, strict=True)
        return all(low - gap <= value <= high + gap for low, value, high in sides)

    def width(self) -> Any:
        return max(high - low for low, high in zip(self.low, self.high, strict=True))


def _meetings(axes: _Axes, gap: Any) -> Iterator[tuple[int, list[_Box]]]:
    """Each sum that comes within `gap` of boxes of earlier ones. It has joined the first box."""
    for group in _groups(axes, gap):
        active: list[_Box] = []
        for place in sorted(group, key=axes[0].__getitem__):
            position = [axis[place] for axis in axes]
            active = [box for box in active if box.high[0] + gap >= position[0]]
            if near := [box for box in active if box.reaches(position, gap)]:
                near[0].add(place, position)
                yield place, near
            else:
                active.append(_Box(place, position))


def _groups(axes: _Axes, gap: Any) -> list[list[int]]:
    """Split the sums wherever one axis has a wider gap, so that few are compared in pairs."""
    groups = [list(range(len(axes[0])))] if axes else []
    for axis in axes:
        finer = []
        for group in groups:
            group.sort(key=axis.__getitem__)
            cuts = [k for k, (a, b) in enumerate(pairwise(group), 1) if axis[b] - axis[a] > gap]
            finer += [group[a:b] for a, b in pairwise([0, *cuts, len(group)]) if b - a > 1]
        groups = finer
    return groups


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
            rows = scheme.users[scheme.follower]
            pairs: list[Any] = [(row.point, row.given) for row in rows[:most]]
            if scheme.follower != relay.users[0]:
                pairs = [pair[::-1] for pair in pairs]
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
