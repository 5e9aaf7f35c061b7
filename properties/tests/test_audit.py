from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exact.information.joint import Joint
from exact.numbers.points.vector import wrapped
from exact.paper.leak import paper_audit
from exact.paper.schemes import coop_scheme, tree_scheme
from exact.paper.sizes import ascending_sizes
from exact.secrecy.audit import READINGS, USERS, audit
from exact.secrecy.queues import bit_text
from properties.strategies import points, schemes


def chances(rows, partner_point):
    rows = [row for row in rows if row.given is None or row.given == partner_point]
    return [(row, row.weight / sum(r.weight for r in rows)) for row in rows]


def row_pairs(scheme):
    if scheme.bob[0].given is None:
        leading = chances(scheme.bob, None)
        return [(a, b, p * q) for b, p in leading for a, q in chances(scheme.alice, b.point)]
    leading = chances(scheme.alice, None)
    return [(a, b, p * q) for a, p in leading for b, q in chances(scheme.bob, a.point)]


def spelled_out(scheme, user, reading, gain, modulus):
    """The joint law of Y, S and K, with every queue prefix listed."""
    pairs = row_pairs(scheme)
    sides = {"alice": [0], "bob": [1], "joint": [0, 1]}[user]
    depths = [max(len(pair[side].secret) for pair in pairs) for side in sides]
    law = Counter()
    for *rows, chance in pairs:
        y = gain * rows[0].point + rows[1].point
        y = y if modulus is None else wrapped(y, modulus)
        words = [rows[side].secret for side in sides]
        if reading != "stream":
            known = tuple(map(len, words)) if reading == "given-length" else ()
            law[y, "|".join(words), known] += chance
            continue
        free = [depth - len(word) for depth, word in zip(depths, words, strict=True)]
        for tails in product(*([bit_text(t, n) for t in range(1 << n)] for n in free)):
            queues = "|".join(word + tail for word, tail in zip(words, tails, strict=True))
            law[y, queues, ()] += chance / (1 << sum(free))
    return Joint.from_probabilities(("Y", "S", "K"), law)


@given(schemes(), st.just(1) | points(), st.none() | st.integers(1, 4))
@pytest.mark.parametrize("user", USERS)
@pytest.mark.parametrize("reading", READINGS)
def test_the_auditor_matches_the_definition(user, reading, scheme, gain, modulus):
    result = audit(scheme, user, reading, gain_a=gain, modulus=modulus)
    joint = spelled_out(scheme, user, reading, gain, modulus)
    assert result.leak == joint.entropy("S", "K") - joint.entropy("S", ("Y", "K"))
    assert result.secret == (result.leak == 0)
    assert result.guess_before == joint.vulnerability("S", "K")
    assert result.guess_after == joint.vulnerability("S", ("Y", "K"))
    assert result.total_variation == joint.total_variation("S", "Y", "K")
    if result.witness and reading != "given-length":
        (y,), secret, p = result.witness.y, result.witness.secret, joint.probabilities
        assert result.witness.prior == p("S")[secret,]
        assert result.witness.posterior == p(("Y", "S"))[y, secret] / p("Y")[y,]


@given(schemes(), st.none() | st.integers(1, 4))
def test_decodable_means_no_doubt_is_left(scheme, modulus):
    law = Counter()
    for a, b, chance in row_pairs(scheme):
        y = a.point + b.point
        law[y if modulus is None else wrapped(y, modulus), (b.point, b.secret), a.secret] += chance
    doubt = Joint.from_probabilities(("Y", "B", "S"), law).entropy("S", ("Y", "B"))
    assert audit(scheme, "alice", modulus=modulus).decodable == (doubt == 0)


@given(schemes())
def test_the_words_of_independent_symbols_leak_additively(scheme):
    one, two = (audit(scheme, "joint", "word", symbols=n) for n in (1, 2))
    assert (two.leak, two.rate) == (2 * one.leak, one.rate)


@given(schemes(cooperative=False))
def test_no_go_an_independent_partner_hides_nothing_perfectly(scheme):
    law = Counter()
    for row in scheme.alice:
        law[row.point, row.secret] += row.weight
    alone = Joint.from_weights(("X", "S"), law).dependence("S", "X")
    assert audit(scheme, "alice", "word").secret == (alone is None)


@pytest.mark.parametrize("encoder", ["alice", "bob", "coop"])
@pytest.mark.parametrize(("ma", "mb"), list(ascending_sizes(128)))
def test_the_leak_from_sizes_alone_matches_the_auditor(encoder, ma, mb):
    scheme = (coop_scheme if encoder == "coop" else tree_scheme)(ma, mb)
    plain = audit(scheme, "bob" if encoder == "bob" else "alice")
    witness = plain.witness and replace(plain.witness, cases=())
    assert paper_audit(encoder, ma, mb) == replace(plain, witness=witness)


@pytest.mark.parametrize("log_mb", [62, 63, 64, 200])
def test_the_leak_from_sizes_alone_past_int64(log_mb):
    small, large = audit(tree_scheme(4, 16), "bob"), paper_audit("bob", 4, 1 << log_mb)
    assert large.leak == small.leak * Fraction(16, 1 << log_mb)
    assert large.witness.y == (6 - (1 << log_mb),)
