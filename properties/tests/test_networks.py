"""Every method of the auditor, against the definitions worked out outcome by outcome."""

from collections import Counter
from contextlib import ExitStack
from fractions import Fraction
from itertools import combinations, product
from math import prod
from unittest.mock import patch

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from exact.errors import InputError
from exact.information.joint import Joint
from exact.numbers.literals import as_point
from exact.numbers.points.vector import point_order, real_parts, wrapped
from exact.secrecy.audit import READINGS, audit, close_sums
from exact.secrecy.posteriors import posteriors
from exact.secrecy.queues import bit_text
from exact.secrecy.scheme import Row, Scheme
from exact.secrecy.tolerance import clusters
from properties.strategies import networks, points, schemes

ROOTS = ["0", "1", "sqrt(2)", "1-sqrt(2)", "exp(2*pi*i/8)", "exp(2*pi*i/3)", "sqrt(2)/2", "-i"]
KINDS = {
    "rational": points(),
    "scattered": st.sampled_from([0, 1, 2, 10**6, 10**6 + 1, 2**62 - 1, 2**62, -(2**63), 10**30]),
    "vectors": st.tuples(st.integers(-1, 2), st.integers(0, 1) | points()).map(as_point),
    "roots": st.sampled_from(ROOTS).map(as_point),
}


def on_arrays(batched_pairs=0):
    """Send even the smallest audit down the paths of large ones, in several chunks."""
    stack = ExitStack()
    for name, value in [
        ("audit.SMALL_SUPPORT", 0),
        ("leakage.workload.BATCHED_PAIRS", batched_pairs),
        ("leakage.workload.SECRETS_PER_BATCH", 4),
        ("leakage.iid_stream.SMALL_SUPPORT", 0),
        ("leakage.vectorised.ENTRIES_PER_CHUNK", 1_500),
        ("leakage.array_scan._VIEWS_AT_ONCE", 4),
        ("leakage.iid_arrays.ENTRIES_PER_CHUNK", 64),
    ]:
        stack.enter_context(patch(f"exact.secrecy.{name}", value))
    stack.enter_context(patch("exact.information.convolution._PAIRS_PER_CHUNK", 4))
    return stack


def word(row):
    return row.secret if row.message is None else str(row.message)


def draws(scheme):
    """Each choice of one row for each user, with its chance."""
    users = scheme.users
    for rows in product(*users.values()):
        chance = Fraction(1)
        for place, (row, own) in enumerate(zip(rows, users.values(), strict=True)):
            if row.given is not None and row.given != rows[1 - place].point:
                break
            chance *= row.weight / sum(r.weight for r in own if r.given == row.given)
        else:
            yield dict(zip(users, rows, strict=True)), chance


def outcomes(scheme, symbols=1, gains=None, modulus=None, snap=lambda y: y, **_):
    """The sums, each user's points and words, and the chance."""

    def received(rows):
        y = sum((gains or {}).get(user, 1) * row.point for user, row in rows.items())
        return snap(y if modulus is None else wrapped(y, modulus))

    for chosen in product(list(draws(scheme)), repeat=symbols):
        sent = {
            user: (tuple(r[user].point for r, _ in chosen), tuple(word(r[user]) for r, _ in chosen))
            for user in scheme.users
        }
        yield tuple(received(rows) for rows, _ in chosen), sent, prod(p for _, p in chosen)


def definition(scheme, senders, reading, symbols=1, colluding=(), **options):
    """The law of the view Y, the secret S with every start of a queue listed, and the lengths K."""
    law = Counter()
    for y, sent, chance in outcomes(scheme, symbols, **options):
        secrets, lengths = [], []
        for user in senders:
            rows, words = scheme.users[user], sent[user][1]
            if rows[0].message is None and reading == "stream":
                free = symbols * max(len(row.secret) for row in rows) - len("".join(words))
                secrets.append([("".join(words) + bit_text(t, free),) for t in range(1 << free)])
                continue
            secrets.append([words])
            lengths += map(len, words * (rows[0].message is None and reading == "given-length"))
        view = y, tuple((user, *sent[user]) for user in scheme.users if user in colluding)
        for secret in product(*secrets):
            law[view, secret, tuple(lengths)] += chance / prod(map(len, secrets))
    return Joint.from_probabilities(("Y", "S", "K"), law)


