"""The properties of `test_networks` on fixed draws, each quick enough to run for every mutant."""

from fractions import Fraction
from random import Random
from unittest.mock import patch

import pytest

from exact.numbers.literals import as_point
from exact.secrecy.audit import READINGS, audit
from exact.secrecy.scheme import Row, Scheme
from properties.tests import test_networks as laws

NUDGED = [x + Fraction(e, 1000) for x in range(-1, 3) for e in (-1, 0, 1)]
PLACES = [
    [0, 1, 2],
    [-2, -1, 0, 1, 3],
    [0, 1, 2, 3, 40],
    [0, 1, 10**6, 2**62 - 1, 2**62, -(2**63), 10**30],
    [*map(as_point, ["0", "1/2", "1", "i", "1+i", "-1/3"])],
    [*map(as_point, [(0, 0), (0, 1), (1, 0), (1, 1), (2, "1/2")])],
    [*map(as_point, ["0", "1", "sqrt(2)", "1-sqrt(2)", "sqrt(2)/2"])],
]
WORDS = [["", "0", "1", "01", "10"], ["0", "1"], ["0", "10", "11", "110"], [""], None]
NAMES = [("alice", "bob"), ("alice", "bob"), ("v", "u"), ("u", "alice", "w"), ("u",)]


def network(draw, places, most=4, names=None, words=WORDS):
    """With weights that may be past int64. Of two users, one may follow the other."""
    names, heavy = names or draw.choice(NAMES), 1 << draw.choice([0, 0, 1, 2, 21, 31, 62, 70])
    kinds = {name: draw.choice(words) for name in names}

    def row(kind, given):
        point, weight = draw.choice(places), draw.choice([1, heavy, Fraction(heavy + 1, 2)])
        if kind is None:
            return Row(point, "", weight, given, draw.choice([0, "a,b", "|"]))
        return Row(point, draw.choice(kind), weight, given)

    def rows(name, given=None):
        return [row(kinds[name], given) for _ in range(draw.randint(2, most - (len(names) > 2)))]

    users = {name: rows(name) for name in names}
    if len(names) == 2 and draw.random() < 0.3:
        follower, leader = draw.sample(names, 2)
        led = dict.fromkeys(own.point for own in users[leader])
        users[follower] = [own for point in led for own in rows(follower, point)]
    return Scheme.of(users)


def relay(draw, scheme):
    users = list(scheme.users)
    colluding = draw.sample(users, draw.choice([0, 0, min(1, len(users) - 1)]))
    return draw.choice(["joint", *(user for user in users if user not in colluding)]), {
        "colluding": colluding,
        "gains": {draw.choice(users): draw.choice([1, 1, -1, 2])},
        "modulus": draw.choice([None, None, None, 2, 3, Fraction(5, 2), as_point("sqrt(2)")]),
    }


@pytest.mark.parametrize("seed", range(84))
def test_one_symbol(seed):
    scheme = network(draw := Random(seed), PLACES[seed % 7])
    user, options = relay(draw, scheme)
    laws.check(scheme, user, READINGS[seed % 3], **options)


@pytest.mark.parametrize("seed", range(24))
def test_two_symbols(seed):
    scheme = network(
        draw := Random(seed), PLACES[0], 3, NAMES[seed % 3], [WORDS[0][:4], *WORDS[1::3]]
    )
    user, options = relay(draw, scheme)
    laws.check(scheme, user, [*READINGS, "stream"][seed % 4], symbols=2, **options)


@pytest.mark.parametrize("seed", range(18))
def test_a_tolerance(seed):
    scheme, modulus = network(draw := Random(seed), NUDGED), [None, 3][seed % 2]
    user, options = relay(draw, scheme)
    options |= {"gains": {}, "modulus": modulus, "tolerance": "0.006"}

    def snap(y):
        return round(y) % modulus if modulus else round(y)

    assert laws.check(scheme, user, READINGS[seed % 3], snap, **options).tolerance * 1000 == 6


def holds(law, *arguments):
    """No other draw can take the place of a fixed one, so what the law assumes must be true."""

    def require(small_enough):
        assert small_enough

    with patch.object(laws, "assume", require):
        law.hypothesis.inner_test(*arguments)


@pytest.mark.parametrize("seed", range(27))
def test_ties(seed):
    symbols = 1 + seed // 9
    scheme = network(draw := Random(seed), PLACES[0], 5 - symbols, NAMES[0], WORDS[:2])
    if seed % 2:
        scheme = Scheme(
            *([Row(r.point, r.secret, 1, r.given) for r in own] for own in scheme.users.values())
        )
    user, modulus = draw.choice(["alice", "bob", "joint"]), draw.choice([None, None, 3])
    holds(
        laws.test_ties_are_broken_as_in_a_full_listing,
        scheme,
        user,
        READINGS[seed % 3],
        symbols,
        modulus,
    )


@pytest.mark.parametrize("seed", range(42))
def test_many_symbols_of_words_match_a_full_listing(seed):
    """Small weights make priors and posteriors tie, and fall on one line."""
    draw, symbols = Random(seed), [2, 2, 2, 3, 3, 4, 5][seed % 7]
    count, words = [0, 0, 10, 5, 3, 3][symbols], ["00", "01", "10", "11", "0", "1"]
    rows = [Row(draw.randrange(3), draw.choice(words), draw.randint(1, 4)) for _ in range(count)]
    scheme, reading = Scheme(rows, [Row(0)]), READINGS[1 + seed % 2]
    expected = audit(laws.Opaque(scheme), "alice", reading, symbols=symbols)
    assert audit(scheme, "alice", reading, symbols=symbols) == expected


@pytest.mark.parametrize("seed", range(12))
def test_rates_outcomes_and_posteriors(seed):
    scheme, symbols = network(Random(seed), PLACES[0], 3), 1 + seed % 2
    holds(laws.test_outcomes_are_the_law_of_the_rows, scheme)
    holds(laws.test_the_rate_is_the_mean_length_or_the_entropy_of_the_message, scheme, symbols)
    holds(
        laws.test_posteriors_are_those_of_the_definition, scheme, READINGS[seed // 2 % 2], symbols
    )


@pytest.mark.parametrize("seed", range(24))
def test_close_sums(seed):
    scheme = network(draw := Random(seed), [NUDGED, PLACES[0], PLACES[4], PLACES[5]][seed % 4])
    width, modulus = Fraction(1, draw.choice([1000, 6, 3, 2])), draw.choice([None, 20])
    holds(laws.test_close_sums_are_found_if_there_are_any, scheme, width, modulus)
