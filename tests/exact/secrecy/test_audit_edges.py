"""The auditor's defaults, its refusals word for word, and each limit from both sides."""

from concurrent.futures import Executor, Future
from dataclasses import replace
from fractions import Fraction

import pytest

from exact.numbers.literals import as_point
from exact.secrecy.audit import EACH_USER, USERS, audit_each, first_fault
from exact.secrecy.joint_pmf.outcomes import Block
from exact.secrecy.relay import as_distance
from pncsec import InputError, LimitError, Row, Scheme, audit, log2
from properties.tests.test_networks import Opaque, check, on_arrays

PAD = [Row(0, "0"), Row(1, "1")]
UNEVEN = [Row(0, "0"), Row(1, "10"), Row(2, "11")]
FAIR = [Row(0, "0", 2), Row(1, "10"), Row(2, "11")]
TWO, THREE = Scheme(PAD, PAD), Scheme.of({"ann": PAD, "ben": UNEVEN, "cy": PAD})
FOLLOWING = Scheme([Row(x, f"{x}", given=g) for x in (0, 1) for g in (0, 1, 2)], UNEVEN)


def test_the_defaults_are_the_pairs_queues_for_one_symbol():
    found = audit(Scheme(UNEVEN, PAD))
    assert (found.user, found.reading, found.symbols) == ("joint", "stream", 1)
    assert (found.tolerance, found.colluding, found.messages) == (None, (), ())
    assert audit_each(Scheme(UNEVEN, PAD), ["joint"], ["stream"]) == [found]
    assert (Scheme(PAD, PAD).name, Scheme.of({"u": PAD}).name) == ("scheme", "scheme")
    assert [Scheme.of(s.users, "mine").name for s in (TWO, THREE)] == ["mine", "mine"]
    assert (Row(0).secret, Row(0).weight, Row(0).given, Row(0).message) == ("", 1, None, None)


def test_each_option_reaches_the_result():
    trits = [Row(x, message=x) for x in range(3)]
    scheme = Scheme.of({"ann": trits, "ben": PAD, "cy": PAD, "di": PAD})
    found = audit(scheme, "joint", "word", colluding=["di", "cy"], symbols=2)
    assert (found.colluding, found.messages, found.rate) == (("cy", "di"), ("ann",), 1 + log2(3))
    assert audit(THREE, colluding="cy") == audit(THREE, colluding=["cy"])
    for option, user in (("gain_a", "alice"), ("gain_b", "bob")):
        expected = check(TWO, "joint", "word", gains={user: 2})
        assert audit(TWO, "joint", "word", **{option: 2}) == expected
        assert audit(TWO, "joint", "word", **{option: 2}, gains={user: 2}) == expected
    assert audit(TWO, tolerance=0.01).tolerance == Fraction(1, 100)
    assert audit(TWO, "alice", gains={"alice": "1/2", "bob": "1/2"}, modulus=1).holds


def test_words_draw_evenly_only_if_they_make_a_fair_queue():
    for wrap in (Opaque, lambda scheme: scheme):
        found = audit_each(wrap(Scheme(UNEVEN, FAIR)), ["alice", "bob", "joint"], ["stream"])
        assert [result.even for result in found] == [False, True, False]
    assert audit(Opaque(Scheme(FAIR, FAIR)), symbols=2).even is True


def test_the_first_fault_is_a_leak_or_a_confusion():
    assert first_fault(TWO, EACH_USER, modulus=2) is None
    assert first_fault(TWO, "bob") == audit(TWO, "bob")
    assert first_fault(TWO, ["bob", "joint"], "word", modulus=2) == audit(
        TWO, "joint", "word", modulus=2
    )
    assert first_fault(THREE, EACH_USER, colluding=iter(["ann"])) == audit(
        THREE, "ben", colluding=["ann"]
    )
    assert first_fault(TWO, EACH_USER, modulus=1).secret


def test_a_confusion_names_its_receiver():
    receivers = [audit(TWO, user, modulus=1).confusion.receiver for user in ("alice", "bob")]
    assert receivers == ["bob", "alice"]
    for scheme, user, receiver in [(THREE, "ann", "the other users"), (FOLLOWING, "alice", "bob")]:
        assert audit(scheme, user, modulus=1).confusion.receiver == receiver


@pytest.mark.parametrize("user", ["alice", "joint"])
def test_a_witness_is_written_with_commas_and_a_bar(user):
    found = audit(Scheme(PAD, [Row(0, "10"), Row(5, "11")]), user, "word", symbols=2)
    assert found.witness.secret == {"alice": "0,0", "joint": "0,0|10,10"}[user]
    stored = replace(found, witness=replace(found.witness, parts=()))
    assert stored.witness_words() == found.witness_words()
    assert audit(TWO, "alice", modulus=2).witness_words() == {}