def check(scheme, user, reading, snap=lambda y: y, **options):
    colluding = options.get("colluding", ())
    senders = [name for name in scheme.users if user in (name, "joint") and name not in colluding]
    joint = definition(scheme, senders, reading, snap=snap, **options)
    listed = audit(scheme, user, reading, **options)
    for batched_pairs in (0, 2, 1000) if options.get("symbols", 1) == 1 else (0,):
        with on_arrays(batched_pairs):
            assert audit(scheme, user, reading, **options) == listed
    assert listed.leak == joint.mutual_information("S", "Y", "K")
    assert listed.guess_before == joint.vulnerability("S", "K")
    assert listed.guess_after == joint.vulnerability("S", ("Y", "K"))
    assert listed.total_variation == joint.total_variation("S", "Y", "K")
    largest = joint.dependence("S", "Y", "K")
    assert listed.secret == (largest is None)
    everything = list(outcomes(scheme, snap=snap, **options))
    if witness := listed.witness:
        view, secret = (tuple(map(snap, witness.y)), witness.known), listed.witness_words()
        assert list(secret) == senders
        secret, p = tuple(secret.values()), joint.probabilities
        (known,) = (k for s, k in p(("S", "K")) if s == secret)
        assert witness.prior == p("S")[secret,] / p("K")[known,]
        assert witness.posterior == p(("Y", "S"))[view, secret] / p(("Y", "K"))[view, known]
        assert witness.posterior - witness.prior == largest.posterior - largest.prior
        ways = Counter()
        for y, sent, chance in everything:
            if y == view[0] and all(sent[name] == (x, w) for name, x, w in witness.known):
                ways[tuple((name, *own) for name, own in sent.items())] += chance / p("Y")[view,]
        cases = {case.block.sent: case.probability for case in witness.cases}
        assert cases == (ways if len(ways) <= 16 else {})
    check_decoding(listed, senders, everything, snap)
    return listed


def check_decoding(result, senders, everything, snap):
    def known(y, sent, sender):
        return y, tuple(own for name, own in sent.items() if name != sender)

    def in_doubt(sender):
        heard = {(known(y, sent, sender), sent[sender][1]) for y, sent, _ in everything}
        return len(heard) > len({key for key, _ in heard})

    assert result.decodable == (not any(map(in_doubt, senders)))
    if confusion := result.confusion:
        y, sender = tuple(map(snap, confusion.y)), confusion.sender
        pair = [
            {name: (x, w) for name, x, w in b.sent} for b in (confusion.first, confusion.second)
        ]
        assert all((y, sent) in [outcome[:2] for outcome in everything] for sent in pair)
        assert known(y, pair[0], sender) == known(y, pair[1], sender)
        assert pair[0][sender][1] != pair[1][sender][1]
        assert sender == next(filter(in_doubt, senders))


def relays(data, scheme):
    """A user to audit, and any options."""
    users = list(scheme.users)
    colluding = data.draw(st.lists(st.sampled_from(users), max_size=len(users) - 1, unique=True))
    user = data.draw(st.sampled_from(["joint", *(u for u in users if u not in colluding)]))
    gains = data.draw(st.dictionaries(st.sampled_from(users), points(), max_size=1))
    modulus = data.draw(st.sampled_from([None, None, 2, 3, Fraction(5, 2), as_point("sqrt(2)")]))
    return user, {"colluding": colluding, "gains": gains, "modulus": modulus}


@given(st.data(), st.sampled_from(READINGS))
@pytest.mark.parametrize("kind", KINDS)
def test_any_network_matches_the_definition(kind, data, reading):
    scheme = data.draw(networks(KINDS[kind]))
    user, options = relays(data, scheme)
    check(scheme, user, reading, **options)


@given(st.data(), networks(st.integers(0, 2)))
@pytest.mark.parametrize("reading", READINGS)
def test_two_symbols_match_the_definition(reading, data, scheme):
    assume(len(scheme.outcomes()) <= 12)
    user, options = relays(data, scheme)
    check(scheme, user, reading, symbols=2, **options)


@given(networks(), st.integers(1, 2))
def test_the_rate_is_the_mean_length_or_the_entropy_of_the_message(scheme, symbols):
    expected = 0
    for user, rows in scheme.users.items():
        law = Counter()
        for chosen, chance in draws(scheme):
            law[word(chosen[user])] += chance
        if rows[0].message is None:
            expected += sum(len(bits) * chance for bits, chance in law.items())
        else:
            expected += Joint.from_probabilities("M", law).entropy("M")
    assume(len(scheme.outcomes()) ** symbols <= 100)
    assert audit(scheme, symbols=symbols).rate == expected


@given(networks())
def test_outcomes_are_the_law_of_the_rows(scheme):
    law, listed = Counter(), scheme.outcomes()
    for _, sent, chance in outcomes(scheme):
        law[tuple((name, *own) for name, own in sent.items())] += chance
    assert {b.sent: Fraction(weight, sum(listed.values())) for b, weight in listed.items()} == law


class Opaque:
    """A scheme of which the auditor knows only the outcomes."""

    def __init__(self, scheme):
        self.name, self.outcomes = scheme.name, scheme.outcomes


