"""A scheme and its relay in rational coordinates, which both kinds of certificate print.

A point is Σ x_j·b_j over a basis of square roots and roots of unity. A gain is then a linear map
of the coordinates, and a modulus is a list of periods.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import prod
from textwrap import wrap
from typing import NamedTuple

from exact.errors import InputError, LimitError, quoted
from exact.numbers.points.algebraic import from_terms, terms_of
from exact.numbers.points.lattice import Axis
from exact.numbers.points.monomials import IMAGINARY, ONE
from exact.numbers.points.vector import (
    Point,
    Rational,
    Scalar,
    Vector,
    components,
    point_text,
    real_parts,
)
from exact.secrecy.queues import bit_text
from exact.secrecy.relay import Relay
from exact.secrecy.results import Audit, Witness
from exact.secrecy.scheme import Row, Scheme

MAX_OUTCOMES = 1 << 16
MAX_ROWS = 1 << 12
MAX_DRAWS = 64
MAX_AXES = 256
MAX_COORDINATES = 1 << 20

Coordinates = tuple[Rational, ...]
Glimpse = tuple[Coordinates, tuple[tuple[Coordinates, str], ...]]
"""What Ray sees of one symbol: the sum, and each colluder's point and word."""


class Entry(NamedTuple):
    """A row. `given` is empty if it has none, and `remark` has what the numbers do not show."""

    point: Coordinates
    word: str
    weight: Fraction
    given: Coordinates
    remark: str


