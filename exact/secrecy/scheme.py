"""A scheme: each user's joint pmf p(x, s) of a point and a secret, as a table of rows."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from math import gcd, prod

from exact.errors import InputError, quoted
from exact.information.convolution import summed_by_key
from exact.numbers.factoring import common_denominator, whole_multiples
from exact.numbers.literals import as_point, as_rational
from exact.numbers.points.vector import Point, common_length, point_text
from exact.secrecy.joint_pmf.outcomes import (
    PAIR,
    AnyBlock,
    Auditable,
    Outcomes,
    block_of,
    check_outcomes,
    repeated,
)
from exact.secrecy.queues import as_bits

MAX_WORD_BITS = 1_024


@dataclass(frozen=True, init=False)
class Row:
    """One entry of a user's pmf: P(point, secret) = weight / Σ weights.

    Args:
        point: An exact number, text such as `"1/2"` or `"sqrt(2)"`, or a tuple for a vector.
        secret: The secret word on this point, as up to 1,024 characters `0` and `1`.
        weight: A relative probability, 0 or more.
        given: The row applies only when the partner sends this point. Its weight is then
            relative to the other rows for that point.
        message: In place of `secret`, a label from any alphabet.

    Raises:
        InputError: A value is not of its kind, or there is both a secret and a message.

    Examples:
        >>> from pncsec import Row
        >>> row = Row(-3, "01", weight="0.25")
        >>> row.point, row.secret, row.weight
        (-3, '01', Fraction(1, 4))
    """

    point: Point
    secret: str
    weight: Fraction
    given: Point | None
    message: Hashable = None

    def __init__(
        self,
        point: object,
        secret: str = "",
        weight: object = Fraction(1),
        given: object = None,
        message: Hashable = None,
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
        if message is not None:
            if secret:
                raise InputError("a row has secret bits or a message, but not both")
            object.__setattr__(self, "message", _as_label(message))


def _as_label(message: Hashable) -> Hashable:
    try:
        hash(message)
        if message == message:
            return message
    except TypeError:
        pass
    raise InputError(f"a message must be a label, such as text or an int, not {quoted(message)}")


@dataclass(frozen=True, init=False)
class Scheme:
    """Each user's pmf of a point and a secret. Every symbol is a new draw from it.

    The users are independent, unless one of two has rows that are `given` the partner's point.
    Rows of weight 0 are dropped. `Scheme.of` takes any number of users.

    Args:
        alice: Alice's rows.
        bob: Bob's rows.
        name: What reports call the scheme. Equality ignores it.

    Raises:
        InputError: A user has no row of positive weight, the points cannot be added, or the
            `given` points are not exactly those of the partner.

    Examples:
        >>> from pncsec import Row, Scheme, audit
        >>> pad = [Row(0, "0"), Row(1, "1")]
        >>> audit(Scheme(alice=pad, bob=pad), "alice", modulus=2).secret
        True
    """

    alice: tuple[Row, ...] = field(repr=False)
    bob: tuple[Row, ...] = field(repr=False)
    name: str = field(compare=False)

    def __init__(self, alice: Iterable[Row], bob: Iterable[Row], name: str = "scheme") -> None:
        vars(self).update(_checked({"alice": alice, "bob": bob}), name=name)

    @staticmethod
    def of(users: Mapping[str, Iterable[Row]], name: str = "scheme") -> Scheme:
        """A scheme for any number of users.

        Args:
            users: Each user's rows, under any name but `"joint"`.
            name: What reports call the scheme.

        Returns:
            The scheme, whose rows are checked as the constructor checks them.

        Examples:
            >>> from pncsec import Row, Scheme
            >>> pad = [Row(0, "0"), Row(1, "1")]
            >>> list(Scheme.of({"ann": pad, "ben": pad, "cy": pad}).users)
            ['ann', 'ben', 'cy']
        """
        if not isinstance(users, Mapping) or not users:
            raise InputError("a scheme needs a mapping from each user's name to that user's rows")
        if users.keys() == set(PAIR):
            return Scheme(users["alice"], users["bob"], name)
        return _NamedScheme(users, name)

    @property
    def users(self) -> Mapping[str, tuple[Row, ...]]:
        """Each user's rows, by name."""
        return {"alice": self.alice, "bob": self.bob}

    @property
    def follower(self) -> str | None:
        """The user whose rows depend on the partner's point, if there is one."""
        return next((user for user, rows in self.users.items() if rows[0].given is not None), None)

    def outcomes(self, symbols: int = 1) -> Outcomes:
        """The joint pmf of all that is sent in a block of i.i.d. symbols.

        Args:
            symbols: The length of the block.

        Returns:
            A whole weight for each block that can occur. A block has `points` and `words`.

        Raises:
            LimitError: There are more than 2^20 blocks.

        Examples:
            >>> from pncsec import Row, Scheme
            >>> list(Scheme([Row(0, "0"), Row(1, "1", 3)], [Row(0)]).outcomes(2).values())
            [1, 3, 3, 9]
        """
        check_outcomes(count_blocks(self))
        return repeated(dict(each_block(self)), symbols)


class _NamedScheme(Scheme):
    """Users other than just Alice and Bob. It has its own constructor, so none is ever dropped."""

    _users: dict[str, tuple[Row, ...]]

    def __init__(self, users: Mapping[str, Iterable[Row]], name: str) -> None:
        rows = _checked(users)
        vars(self).update({user: rows.get(user, ()) for user in PAIR}, _users=rows, name=name)

    @property
    def users(self) -> Mapping[str, tuple[Row, ...]]:
        return dict(self._users)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scheme) and self.users == other.users

    def __hash__(self) -> int:
        return hash(frozenset(self._users.items()))

    def __repr__(self) -> str:
        return f"Scheme(name={self.name!r})"