@given(
    schemes(),
    st.sampled_from(["alice", "bob", "joint"]),
    st.sampled_from(READINGS),
    st.integers(1, 3),
    st.none() | st.integers(1, 4),
)
def test_ties_are_broken_as_in_a_full_listing(scheme, user, reading, symbols, modulus):
    assume(len(scheme.outcomes()) ** symbols <= 300)
    options = {"symbols": symbols, "modulus": modulus}
    listed = audit(Opaque(scheme), user, reading, **options)
    assert audit(scheme, user, reading, **options) == listed
    with on_arrays():
        assert audit(scheme, user, reading, **options) == listed
        assert audit(Opaque(scheme), user, reading, **options) == listed


@pytest.mark.parametrize("reading", ["stream", "word"])
@pytest.mark.parametrize("bits", [*range(9, 23), 29, 30, 31, 32, 59, 60, 61, 62, 63])
def test_weights_at_the_edge_of_int64(bits, reading):
    heavy = 1 << bits
    alice = [Row(0, "0", heavy - 1), Row(1, "0", heavy), Row(1, "10", 3), Row(2, "11", heavy + 1)]
    for bob in ([Row(0, "", heavy), Row(1, "1", heavy - 1)], [Row(0), Row(1, "1"), Row(90)]):
        for user in ("alice", "joint"):
            check(Scheme(alice, bob), user, reading)


def nudged():
    return st.builds(lambda x, e: x + Fraction(e, 1000), st.integers(-2, 2), st.integers(-1, 1))


@given(st.data(), networks(nudged()), st.sampled_from(READINGS), st.sampled_from([None, 3]))
def test_a_tolerance_undoes_small_errors(data, scheme, reading, modulus):
    user, options = relays(data, scheme)

    def snap(y):
        return round(y) % modulus if modulus else round(y)

    options |= {"gains": {}, "modulus": modulus, "tolerance": "0.006"}
    assert check(scheme, user, reading, snap, **options).tolerance == Fraction(6, 1000)


def distance(a, b, modulus):
    gaps = [abs(x - y) for x, y in zip(real_parts(a), real_parts(b), strict=True)]
    return max(min(gap, modulus - gap) if modulus else gap for gap in gaps)


@given(
    st.lists(
        st.sampled_from([0, 1, 2, 3, 11, 12, 13, 22, 23, 40, 58, 59]), min_size=1, unique=True
    ),
    st.sampled_from([None, 60]),
)
def test_sums_merge_just_if_each_pair_is_close_or_far(sums, modulus):
    pairs = {(a, b): distance(a, b, modulus) for a, b in product(sums, repeat=2)}
    if any(1 < gap <= 10 for gap in pairs.values()):
        with pytest.raises(InputError, match="not clearly apart"):
            clusters(sums, Fraction(1), modulus)
    else:
        firsts = [next(k for k, b in enumerate(sums) if pairs[a, b] <= 1) for a in sums]
        assert clusters(sums, Fraction(1), modulus) == firsts


@given(
    networks(points() | nudged()),
    st.sampled_from([Fraction(1, 1000), Fraction(1, 6), Fraction(1, 3)]),
    st.sampled_from([None, 20]),
)
def test_close_sums_are_found_if_there_are_any(scheme, width, modulus):
    sums = {y for (y,), _, _ in outcomes(scheme, modulus=modulus)}
    close = {frozenset(p) for p in combinations(sums, 2) if distance(*p, modulus) <= width}
    with patch("exact.secrecy.tolerance._SAMPLES", (4, 100)):
        found = close_sums(scheme, width, modulus=modulus)
    assert frozenset(found) in close if close else found is None


@given(networks(st.integers(0, 2)), st.sampled_from(["stream", "word"]), st.integers(1, 2))
def test_posteriors_are_those_of_the_definition(scheme, reading, symbols):
    assume(len(scheme.outcomes()) ** symbols <= 100)
    user = next(iter(scheme.users))
    p = definition(scheme, [user], reading, symbols).probabilities
    found = posteriors(scheme, user, reading, symbols=symbols)
    law, prior = Counter(), Counter()
    for ((y, _), (secret,)), chance in p(("Y", "S")).items():
        law[y, ",".join(secret)] += chance
        prior[",".join(secret)] += chance
    assert dict(zip(found.secrets, found.prior, strict=True)) == prior
    assert law == {
        (view.y, secret): view.probability * chance
        for view in found.views
        for secret, chance in zip(found.secrets, view.posterior, strict=True)
        if chance
    }
    assert [v.y for v in found.views] == sorted(
        {y for y, _ in law}, key=lambda y: [*map(point_order, y)]
    )
