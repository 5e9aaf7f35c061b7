"""Every gain at once, against the auditor at each gain and against published counts."""

import random
from fractions import Fraction
from itertools import permutations, product

import pytest

from pncsec import (
    ChainedScheme,
    Constellation,
    InputError,
    Joint,
    LimitError,
    Row,
    Scheme,
    audit,
    coop_scheme,
    gains,
    tree_scheme,
)

PAM, PSK, QAM = Constellation.pam, Constellation.psk, Constellation.qam


def labelled(*constellations):
    return Scheme(*([Row(x, message=k) for k, x in enumerate(c)] for c in constellations))


@pytest.mark.parametrize(
    ("alice", "bob", "count", "bound"),
    [
        (PSK(4), PSK(4), 12, "1.000000000"),
        (PSK(8), PSK(8), 104, "1.125000000"),
        (QAM(16), QAM(16), 388, "2.688721876"),
        (QAM(4), QAM(64), 336, "1.750000000"),
        (PAM(4), PAM(16), 66, "1.836090234"),
    ],
)
def test_the_number_of_singular_fade_states(alice, bob, count, bound):
    rows = {row.gain: row for row in gains(labelled(alice, bob), "alice").rows}
    assert (len(rows), rows[1].bound.digits(9)) == (count, bound)


def test_the_leak_of_bobs_tree_encoder():
    table = gains(tree_scheme(4, 16), "bob")
    leaks = {str(row.gain): row.leak.digits(9) for row in table.rows}
    assert [leaks[h] for h in ("1", "2", "3", "1/2", "1/3", "2/3")] == [
        *("0.058015015", "0.431775924", "0.434296892"),
        *("0.523590234", "0.886795117", "0.941635352"),
    ]
    assert (table.generic.leak, table.generic.bound) == (Fraction(5, 4), 0)


def drawn(seed):
    generator = random.Random(seed)
    pool = generator.choice(
        [
            [*range(-3, 4), "1/2"],
            [0, 1, -1, "1j", "1+1j", "2-1j"],
            [0, 1, "sqrt(2)", "1+sqrt(2)", "exp(2*pi*i/3)"],
            [(0, 0), (1, 0), (0, 1), (1, 1), (2, 2), ("1j", "1j")],
        ]
    )

    def rows(givens=(None,)):
        secret = generator.choice(["secret", "secret", "message"])
        words = ["", "0", "1", "01", "10", "111"] if secret == "secret" else "abc"
        weights = generator.choice([[1], [1, 2, "1/3"], [1, 10**20 + 1]])
        return [
            Row(x, weight=generator.choice(weights), given=g, **{secret: generator.choice(words)})
            for g in givens
            for x in generator.choices(pool, k=generator.randint(1, 4))
        ]

    lead = rows()
    other = rows(dict.fromkeys(row.point for row in lead)) if seed % 3 == 0 else rows()
    names = generator.choice([("alice", "bob"), ("bob", "alice"), ("x", "y")])
    asked = (
        generator.choice([*names, "joint"]),
        generator.choice(["stream", "word", "given-length"]),
    )
    return Scheme.of(dict(zip(names, (lead, other), strict=True))), *asked, generator.choice(names)


@pytest.mark.parametrize("seed", range(48))
def test_each_verdict_is_the_auditors_and_no_gain_is_missed(monkeypatch, seed):
    if seed % 2:
        monkeypatch.setattr("exact.secrecy.gains._FEW_LOGS", 1)
    scheme, user, reading, vary = drawn(seed)
    table = gains(scheme, user, reading, vary=vary)
    step = 1 if vary == next(iter(scheme.users)) else -1
    sent = [([x for (x,) in block.points][::step], w) for block, w in scheme.outcomes().items()]
    for row in (*table.rows, table.generic):
        h = Row(row.gain or "1009/1013").point
        found = audit(scheme, user, reading, gains={vary: str(h)})
        assert (row.leak, row.secret) == (found.leak, found.secret)
        weights = {}
        for (a, b), weight in sent:
            weights[a, h * a + b] = weights.get((a, h * a + b), 0) + weight
        assert row.bound == Joint.from_weights(["A", "Y"], weights).entropy("A", "Y")
        assert (row.bound > 0) == (row is not table.generic)
    listed = {row.gain for row in table.rows}
    for (a, b), (c, d) in permutations([pair for pair, _ in sent], 2):
        parts = (x if isinstance(x, tuple) else (x,) for x in (d - b, a - c))
        for top, bottom in product(*parts):
            if top != 0 != bottom and (h := top * (Fraction(1) / bottom)) * a + b == h * c + d:
                assert h in listed


def test_a_cooperative_encoder_is_weighed_with_its_side_information():
    (row,) = [row for row in gains(coop_scheme(2, 4), "alice").rows if row.gain == 1]
    assert row.leak.digits(9) == "0.094360938"


@pytest.mark.parametrize(
    ("scheme", "error", "phrase"),
    [
        (lambda: ChainedScheme(2, 4), InputError, "no memory"),
        (lambda: Scheme.of(dict.fromkeys("abc", (Row(0),))), InputError, "has 3"),
        (lambda: labelled(PAM(2), PAM(257)), LimitError, "256 points"),
        (lambda: labelled(QAM(256), QAM(256)), LimitError, "921,600"),
        (lambda: labelled(PAM(256), PAM(256)), LimitError, "cases of a secret"),
    ],
)
def test_what_it_cannot_do_is_refused(scheme, error, phrase):
    with pytest.raises(error, match=phrase):
        gains(scheme())