@pytest.mark.parametrize("count", [16, 17])
def test_a_witness_lists_up_to_sixteen_cases(count):
    even = Scheme([Row(2 * x, "0") for x in range(count)] + [Row(1, "1", 999)], [Row(0)])
    for audited in (even, Opaque(even)):
        assert len(audit(audited, "alice", modulus=2).witness.cases) == count * (count <= 16)


@pytest.mark.parametrize("users", [3, 5])
def test_cases_among_many_users(users):
    rows = [Row(0, "0", 9), Row(1, "0", 9), Row(2, "1")]
    others = {f"u{k}": [Row(0), Row(2, weight=2)] for k in range(1, users)}
    check(Scheme.of({"u0": rows, **others}), "u0", "word", modulus=3)
    check(Scheme.of({**others, "u0": rows}), "u0", "word", modulus=4)


def test_users_share_a_result_only_if_they_send_alike():
    users = {"a": PAD, "b": [Row(0, "0"), Row(1, "0")], "c": [Row(0, "0", 2), Row(1, "1")]}
    scheme = Scheme.of({**users, "d": [Row(0, "0"), Row(2, "1")], "e": UNEVEN})
    readings = ["stream", "word"]
    expected = [audit(scheme, user, reading) for user in scheme.users for reading in readings]
    assert audit_each(scheme, list(scheme.users), readings) == expected


class Inline(Executor):
    jobs = 0

    def submit(self, function, *arguments):
        self.jobs += 1
        future = Future()
        future.set_result(function(*arguments))
        return future


@pytest.mark.parametrize(
    ("scheme", "symbols"),
    [(THREE, 1), (FOLLOWING, 1), (Opaque(Scheme(FAIR, FAIR)), 1), (Scheme(FAIR, PAD), 3)],
)
def test_each_chunk_is_sent_away_and_reported(scheme, symbols):
    pool, calls, expected = Inline(), [], audit(scheme, symbols=symbols)
    with on_arrays():
        found = audit(scheme, symbols=symbols, executor=pool, report=lambda *c: calls.append(c))
    assert (found, calls) == (expected, [(done, pool.jobs) for done in range(pool.jobs + 1)])
    assert pool.jobs > 1


def test_a_subclass_is_audited_by_its_own_outcomes():
    class Echo(Scheme):
        def outcomes(self, symbols=1):
            return {Block((x,), (0,), (f"{x}",), ("",)): 1 for x in (0, 1)}

    assert audit(Echo(PAD, PAD), "alice").leak == 1


def test_schemes_are_equal_if_their_rows_are():
    same = Scheme.of(THREE.users, "other")
    assert (same, hash(same), repr(same)) == (THREE, hash(THREE), "Scheme(name='other')")
    assert THREE not in (TWO, 3, Scheme.of({**THREE.users, "cy": UNEVEN}))
    assert hash(THREE) != hash(Scheme.of({"u": PAD}))
    assert Scheme.of({"bob": PAD, "alice": [*UNEVEN, Row(7, weight=0)]}) == Scheme(UNEVEN, PAD)
    lone = Scheme.of({"alice": PAD})
    assert (lone.alice, lone.bob) == (tuple(PAD), ())


def test_outcomes_are_weighed_in_lowest_terms():
    assert list(Scheme([Row(0, weight=2), Row(1, weight=4)], [Row(0)]).outcomes().values()) == [
        1,
        2,
    ]


def test_every_weight_may_be_a_fraction():
    scheme = Scheme([Row(0, weight="1/2"), Row(1, weight="1/3")], [Row(0)])
    assert list(scheme.outcomes().values()) == [3, 2]


def test_the_witness_counts_every_sum_that_is_merged_into_its_view():
    rows = [Row(0, "0"), Row("0.001", "1", 3), Row(1, "0", 8)]
    found = check(Scheme(rows, [Row(0)]), "alice", "word", round, tolerance="0.01")
    assert (found.witness.secret, found.witness.posterior) == ("1", Fraction(3, 4))


