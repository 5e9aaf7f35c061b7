"""Users' own schemes: many users, messages, colluders, real sizes and their limits."""

import pickle
import random
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from fractions import Fraction
from multiprocessing import get_context

import numpy as np
import pytest

from exact.paper.leak import paper_audit
from exact.secrecy.audit import close_sums
from exact.secrecy.posteriors import posteriors
from pncsec import (
    Constellation,
    InputError,
    LimitError,
    Row,
    Scheme,
    assert_perfectly_secret,
    audit,
    coop_scheme,
    log2,
    mutual_information,
    tree_scheme,
)

PAD = [Row(0, "0"), Row(1, "1")]
HEXAGONAL = [f"{a}+{b}*exp(2*pi*i/3)" for a in range(8) for b in range(8)]


def labelled(points):
    return [Row(point, message=label) for label, point in enumerate(points)]


def alike(count, rows):
    return Scheme.of({f"u{k}": rows for k in range(count)})


def scattered(count, seed):
    draw = random.Random(seed)
    return [Row(draw.getrandbits(50), draw.choice("01")) for _ in range(count)]


@pytest.mark.parametrize(
    ("users", "points", "leak"),
    [
        (2, Constellation.pam(1024), "0.721345246"),
        (3, Constellation.pam(4), "0.328626767"),
        (3, Constellation.pam(1024), "0.316377086"),
        (100, Constellation.pam(4), "0.007249900"),
        (2, Constellation.psk(4), "1.000000000"),
        (2, Constellation.psk(8), "1.875000000"),
        (2, Constellation.qam(16).scaled("1/sqrt(10)"), "1.311278124"),
        (2, HEXAGONAL, "1.404638285"),
    ],
)
def test_reference_leaks_of_a_whole_symbol(users, points, leak):
    result = audit(alike(users, labelled(points)), "u0")
    assert (result.leak.digits(9), result.decodable) == (leak, True)


def test_four_symbols_of_the_tree_scheme():
    assert audit(tree_scheme(4, 16), "bob", symbols=4).leak.digits(9) == "0.176692640"


def test_a_large_tree_scheme_agrees_with_its_closed_form():
    found = audit(tree_scheme(1024, 4096), "bob")
    witness = replace(found.witness, cases=())
    assert replace(found, witness=witness) == paper_audit("bob", 1024, 4096)


def test_chunks_run_on_an_executor_and_are_reported(monkeypatch):
    monkeypatch.setattr("exact.secrecy.leakage.vectorised.ENTRIES_PER_CHUNK", 1 << 13)
    words, weights = np.random.default_rng(0).integers(1, 16, (2, 1024))
    scheme = Scheme(*[[Row(x, f"{words[x]:04b}", weights[x]) for x in range(1024)]] * 2)
    table = [np.convolve(weights * (words == word), weights) for word in range(16)]
    calls = []
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        found = audit(scheme, "bob", executor=pool, report=lambda *call: calls.append(call))
    assert found.leak == mutual_information(np.array(table))
    assert found == audit(scheme, "bob")
    assert calls == [(done, 4) for done in range(5)]


def test_a_colluder_removes_the_pad():
    trits = labelled(range(3))
    scheme = Scheme.of({"ann": trits, "ben": [Row(0), Row(3)], "cy": trits})
    alone = audit(scheme, "ann", modulus=3)
    assert (alone.holds, alone.rate, alone.messages) == (True, log2(3), ("ann",))
    told = audit(scheme, "ann", modulus=3, colluding="cy")
    assert (told.leak, told.colluding) == (log2(3), ("cy",))
    assert (told.witness.known, told.witness_words()) == ((("cy", (0,), ("0",)),), {"ann": ("0",)})
    assert audit(scheme, "ann", modulus=3, gains={"ann": 3}).confusion.receiver == "the other users"


def test_the_assertion_covers_every_user_who_does_not_collude():
    scheme = Scheme.of({"alice": PAD, "bob": PAD, "cy": [Row(0, "0"), Row("1/2", "1")]})
    assert_perfectly_secret(scheme, modulus=2, colluding=["cy"])
    assert_perfectly_secret(scheme, ["alice", "bob"], modulus=2)
    with pytest.raises(AssertionError, match="cy, stream"):
        assert_perfectly_secret(scheme, modulus=2)


def test_rounded_points_merge_only_when_asked():
    rows = [Row(repr(x / 5**0.5), f"{k:02b}") for k, x in enumerate(Constellation.pam(4))]
    scheme = Scheme(rows, rows)
    first, second = close_sums(scheme, "1e-12")
    assert 0 < abs(first - second) < Fraction(1, 10**12)
    assert (audit(scheme, "alice").leak, audit(scheme, "alice").tolerance) == (1, None)
    assert audit(scheme, "alice", tolerance=1e-9).leak.digits(9) == "0.655639062"
    with pytest.raises(InputError, match="not clearly apart"):
        audit(scheme, "alice", tolerance="0.1")


def test_clusters_in_a_plane_need_no_gap_along_an_axis():
    circle = np.exp(2j * np.pi * np.arange(32) / 32)
    rounded = alike(2, labelled(f"{z.real:.5f}{z.imag:+.5f}j" for z in circle * np.exp(0.1j)))
    exact = audit(alike(2, labelled(Constellation.psk(32))), "u0")
    assert audit(rounded, "u0", tolerance="0.002").leak == exact.leak