def users_of(scheme: Auditable) -> tuple[str, ...]:
    """A `Scheme` names its users. Any other scheme is Alice's and Bob's."""
    return tuple(scheme.users) if isinstance(scheme, Scheme) else PAIR


def count_blocks(scheme: Scheme) -> int:
    """The number of outcomes of one symbol: choices of a row for each user."""
    users, follower = dict(scheme.users), scheme.follower
    if follower is None:
        return prod(map(len, users.values()))
    choices = Counter(row.given for row in users.pop(follower))
    return sum(choices[row.point] for rows in users.values() for row in rows)


def each_block(scheme: Scheme) -> Iterator[tuple[AnyBlock, int]]:
    """Each block of one symbol. The first user varies fastest, unless another follows."""
    users, follower = tuple(scheme.users), scheme.follower
    if follower is None:
        pmfs = [pmf_of_rows(rows).items() for rows in scheme.users.values()]
        for chosen in product(*reversed(pmfs)):
            sent, weights = zip(*reversed(chosen), strict=True)
            points, words = zip(*(((x,), (word,)) for x, word in sent), strict=True)
            yield block_of(users, points, words), prod(weights)
        return
    (leader,), choices = set(users) - {follower}, _choices(scheme.users[follower])
    for lead, lead_weight in pmf_of_rows(scheme.users[leader]).items():
        for own, weight in choices[lead[0]].items():
            (x, v), (y, w) = (own, lead) if follower == users[0] else (lead, own)
            yield block_of(users, ((x,), (y,)), ((v,), (w,))), weight * lead_weight


def pmf_of_rows(rows: Sequence[Row]) -> dict[tuple[Point, str], int]:
    """p(point, word) as whole weights, in the rows' order. A message counts as its text."""
    points, words, weights = as_columns(rows)
    return dict(zip(zip(points, words, strict=True), weights, strict=True))


def as_columns(rows: Sequence[Row]) -> tuple[list[Point], list[str], list[int]]:
    """The points, words and weights of `pmf_of_rows`. Long lists are quicker without tuples."""
    fractions = [row.weight for row in rows]
    if all(weight.denominator == 1 for weight in fractions):
        weights = [weight.numerator for weight in fractions]
    else:
        weights = whole_multiples(fractions)[0]
    if (shared := gcd(*weights)) > 1:
        weights = [weight // shared for weight in weights]
    points = [row.point for row in rows]
    words = [row.secret if row.message is None else str(row.message) for row in rows]
    if len(set(points)) == len(points):
        return points, words, weights
    pmf = summed_by_key(list(zip(points, words, strict=True)), weights)
    return [point for point, _ in pmf], [word for _, word in pmf], list(pmf.values())


def _checked(users: Mapping[str, Iterable[Row]]) -> dict[str, tuple[Row, ...]]:
    for user in users:
        if not isinstance(user, str) or not user:
            raise InputError(f"a user's name must be text, not {quoted(user)}")
        if user == "joint":
            raise InputError("the name 'joint' stands for all users together; rename that user")
    possible = {user: _possible(rows, user) for user, rows in users.items()}
    common_length(row.point for rows in possible.values() for row in rows)
    followers = [user for user, rows in possible.items() if _follows(rows)]
    if followers and len(possible) != 2:
        raise InputError(
            f"{followers[0]}'s rows have a given point, which needs exactly two users, "
            f"not {len(possible)}"
        )
    if len(followers) > 1:
        raise InputError("only one user's rows may have a given point, but both users' do")
    for user in followers:
        (partner,) = possible.keys() - {user}
        _check_given(possible[user], possible[partner], user, partner)
    return possible


def _possible(rows: Iterable[Row], user: str) -> tuple[Row, ...]:
    if not isinstance(rows, Iterable):
        raise InputError(f"{user}'s rows must be a list of Row objects, not {quoted(rows)}")
    listed = tuple(rows)
    for row in listed:
        if not isinstance(row, Row):
            raise InputError(f"{user}'s rows must be Row objects, not {quoted(row)}")
    possible = tuple(row for row in listed if row.weight)
    if not possible:
        raise InputError(f"{user} has no row of positive weight; each user must send some point")
    _check_messages([row.message for row in possible], user)
    return possible


def _check_messages(messages: Sequence[Hashable], user: str) -> None:
    """Results show a message as text, so the texts must tell apart just what the labels do."""
    labels = set(messages)
    if None in labels:
        if len(labels) > 1:
            raise InputError(f"some of {user}'s rows have a message, and some have none")
        return
    shown = {(label, str(label)) for label in messages}
    if not len(shown) == len(labels) == len({text for _, text in shown}):
        raise InputError(
            f"{user}'s messages are written in two ways, such as 1 and '1' or 1.0; use one of them"
        )


def _follows(rows: Sequence[Row]) -> bool:
    return any(row.given is not None for row in rows)


def _check_given(rows: Sequence[Row], partner_rows: Sequence[Row], user: str, partner: str) -> None:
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


def _choices(rows: Sequence[Row]) -> dict[Point | None, dict[tuple[Point, str], int]]:
    """p(point, word | the partner's point), as whole weights with one common total."""
    groups: defaultdict[Point | None, list[Row]] = defaultdict(list)
    for row in rows:
        groups[row.given].append(row)
    weighted = {point: pmf_of_rows(group) for point, group in groups.items()}
    totals = {point: sum(pmf.values()) for point, pmf in weighted.items()}
    common = common_denominator(Fraction(1, total) for total in totals.values())
    return {
        point: {sent: weight * (common // totals[point]) for sent, weight in pmf.items()}
        for point, pmf in weighted.items()
    }