class Layout:
    """`gains[user][k]` lists the (coefficient, j) whose sum of coefficient·x_j is coordinate k."""

    def __init__(self, scheme: Scheme, relay: Relay, symbols: int) -> None:
        self.name, self.relay, self.symbols = scheme.name, relay, symbols
        users = list(scheme.users.values())
        if relay.tolerance is not None:
            raise InputError("a certificate is about exact sums, so it cannot go with --tolerance")
        limit(len(users) * symbols, MAX_DRAWS, "draws (users times symbols)")
        limit(max(map(len, users)), MAX_ROWS, "rows for one user")
        self.outcomes: int = prod(map(len, users)) ** symbols
        limit(self.outcomes, MAX_OUTCOMES, "choices of a row for each user and symbol")
        self.follower = None if scheme.follower is None else relay.users.index(scheme.follower)
        self.colluding = [relay.users.index(user) for user in relay.colluding]
        self._length = len(components(users[0][0].point))
        self.axes = _axes(_expanded(components(row.point)) for rows in users for row in rows)
        limit(len(self.axes), MAX_AXES, "coordinates for a point")
        self._spellings = [_spelling(rows) for rows in users]
        self.rows = [[self._entry(k, row) for row in rows] for k, rows in enumerate(users)]

        images = [[self._parts(self._unit(axis) * g) for axis in self.axes] for g in relay.gains]
        places = sorted({place for own in images for image in own for place, _ in image})
        modulus = relay.modulus
        periods = [_expanded([0] * place + [modulus]) for place in places] if modulus else []
        self.sum_axes = _axes([*(image for own in images for image in own), *periods])
        width = len(self.sum_axes) + len(self.axes) * len(self.colluding)
        limit(self.outcomes * symbols * width, MAX_COORDINATES, "coordinates over all outcomes")
        self.periods = [_along(period, self.sum_axes) for period in periods]
        self.gains = [
            [[(x[axis], j) for j, x in enumerate(own) if axis in x] for axis in self.sum_axes]
            for own in images
        ]

    def coordinates(self, point: Point) -> Coordinates:
        return _along(_expanded(components(point)), self.axes)

    def reduced(self, total: Coordinates) -> Coordinates:
        """A sum modulo the periods, as `reduce` in Rows.v takes it."""
        for period in self.periods:
            if times := next(y // m for y, m in zip(total, period, strict=True) if m):
                total = tuple(y - times * m for y, m in zip(total, period, strict=True))
        return total

    def word(self, user: int, text: str) -> str:
        return self._spellings[user].get(text, text)

    def witness_view(self, witness: Witness) -> list[Glimpse]:
        known = list(zip(self.colluding, witness.known, strict=True))
        return [
            (
                self.reduced(_along(self._parts(y), self.sum_axes)),
                tuple((self.coordinates(s.points[k]), self.word(u, s.words[k])) for u, s in known),
            )
            for k, y in enumerate(witness.y)
        ]

    def witness_secret(self, result: Audit) -> list[str]:
        """Each audited user's queue, or else each one's word for each symbol."""
        parts = zip(self.relay.senders(result.user), result.witness_words().values(), strict=True)
        words = [[self.word(user, text) for text in texts] for user, texts in parts]
        if result.reading == "stream":
            return ["".join(own) for own in words]
        return [word for own in words for word in own]

    def totals(self, user: int) -> tuple[Rational, Rational, Rational]:
        """Control totals of the weights, of the words with a 1 before them, and of the points."""
        rows = self.rows[user]
        words = sum(int("1" + row.word, 2) for row in rows)
        return sum(r.weight for r in rows), words, sum(sum(r.point + r.given) for r in rows)

    def caption(self, user: int) -> str:
        name, gain = self.relay.users[user], point_text(self.relay.gains[user])
        return f"User {user} is {name!r}, with the gain {gain}."

    def assumption(self) -> str:
        basis = sorted({monomial for _, monomial in self.axes + self.sum_axes})
        if set(basis) <= {ONE, IMAGINARY}:
            return "Nothing is assumed."
        named = ", ".join(str(from_terms({monomial: 1}, 1)) for monomial in basis)
        return f"One thing is assumed: the basis {named} is independent over the rationals."

    def preface(self, result: Audit) -> list[str]:
        """The lines of a certificate's opening comment."""
        verdict = "is perfectly secret" if result.secret else "leaks"
        told = ", ".join(map(repr, self.relay.colluding))
        modulus = self.relay.modulus
        parts = ("real part", "imaginary part") if modulus else ("",)
        sentences = [
            f"In {self.name!r}, {result.user!r} {verdict} under the {result.reading} reading, "
            f"over {self.symbols} symbol{'s' if self.symbols > 1 else ''}"
            + (f", with {told} colluding" if told else "")
            + (f", modulo {point_text(modulus)}" if modulus else "")
            + ".",
            f"A point's coordinates are the coefficients of {self._named(self.axes, [''])}.",
            f"Those of the sum are the coefficients of {self._named(self.sum_axes, parts)}.",
            "Rows of weight 0 are left out, and a message is numbered by a word of fixed length.",
            self.assumption(),
        ]
        return [line for text in sentences for line in wrap(text, 94, break_long_words=False)]

    def _named(self, axes: Sequence[Axis], parts: Sequence[str]) -> str:
        def name(place: int, term: Scalar) -> str:
            component, part = divmod(place, len(parts))
            where = [parts[part], f"component {component + 1}" if self._length > 1 else ""]
            return f"{term} ({', '.join(filter(None, where))})".removesuffix(" ()")

        return ", ".join(name(place, from_terms({monomial: 1}, 1)) for place, monomial in axes)

    def _entry(self, user: int, row: Row) -> Entry:
        points = {"point": row.point, "given": row.given}
        remarks = [
            f"{column} {point_text(point)}"
            for column, point in points.items()
            if point is not None and self.axes != [(0, ONE)]
        ]
        if row.message is not None:
            remarks.append(f"message {str(row.message)!r}")
        word = self.word(user, row.secret if row.message is None else str(row.message))
        given = () if row.given is None else self.coordinates(row.given)
        return Entry(self.coordinates(row.point), word, row.weight, given, ", ".join(remarks))

    def _unit(self, axis: Axis) -> Vector:
        return Vector(from_terms({axis[1]: int(k == axis[0])}, 1) for k in range(self._length))

    def _parts(self, total: Point) -> dict[Axis, Rational]:
        """A modulus acts on real and imaginary parts, so it needs them apart."""
        return _expanded(real_parts(total) if self.relay.modulus else components(total))


def limit(count: int, most: int, what: str) -> None:
    if count > most:
        raise LimitError(f"a certificate may have {most:,} {what}, and this needs {quoted(count)}")


def _expanded(parts: Sequence[Scalar]) -> dict[Axis, Rational]:
    return {
        (place, monomial): Fraction(c, denominator) if c % denominator else c // denominator
        for place, (terms, denominator) in enumerate(map(terms_of, parts))
        for monomial, c in terms
    }


def _axes(points: Iterable[Mapping[Axis, Rational]]) -> list[Axis]:
    return sorted({axis for point in points for axis in point}) or [(0, ONE)]


def _along(point: Mapping[Axis, Rational], axes: Sequence[Axis]) -> Coordinates:
    return tuple(point.get(axis, 0) for axis in axes)


def _spelling(rows: Sequence[Row]) -> dict[str, str]:
    labels = dict.fromkeys(str(row.message) for row in rows if row.message is not None)
    width = max((len(labels) - 1).bit_length(), 1)
    return {label: bit_text(index, width) for index, label in enumerate(labels)}