def test_close_sums_of_large_schemes():
    assert close_sums(alike(2, labelled(Constellation.pam(4096))), 1) is None
    thirds = labelled(f"{x / 3:.6f}" for x in range(600))
    assert close_sums(alike(5, thirds), "1e-5")


def test_points_with_no_useful_lattice_are_listed():
    rows = [Row(Fraction(1, 10**900 + k), f"{k:02b}") for k in range(4)]
    assert audit(Scheme(rows, rows), "alice").leak == Fraction(5, 4)
    with pytest.raises(LimitError, match="common lattice"):
        audit(alike(11, rows), "u0")


def test_schemes_compare_copy_and_pickle():
    pair, three = Scheme.of({"bob": PAD[:1], "alice": PAD}), alike(3, PAD)
    assert pair == Scheme(PAD, PAD[:1]) == replace(Scheme(PAD, PAD), bob=PAD[:1])
    assert pickle.loads(pickle.dumps(three)) == three != alike(2, PAD)
    assert len({three, alike(3, PAD), pair}) == 2
    assert pair != Scheme.of({**pair.users, "cy": PAD})
    result = audit(three, "u1")
    assert pickle.loads(pickle.dumps(result)).witness_words() == result.witness_words()


def test_a_subclass_is_audited_by_its_own_outcomes():
    class Echo(Scheme):
        def outcomes(self, symbols=1):
            return coop_scheme(2, 4).outcomes(symbols)

    assert audit(Echo(PAD, PAD), "alice").leak.digits(9) == "0.094360938"


@pytest.mark.parametrize(
    ("call", "phrase"),
    [
        (lambda: Row(0, "1", message="a"), "not both"),
        (lambda: Row(0, message=[1]), "label"),
        (lambda: Row(0, message=float("nan")), "label"),
        (lambda: Scheme([Row(0, message=1), Row(1)], PAD), "some have none"),
        (lambda: Scheme([Row(0, message=1), Row(1, message="1")], PAD), "two ways"),
        (lambda: Scheme([Row(0, message=1), Row(1, message=1.0)], PAD), "two ways"),
        (lambda: Scheme([Row((0, 1))], PAD), "cannot be added"),
        (lambda: Scheme.of({}), "mapping"),
        (lambda: Scheme.of({1: PAD}), "must be text"),
        (lambda: Scheme.of({"joint": PAD}), "rename"),
        (lambda: Scheme.of({"a": PAD[0]}), "list of Row"),
        (lambda: Scheme.of({"a": [Row(0, given=0)], "b": PAD, "c": PAD}), "exactly two"),
        (lambda: audit(alike(2, PAD), "alice"), "u0, u1, joint"),
        (lambda: audit(alike(2, PAD), gain_a=2), "no user 'alice'"),
        (lambda: audit(alike(2, PAD), gains=[2, 1]), "map"),
        (lambda: audit(alike(2, PAD), colluding=["U0"]), "did you mean u0"),
        (lambda: audit(alike(2, PAD), colluding=3), "list"),
        (lambda: audit(alike(2, PAD), colluding=["u0", "u1"]), "every user"),
        (lambda: audit(alike(2, PAD), "u0", colluding=["u0"]), "u0 colludes"),
        (lambda: audit(Scheme(PAD, PAD), gain_b=2, gains={"bob": 3}), "two different gains"),
        (lambda: audit(Scheme(PAD, PAD), tolerance=0), "positive"),
        (lambda: audit(Scheme(PAD, PAD), modulus=2, tolerance="0.1"), "within the modulus"),
    ],
)
def test_bad_input_is_named(call, phrase):
    with pytest.raises(InputError, match=phrase):
        call()


@pytest.mark.parametrize(
    ("call", "phrase"),
    [
        (lambda: audit(alike(100, PAD)), "joint secret of 'u0'.*one user at a time"),
        (lambda: audit(alike(2, labelled(range(2049)))), "values of the secret.*joint"),
        (lambda: audit(Scheme(scattered(4097, 0), scattered(4096, 1)), "bob"), "sums.*'alice'"),
        (lambda: audit(Scheme(*[scattered(2049, 0)] * 2), "bob", tolerance=1), "tolerance"),
        (lambda: audit(alike(3, scattered(2049, 0)), "u0"), "'u1'.*too many sums"),
        (lambda: audit(alike(300, [Row(0), Row(1, "1", 2**9000)]), "u0"), "too many digits"),
        (lambda: audit(tree_scheme(4, 16), "bob", symbols=6), "6 symbols"),
        (lambda: audit(tree_scheme(8, 32), "bob", "word", symbols=64), "64 symbols"),
        (lambda: audit(alike(2, labelled(range(1025))), "u0", symbols=2), "with 2 symbols"),
        (lambda: posteriors(alike(2, labelled(range(200))), "u0"), "posteriors"),
        (lambda: posteriors(Scheme([Row(0), Row(1, "0" * 99)], PAD), "alice"), "posteriors"),
        (lambda: tree_scheme(16, 1 << 17), "M_B up to"),
    ],
)
def test_past_a_limit_the_cause_is_named(call, phrase):
    with pytest.raises(LimitError, match=phrase):
        call()
