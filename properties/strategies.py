"""Hypothesis strategies for sizes, numbers, distributions and schemes.

Examples:
    >>> from hypothesis import given, settings
    >>> from pncsec import strategies
    >>> @settings(max_examples=5, database=None, deadline=None)
    ... @given(strategies.joints())
    ... def conditioning_reduces_entropy(joint):
    ...     assert joint.entropy("X", given="Y") <= joint.entropy("X")
    >>> conditioning_reduces_entropy()
"""

from fractions import Fraction

from hypothesis import strategies as st

from exact.information.joint import Joint
from exact.numbers.log_number import LogNumber
from exact.numbers.points.vector import Point, from_parts
from exact.paper.sizes import ascending_sizes, paper_sizes
from exact.secrecy.constellation import Constellation
from exact.secrecy.scheme import Row, Scheme


def sizes(max_mb: int = 64) -> st.SearchStrategy[tuple[int, int]]:
    """The paper's (M_A, M_B): powers of two with M_B >= 2·M_A. They shrink to (2, 4).

    Args:
        max_mb: The largest M_B, a power of two from 4 on.

    Raises:
        InputError: If it is no such size.
    """
    paper_sizes(2, max_mb)
    return st.sampled_from(list(ascending_sizes(max_mb)))


def bits(min_size: int = 0, max_size: int = 4) -> st.SearchStrategy[str]:
    """Words such as `"011"`.

    Args:
        min_size: The fewest bits.
        max_size: The most bits.
    """
    return st.lists(st.sampled_from("01"), min_size=min_size, max_size=max_size).map("".join)


def rationals() -> st.SearchStrategy[Fraction]:
    """Fractions a/b, with |a| <= 6 and b <= 3."""
    return st.builds(Fraction, st.integers(-6, 6), st.integers(1, 3))


def points() -> st.SearchStrategy[Point]:
    """Small real and complex points, so that different pairs often have the same sum."""
    small = st.integers(-3, 3)
    return small | st.builds(from_parts, rationals(), st.just(0) | small)


def constellations(max_size: int = 6) -> st.SearchStrategy[Constellation]:
    """Constellations of distinct small points.

    Args:
        max_size: The most points.
    """
    return st.lists(points(), min_size=1, max_size=max_size, unique=True).map(Constellation)


def log_numbers() -> st.SearchStrategy[LogNumber]:
    """Numbers (Σ c·log2(n))/d, with up to four terms and n up to 2^200."""
    terms = st.tuples(st.integers(1, 100) | st.integers(1, 1 << 200), st.integers(-50, 50))
    return st.builds(LogNumber.from_logs, st.lists(terms, max_size=4), st.integers(1, 64))


def joints(variables: tuple[str, ...] = ("X", "Y", "Z")) -> st.SearchStrategy[Joint]:
    """Joint pmfs with a support of at most 12 outcomes, on which each variable is 0, 1 or 2.

    Args:
        variables: Their names.
    """
    outcomes = st.tuples(*(st.integers(0, 2) for _ in variables))
    weights = st.dictionaries(outcomes, st.integers(1, 9), min_size=1, max_size=12)
    return st.builds(Joint, st.just(variables), weights)


@st.composite
def schemes(draw: st.DrawFn, cooperative: bool = True) -> Scheme:
    """Schemes of Alice and Bob, with any points, words and weights.

    Args:
        cooperative: Whether one user's pmf may be conditional on the other's point.
    """

    def rows(given: Point | None = None) -> list[Row]:
        row = st.builds(Row, points(), bits(max_size=3), st.integers(1, 4), st.just(given))
        return draw(st.lists(row, min_size=1, max_size=4))

    leader = rows()
    if cooperative and draw(st.booleans()):
        follower = [row for point in dict.fromkeys(r.point for r in leader) for row in rows(point)]
    else:
        follower = rows()
    return Scheme(leader, follower) if draw(st.booleans()) else Scheme(follower, leader)


@st.composite
def networks(draw: st.DrawFn, kinds: st.SearchStrategy[Point] | None = None) -> Scheme:
    """Schemes of one to three users, with words or messages, and weights that may be past int64.

    Args:
        kinds: A strategy for the points. By default, `points()`.
    """
    places = points() if kinds is None else kinds
    heaviest = draw(st.sampled_from([1, 4, 1 << 15, 1 << 21, 1 << 31, 1 << 62, 1 << 70]))
    weights = st.integers(1, 3) | st.integers(max(heaviest - 2, 1), heaviest)
    names = draw(st.sampled_from([("alice", "bob"), ("v", "u"), ("u", "alice", "w"), ("u",)]))

    def rows(labelled: bool, given: Point | None = None) -> list[Row]:
        secrets = st.just("") if labelled else bits(max_size=2)
        messages = st.sampled_from([0, "a,b", "|"]) if labelled else st.none()
        row = st.builds(Row, places, secrets, weights, st.just(given), messages)
        return draw(st.lists(row, min_size=1, max_size=6 - len(names)))

    labelled = {name: draw(st.booleans()) for name in names}
    users = {name: rows(labelled[name]) for name in names}
    if len(names) == 2 and draw(st.booleans()):
        follower, leader = draw(st.permutations(names))
        led = dict.fromkeys(row.point for row in users[leader])
        users[follower] = [row for point in led for row in rows(labelled[follower], point)]
    return Scheme.of(users)
