"""The one scheme type: a table of the ways in which each user can send."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import gcd

from exact.errors import InputError, quoted
from exact.numbers.factoring import common_denominator, whole_multiples
from exact.numbers.literals import as_point, as_rational
from exact.numbers.points import Point, point_text
from exact.secrecy.outcomes import Block, Outcomes, check_outcomes, repeated
from exact.secrecy.queues import as_bits

MAX_WORD_BITS = 1_024


@dataclass(frozen=True, init=False)
class Row:
    """One way to send: a point, the secret bits on it, and a relative probability.

    With `given`, the row applies only when the partner sends that point, and its weight
    is relative to the other rows for that point.
    """

    point: Point
    secret: str
    weight: Fraction
    given: Point | None

    def __init__(
        self, point: object, secret: str = "", weight: object = Fraction(1), given: object = None
    ) -> None:
        if len(as_bits(secret, "a secret word")) > MAX_WORD_BITS:
            raise InputError(
                f"a secret word has {len(secret):,} bits; the limit is {MAX_WORD_BITS:,}"
            )
        exact_weight = as_rational(weight)
        if exact_weight.numerator < 0:
            raise InputError(f"the weight {quoted(weight)} is negative")
        object.__setattr__(self, "point", as_point(point))
        object.__setattr__(self, "secret", secret)
        object.__setattr__(self, "weight", exact_weight)
        object.__setattr__(self, "given", None if given is None else as_point(given))


@dataclass(frozen=True, init=False)
class Scheme:
    """Both users' rows. The rows of at most one user may depend on the partner's point.

    >>> pad = [Row(0, "0"), Row(1, "1")]
    >>> len(Scheme(alice=pad, bob=pad).outcomes())
    4
    """

    alice: tuple[Row, ...] = field(repr=False)
    bob: tuple[Row, ...] = field(repr=False)
    name: str = field(compare=False)

    def __init__(self, alice: Iterable[Row], bob: Iterable[Row], name: str = "scheme") -> None:
        object.__setattr__(self, "alice", _possible(alice, "alice"))
        object.__setattr__(self, "bob", _possible(bob, "bob"))
        object.__setattr__(self, "name", name)
        if _follows(self.alice) and _follows(self.bob):
            raise InputError("only one user's rows may have a given point, but both users' do")
        _check_given(self.alice, self.bob, "alice", "bob")
        _check_given(self.bob, self.alice, "bob", "alice")

    def outcomes(self, symbols: int = 1) -> Outcomes:
        """The joint law of everything that is sent in a block of independent symbols."""
        swapped = _follows(self.bob)
        follower, leader = (self.bob, self.alice) if swapped else (self.alice, self.bob)
        choices = _choices(follower, {row.point for row in leader})
        check_outcomes(sum(len(choices[row.point]) for row in leader))
        law: Counter[Block] = Counter()
        for lead, lead_weight in _whole_weights(leader):
            point, word = (lead.point,), (lead.secret,)
            for row, weight in choices[lead.point]:
                if swapped:
                    law[Block(point, (row.point,), word, (row.secret,))] += weight * lead_weight
                else:
                    law[Block((row.point,), point, (row.secret,), word)] += weight * lead_weight
        return repeated(law, symbols)


def _possible(rows: Iterable[Row], user: str) -> tuple[Row, ...]:
    listed = tuple(rows)
    for row in listed:
        if not isinstance(row, Row):
            raise InputError(f"{user}'s rows must be Row objects, not {quoted(row)}")
    possible = tuple(row for row in listed if row.weight)
    if not possible:
        raise InputError(f"{user} has no row of positive weight; each user must send some point")
    return possible


def _follows(rows: Sequence[Row]) -> bool:
    return any(row.given is not None for row in rows)


def _check_given(rows: Sequence[Row], partner_rows: Sequence[Row], user: str, partner: str) -> None:
    if not _follows(rows):
        return
    partner_points, covered = {row.point for row in partner_rows}, {row.given for row in rows}
    for row in rows:
        where = f"{user}'s row for the point {quoted(point_text(row.point))}"
        if row.given is None:
            raise InputError(f"{where} has no given point, but other rows of {user} have one")
        if row.given not in partner_points:
            given = quoted(point_text(row.given))
            raise InputError(f"{where} is given {given}, which {partner} never sends")
    for row in partner_rows:
        if row.point not in covered:
            raise InputError(
                f"{user} has no row given {partner}'s point {quoted(point_text(row.point))}"
            )


def _whole_weights(rows: Sequence[Row]) -> list[tuple[Row, int]]:
    weights, _ = whole_multiples([row.weight for row in rows])
    shared = gcd(*weights)
    return [(row, weight // shared) for row, weight in zip(rows, weights, strict=True)]


def _choices(rows: Sequence[Row], partner: set[Point]) -> dict[Point, list[tuple[Row, int]]]:
    """For each of the partner's points, the rows that apply, with weights of one common total."""
    if not _follows(rows):
        return dict.fromkeys(partner, _whole_weights(rows))
    groups: defaultdict[Point, list[Row]] = defaultdict(list)
    for row in rows:
        assert row.given is not None
        groups[row.given].append(row)
    weighted = {point: _whole_weights(group) for point, group in groups.items()}
    totals = {point: sum(weight for _, weight in group) for point, group in weighted.items()}
    common = common_denominator(Fraction(1, total) for total in totals.values())
    return {
        point: [(row, weight * (common // totals[point])) for row, weight in group]
        for point, group in weighted.items()
    }