def test_points_with_no_useful_lattice_are_listed(monkeypatch):
    expected = audit(Scheme(UNEVEN, PAD))
    monkeypatch.setattr("exact.secrecy.joint_pmf.indexing.MAX_INDEX_BITS", 2)
    monkeypatch.setattr("exact.secrecy.audit.MAX_OUTCOMES", 6)
    assert audit(Scheme(UNEVEN, PAD)) == expected
    monkeypatch.setattr("exact.secrecy.audit.MAX_OUTCOMES", 5)
    with pytest.raises(LimitError, match="over 2 bits each on a common lattice"):
        audit(Scheme(UNEVEN, PAD))
    monkeypatch.setattr("exact.secrecy.joint_pmf.indexing.MAX_INDEX_BITS", 3)
    assert audit(Scheme(UNEVEN, PAD)) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: audit(3), "3 is not a scheme"),
        (lambda: audit(TWO, "ray"), "user must be one of alice, bob, joint, not 'ray'"),
        (lambda: audit(TWO, "bob", "guess"), "reading must be one of stream, word, given-length"),
        (lambda: audit(TWO, symbols=0), "symbols must be a whole number from 1 to 64"),
        (lambda: audit(TWO, gains=[2]), r"gains must map .* \[2\]"),
        (lambda: audit(TWO, gain_b=2, gains={"bob": 3}), "bob is given two different gains"),
        (lambda: audit(TWO, gains={"Bob": 3}), "no user 'Bob' to have a gain; did you mean bob"),
        (lambda: audit(TWO, colluding=["Bob"]), "no user 'Bob' to collude; did you mean bob"),
        (lambda: audit(TWO, colluding=3), "colluding must list .* 3"),
        (lambda: audit(TWO, colluding=["bob", "alice"]), "every user colludes"),
        (lambda: audit(TWO, "bob", colluding="bob"), "bob colludes"),
        (lambda: audit(TWO, modulus=0), "modulus must be positive, not 0"),
        (lambda: audit(TWO, tolerance=0), "^the tolerance must be positive, not 0"),
        (lambda: audit(TWO, tolerance="1/10"), "the sums '0' and '1' are neither close nor far"),
        (
            lambda: audit(TWO, tolerance="1/10", modulus=2),
            "apart: the sums leave no wide gap within the modulus. Sums",
        ),
        (lambda: first_fault(TWO, []), "at least one user"),
        (lambda: Row(0, "2"), "^a secret word must be text"),
        (lambda: Row(0, "0" * 1025), "has 1,025 bits; the limit is 1,024"),
        (lambda: Row(0, "0" * 1024, -1), "the weight -1 is negative"),
        (lambda: Row(0, "1", message="a"), "not both"),
        (lambda: Row(0, message=[1]), r"must be a label, .* not \[1\]"),
        (lambda: Row(0, message=float("nan")), "must be a label"),
        (lambda: Scheme([Row(0, message=1), Row(1)], PAD), "some of alice's rows have a message"),
        (lambda: Scheme(PAD, [Row(0, message=1), Row(1, message="1")]), "bob's .* two ways"),
        (lambda: Scheme(PAD, [Row(0, message=1), Row(1, message=1.0)]), "bob's .* two ways"),
        (lambda: Scheme([Row((0, 1))], PAD), "cannot be added"),
        (lambda: Scheme(3, PAD), "alice's rows must be a list of Row objects, not 3"),
        (lambda: Scheme([3], PAD), "alice's rows must be Row objects, not 3"),
        (lambda: Scheme([Row(0, weight=0)], PAD), "alice has no row of positive weight"),
        (lambda: Scheme.of({}), "needs a mapping"),
        (lambda: Scheme.of([PAD]), "needs a mapping"),
        (lambda: Scheme.of({1: PAD}), "must be text, not 1"),
        (lambda: Scheme.of({"": PAD}), "must be text, not ''"),
        (lambda: Scheme.of({"joint": PAD}), "rename that user"),
        (
            lambda: Scheme.of({"a": [Row(0, given=0)], "b": PAD, "c": PAD}),
            "a's .* two users, not 3",
        ),
        (lambda: Scheme(*[[Row(0, given=0)]] * 2), "only one user's rows"),
        (
            lambda: Scheme([Row(5, given=0), Row(7)], PAD),
            "alice's row for the point '7' has no given",
        ),
        (lambda: Scheme([Row(5, given=2)], PAD), "'5' is given '2', which bob never sends"),
        (lambda: Scheme([Row(5, given=0)], PAD), "alice has no row given bob's point '1'"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_users_of_a_pair():
    assert (USERS, EACH_USER) == (("alice", "bob", "joint"), ("alice", "bob"))


@pytest.mark.parametrize("sender", ["alice", "bob"])
def test_a_listed_word_is_in_doubt_only_given_all_that_the_partner_knows(sender):
    def sending(own, other):
        return Opaque(Scheme(*[own, other][:: 1 if sender == "alice" else -1]))

    assert not audit(sending([Row(0, "0"), Row(2, "1")], PAD), sender, modulus=2).decodable
    assert audit(sending(PAD, [Row(0), Row(1)]), sender, modulus=2).decodable


@pytest.mark.parametrize("sender", ["alice", "bob"])
def test_the_partners_word_may_be_what_decodes(sender):
    class Copying:
        name = "both send the same word on the point 0"

        def outcomes(self, symbols=1):
            return {Block((0,), (0,), (bit,), (bit,)): 1 for bit in "01"}

    assert audit(Copying(), sender).holds


def test_listed_sums_are_merged_round_the_modulus_and_ordered_in_the_plane():
    rows = [Row("-0.001", "0"), Row("0.001", "1"), Row("i", "1"), Row("1+i", "0"), Row(1, "0")]
    scheme, options = Scheme(rows, [Row(0)]), {"modulus": 3, "tolerance": "0.01"}
    found = audit(Opaque(scheme), "alice", **options)
    assert (found.decodable, found.leak) == (False, audit(scheme, "alice", **options).leak)
    scheme = Scheme([Row("1+i", "0"), Row("i", "1"), Row("2i", "1"), Row(1, "0")], [Row(0)])
    assert audit(Opaque(scheme), "alice") == audit(scheme, "alice")
    assert audit(Opaque(scheme), "alice", gain_a=2, gain_b=2) == audit(scheme, "alice", gain_a=2)


def test_the_witness_may_be_a_queue_that_starts_with_no_longer_word():
    rows = [Row(0, ""), Row(1, "00", 2), Row(1, "010"), Row(1, "1", 4)]
    assert check(Scheme(rows, [Row(0)]), "alice", "stream").witness.secret == "011"


def test_of_equal_rises_from_different_priors_the_first_is_the_witness():
    rows = [Row(2, "0", 3), Row(2, "1", 3), Row(1, "1", 4), Row(1, "", 2)]
    scheme = Scheme(rows, [Row(0)])
    found = audit(scheme, "alice", "word", symbols=2)
    assert (found.witness.y, found) == ((1, 2), audit(Opaque(scheme), "alice", "word", symbols=2))


def test_the_least_leak_is_found():
    assert not check(Scheme([Row(0, "0"), Row(1, "")], [Row(0)]), "alice", "stream").secret


def test_cases_come_in_the_order_of_a_full_listing():
    scheme = Scheme([Row(x, "0") for x in (2, 0, 1)] + [Row(9, "1", 9)], [Row(x) for x in range(3)])
    assert audit(scheme, "alice", modulus=6) == audit(Opaque(scheme), "alice", modulus=6)
    rows = [Row(x, "0") for x in (2, 0, 4)] + [Row(1, "1", 9)]
    scheme = Scheme(rows, [Row(0), Row(2), Row(4)])
    assert audit(scheme, "alice", modulus=2) == audit(Opaque(scheme), "alice", modulus=2)


def test_cases_of_three_users_come_in_the_order_of_the_outcomes():
    evens = [Row(0, "0"), Row(2, "0")]
    scheme = Scheme.of({"ann": [*evens, Row(1, "1", 9)], "ben": evens, "cy": evens})
    cases = audit(scheme, "ann", modulus=2).witness.cases
    assert [case.block for case in cases] == [b for b in scheme.outcomes() if b.words[0] == ("0",)]


def test_a_seventeenth_case_from_two_users_is_counted():
    evens = range(0, 34, 2)
    scheme = Scheme([*(Row(x, "0") for x in evens), Row(1, "1", 999)], map(Row, evens))
    assert audit(scheme, "alice", modulus=34).witness.cases == ()


def test_everyone_may_send_zero():
    check(Scheme([Row(0, "0"), Row(0, "1")], [Row(0)]), "alice", "stream")


def test_a_tolerance_may_have_too_many_digits_to_print():
    assert as_distance(Fraction(1, 10**5000), "the tolerance") * 10**5000 == 1


@pytest.mark.parametrize(
    ("alice", "bob", "modulus"),
    [
        ([1, 4, 7], [0, 3, 6], 9),
        (["sqrt(2)", "1+sqrt(2)", "2+3*sqrt(2)"], ["sqrt(2)", 1, "2+sqrt(2)"], 3),
        ([0, 1, "sqrt(2)"], [1, "2*sqrt(2)", "3+sqrt(2)"], "2+3*sqrt(2)"),
        ([0, 1, "sqrt(2)"], [1, "sqrt(2)", "2+sqrt(2)"], "1+sqrt(2)"),
        ([(1, 0), (2, 0), (3, 1)], [(0, 1), (2, 1), (3, 1)], 4),
    ],
)
def test_a_modulus_that_is_askew_to_the_points(alice, bob, modulus):
    rows = map(Row, alice, "011"), map(Row, bob, "001", [1, 2, 4])
    check(Scheme(*rows), "joint", "word", modulus=as_point(modulus))
