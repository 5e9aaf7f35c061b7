"""Each limit of the auditor, lowered to just what a small scheme needs, and then to one less."""

from importlib import import_module

import pytest

from exact.secrecy.joint_pmf.factored import FactoredPmf
from exact.secrecy.joint_pmf.outcomes import Block, check_weights
from exact.secrecy.leakage.conditionals import Conditional, is_dense
from exact.secrecy.leakage.workload import integer_cost
from pncsec import LimitError, Row, Scheme, audit
from properties.tests.test_networks import Opaque, on_arrays

PAD = [Row(0, "0"), Row(1, "1")]
UNEVEN = [Row(0, "0"), Row(1, "10"), Row(2, "11")]
APART = [Row(0, "0"), Row(10, "1"), Row(30, "1"), Row(70, "0")]
PAIRS = [Row(1, "0"), Row(2, "1"), Row(100, "1")]
TWO, MIXED = Scheme(PAD, PAD), Scheme(UNEVEN, PAD)
FAIRLY = Scheme([Row(0, "0", 2), *UNEVEN[1:]], PAD)
SKEW = Scheme(PAD, [Row(0, "0", 1), Row(1, "1", 2), Row(0, "1", 1)])
THREE = Scheme.of({"ann": PAD, "ben": APART, "cy": UNEVEN})
FOUR = Scheme.of({"di": PAD, **THREE.users})
TWINS = Scheme.of({"ann": PAD, "ben": APART, "cy": APART})
FOLLOWING = Scheme([Row(x, f"{x}", given=g) for x in (0, 1) for g in (0, 1, 2)], UNEVEN)

STATED = {
    "leakage.listed.MAX_PREFIX_CELLS": 2**23,
    "joint_pmf.outcomes.MAX_OUTCOMES": 2**20,
    "joint_pmf.outcomes.MAX_WEIGHT_BITS": 2**29,
    "joint_pmf.indexing.MAX_INDEX_BITS": 2**12,
    "leakage.iid_stream.MAX_DENSITIES": 2**30,
    "leakage.iid_stream.MAX_DISTINCT_DENSITIES": 2**23,
    "leakage.iid_stream.MAX_QUEUE_BITS": 20,
    "leakage.iid_stream.MAX_STREAM_SUPPORT": 2**17,
    "leakage.iid.MAX_SUPPORT": 2**20,
    "leakage.workload.BATCHED_PAIRS": 2**7,
    "tolerance.MAX_SUMS": 2**18,
    "leakage.iid.MAX_PRODUCTS": 2**21,
    "audit.MAX_FOLLOWED": 2**21,
    "leakage.workload.MAX_SECRETS": 2**22,
    "leakage.workload.MAX_CONVOLUTIONS": 2**18,
    "leakage.workload.MAX_LOGS": 2**25,
    "leakage.workload.MAX_EXTRA_WEIGHTS": 2**22,
    "leakage.workload.MAX_STEPS": 2**32,
    "leakage.workload.MAX_VIEWS": 2**24,
    "joint_pmf.independent.MAX_MERGED_PAIRS": 2**22,
    "joint_pmf.independent.MAX_MERGED_SUMS": 2**20,
    "joint_pmf.independent.MAX_PARTNER_SUMS": 2**22,
}


def test_the_stated_limits():
    for name, value in STATED.items():
        module, constant = name.rsplit(".", 1)
        assert getattr(import_module(f"exact.secrecy.{module}"), constant) == value


def at_the_limit(monkeypatch, limit, need, call, message):
    expected = call()
    monkeypatch.setattr(f"exact.secrecy.{limit}", need)
    assert call() == expected
    monkeypatch.setattr(f"exact.secrecy.{limit}", need - 1)
    with pytest.raises(LimitError, match=message):
        call()


LISTED = [
    ("audit.MAX_FOLLOWED", 6, lambda: audit(FOLLOWING), "through 5 .* those of 'alice' make 6"),
    (
        "leakage.listed.MAX_PREFIX_CELLS",
        16,
        lambda: audit(MIXED, "alice"),
        "weigh 15 cases, and this one needs 16",
    ),
    ("leakage.iid.MAX_PRODUCTS", 4, lambda: audit(SKEW, "bob", symbols=2), "^2 symbols have too"),
    # Against a fair prior, the four sums need 2, 3, 3 and 2 cells of their own.
    ("leakage.listed.MAX_PREFIX_CELLS", 10, lambda: audit(FAIRLY, "alice"), "needs 10"),
    ("joint_pmf.outcomes.MAX_OUTCOMES", 6, MIXED.outcomes, "list 5 outcomes, and this one needs 6"),
    ("joint_pmf.outcomes.MAX_OUTCOMES", 6, FOLLOWING.outcomes, "needs 6"),
    ("joint_pmf.outcomes.MAX_OUTCOMES", 216, lambda: MIXED.outcomes(3), "needs 216"),
    (
        "joint_pmf.outcomes.MAX_WEIGHT_BITS",
        3 * 3 * 216,
        lambda: MIXED.outcomes(3),
        "too many digits",
    ),
    (
        *("leakage.iid.MAX_SUPPORT", 6, lambda: audit(MIXED, "bob", symbols=2)),
        r"^with 2 symbols, this audit can take 5 listed outcomes, and the secret of 'bob' "
        r"\(2 rows\) beside 'alice' \(3 rows\) needs up to 6; use fewer",
    ),
    (
        *("leakage.iid.MAX_SUPPORT", 2, lambda: audit(Scheme.of({"u": PAD}), symbols=2)),
        r"the secret of 'u' \(2 rows\) needs up to 2;",
    ),
    (
        *("leakage.iid.MAX_SUPPORT", 6, lambda: audit(FOLLOWING, "joint", "word", symbols=2)),
        "the secret of 'alice' and 'bob' needs up to 6;",
    ),
    (
        *("joint_pmf.independent.MAX_OUTCOMES", 8, lambda: audit(THREE)),
        r"^the joint secret of 'ben' \(4 rows\) and 2 more of the users has too many values",
    ),
    (
        *("joint_pmf.independent.MAX_PARTNER_SUMS", 12, lambda: audit(THREE, "ann", modulus=1000)),
        r"'ben' \(4 rows\) and 1 more of the users may have too many sums: an audit can take 11 of",
    ),
    ("joint_pmf.independent.MAX_PARTNER_SUMS", 16, lambda: audit(TWINS, "ann"), "too many sums"),
    ("joint_pmf.independent.MAX_PARTNER_SUMS", 16, lambda: audit(FOUR, "di"), "too many sums"),
    (
        *("joint_pmf.independent.MAX_MERGED_SUMS", 4, lambda: audit(MIXED, tolerance="0.01")),
        r"merge 3 sums .* 'alice' \(3 rows\) and 1 more",
    ),
    (
        "joint_pmf.independent.MAX_MERGED_PAIRS",
        4,
        lambda: audit(MIXED, tolerance="0.01"),
        "from 3 pairs",
    ),
    (
        "joint_pmf.independent.MAX_MERGED_PAIRS",
        16,
        lambda: audit(THREE, tolerance="0.01"),
        "from 15 pairs",
    ),
    (
        "leakage.iid_stream.MAX_OUTCOMES",
        216,
        lambda: audit(MIXED, "alice", symbols=3),
        "^3 symbols have too",
    ),
    (
        "joint_pmf.outcomes.MAX_WEIGHT_BITS",
        9 * 216,
        lambda: audit(MIXED, "alice", symbols=3),
        "digits",
    ),
    (
        "joint_pmf.outcomes.MAX_WEIGHT_BITS",
        9,
        lambda: audit(TWO, "bob", symbols=3, modulus=2),
        "digits",
    ),
    ("joint_pmf.outcomes.MAX_WEIGHT_BITS", 10 * 4, lambda: audit(TWO, "bob", symbols=3), "digits"),
    ("joint_pmf.outcomes.MAX_WEIGHT_BITS", 8 * 4, lambda: audit(SKEW, "bob", symbols=2), "digits"),
    (
        *("leakage.iid_stream.MAX_STREAM_SUPPORT", 6, lambda: audit(MIXED, "alice", symbols=2)),
        "^with 2 symbols, this audit can take 5 listed outcomes",
    ),
    (
        "leakage.iid.MAX_SUPPORT",
        16,
        lambda: audit(Scheme(APART, APART[:1] + PAIRS), symbols=2),
        "joint",
    ),
]


@pytest.mark.parametrize(("limit", "need", "call", "message"), LISTED)
def test_a_limit_of_listing(monkeypatch, limit, need, call, message):
    at_the_limit(monkeypatch, limit, need, call, message)


def test_the_digits_of_the_partners_sums_are_limited_on_a_small_lattice(monkeypatch):
    # The partners make 4·2 of the 74 places, and their total weights take 3 + 2 bits.
    scheme = Scheme.of({"ann": PAD, "ben": APART, "cy": [Row(0, "0"), Row(0, "1"), Row(2)]})
    expected, message = audit(scheme, "ann"), "^the sums of 'ben' .* 1 more .* too many digits"
    monkeypatch.setattr("exact.secrecy.joint_pmf.independent.MAX_PARTNER_SUMS", 74)
    at_the_limit(
        monkeypatch,
        "joint_pmf.independent.MAX_WEIGHT_BITS",
        40,
        lambda: audit(scheme, "ann"),
        message,
    )
    monkeypatch.setattr("exact.secrecy.joint_pmf.independent.MAX_PARTNER_SUMS", 73)
    assert audit(scheme, "ann") == expected


def test_one_partner_is_never_too_many(monkeypatch):
    monkeypatch.setattr("exact.secrecy.joint_pmf.independent.MAX_PARTNER_SUMS", 0)
    assert audit(TWO, "alice").leak * 2 == 1


def test_a_limit_further_down_keeps_its_reason(monkeypatch):
    monkeypatch.setattr("exact.information.convolution.MAX_BITS", 1)
    with pytest.raises(LimitError, match="too many sums: a sum with weights of this size"):
        audit(THREE, "ann")
    monkeypatch.setattr("exact.numbers.points.lattice.MAX_COORDINATES", 0)
    monkeypatch.setattr("exact.secrecy.audit.MAX_OUTCOMES", 0)
    with pytest.raises(LimitError, match="independent directions"):
        audit(TWO, gain_a="sqrt(2)")


def weighted(heavy=0, others=(0, 1, 2), other_heavy=0):
    """Alice has two points for the word 0 and one for 1. Bob's last point is his word 1."""
    alice = [Row(0, "0", heavy + 1), Row(1, "0", heavy or 1), Row(5, "1", heavy or 1)]
    bob = [Row(others[0], "0", other_heavy + 1), *(Row(x, "0") for x in others[1:-1])]
    return Scheme(alice, [*bob, Row(others[-1], "1")])


class Crossed:
    name = "two pairs of words that cut the queues into three cells"

    def outcomes(self, symbols=1):
        return {Block((0,), (0,), ("0",), ("",)): 1, Block((1,), (0,), ("",), ("0",)): 1}


NESTED = Scheme([Row(0), Row(1), Row(2, "0" * 63)], PAD)
SPARSE = weighted(others=(0, 1, 100))
# Each of these has a weight that one more bit would take past 64, or a product past int64.
NEARLY_NESTED = Scheme([Row(0, "1"), Row(1, "1"), Row(2, "1" * 63), Row(3, "1")], PAD)
BRIMMING = Scheme.of({"u": [Row(0, "0", 2**31 - 1), Row(0, "1"), Row(1, "1", 2**31 - 1)]})
# A product of two weights is 16 steps, and a copy is one. Past int64, see `integer_cost`.
ON_ARRAYS = [
    ("MAX_SECRETS", 6, MIXED, "joint", {}, "5 values of the secret, and the joint .* up to 6;"),
    ("MAX_SECRETS", 6, Scheme([Row(2), *PAD], PAD), "joint", {}, "5 values of the secret"),
    ("MAX_SECRETS", 3, Crossed(), "joint", {}, "2 values of the secret, .* up to 3;"),
    (
        "MAX_EXTRA_WEIGHTS",
        3,
        NESTED,
        "alice",
        {},
        "the words of the secret of 'alice' .* start one another",
    ),
    ("MAX_EXTRA_WEIGHTS", 5, NEARLY_NESTED, "alice", {}, "start one another"),
    ("MAX_CONVOLUTIONS", 6, MIXED, "joint", {}, "5 separate convolutions, and .* up to 6;"),
    (
        "MAX_CONVOLUTIONS",
        4,
        Scheme(*[UNEVEN[:2]] * 2),
        "joint",
        {"reading": "given-length"},
        "3 patterns of lengths, and",
    ),
    ("MAX_VIEWS", 2, BRIMMING, "u", {}, "1 distinct sums"),
    ("MAX_VIEWS", 2, Opaque(Scheme(BRIMMING.users["u"], [Row(0)])), "alice", {}, "distinct sums"),
    ("MAX_VIEWS", 8, weighted(), "alice", {}, "7 distinct sums, and"),
    ("MAX_VIEWS", 9, SPARSE, "alice", {}, "8 distinct sums"),
    ("MAX_VIEWS", 8, SPARSE, "alice", {"tolerance": "0.01"}, "7 distinct sums"),
    ("MAX_VIEWS", 8 * 5, weighted(2**70), "alice", {}, "take 7 distinct sums"),
    ("MAX_VIEWS", 8, weighted(other_heavy=2**61), "alice", {}, "7 distinct sums"),
    ("MAX_VIEWS", 8 * 4, weighted(other_heavy=2**61), "joint", {}, "7 distinct sums"),
    ("MAX_STEPS", 4 * 16 + 3, weighted(), "alice", {}, "66 steps, and"),
    ("MAX_STEPS", (4 * 16 + 3) * 5, weighted(2**70), "alice", {}, "steps"),
    ("MAX_STEPS", (4 + 3) * 16, weighted(), "alice", {"modulus": 7}, "steps"),
    ("MAX_STEPS", (4 + 3) * 16, weighted(), "alice", {"tolerance": "0.01"}, "steps"),
    ("MAX_STEPS", (6 + 3) * 16, SPARSE, "alice", {}, "steps"),
    ("MAX_LOGS", 2, weighted(), "alice", {}, "1 distinct weights, and"),
    ("MAX_LOGS", 2 + 1, weighted(), "joint", {}, "distinct weights"),
    ("MAX_LOGS", 4 * 7, weighted(2**70), "alice", {}, "distinct weights"),
]


@pytest.mark.parametrize(("limit", "need", "scheme", "user", "options", "message"), ON_ARRAYS)
def test_a_limit_of_arrays(monkeypatch, limit, need, scheme, user, options, message):
    monkeypatch.setattr("exact.secrecy.audit.SMALL_SUPPORT", 0)
    monkeypatch.setattr("exact.secrecy.leakage.workload.BATCHED_PAIRS", 0)
    monkeypatch.setattr("exact.secrecy.audit.MAX_OUTCOMES", 0)
    at_the_limit(
        monkeypatch,
        f"leakage.workload.{limit}",
        need,
        lambda: audit(scheme, user, **options),
        message,
    )


def spread(points, span):
    """The word 0 has this many points over this span, and the word 1 has one."""
    places = [*range(points - 1), span - 1]
    return Scheme([*(Row(x, "0") for x in places), Row(1, "1")], PAD)


@pytest.mark.parametrize(
    ("limit", "need", "scheme", "batched_pairs"),
    [
        ("MAX_CONVOLUTIONS", 2, weighted(), 2),
        ("MAX_CONVOLUTIONS", 2, weighted(2**70), 2 * 5),
        ("MAX_CONVOLUTIONS", 2, spread(2, 8), 1),
        ("MAX_CONVOLUTIONS", 2, spread(5, 99), 1),
        ("MAX_STEPS", (2 + 1) * 2 * 16, spread(2, 9), 1),
        ("MAX_STEPS", 3 * 3 * 16, weighted(), 3),
        ("MAX_CONVOLUTIONS", 2, weighted(), 1),
        ("MAX_LOGS", 2 * 3, weighted(other_heavy=2), 3),
        ("MAX_LOGS", 3 * 3, weighted(other_heavy=9), 3),
    ],
)
def test_a_limit_of_batches(monkeypatch, limit, need, scheme, batched_pairs):
    """Bob's words have 3/2 points on average, so Alice's make 3 and 3/2 pairs with one."""
    monkeypatch.setattr("exact.secrecy.audit.MAX_OUTCOMES", 0)
    with on_arrays(batched_pairs):
        name = f"leakage.workload.{limit}"
        at_the_limit(monkeypatch, name, need, lambda: audit(scheme), "this audit can take")


def test_scattered_points_are_batched_in_fourfold_numbers(monkeypatch):
    monkeypatch.setattr("exact.secrecy.audit.MAX_OUTCOMES", 0)
    monkeypatch.setattr("exact.secrecy.leakage.workload.MAX_CONVOLUTIONS", 1)
    for scheme in (spread(2, 9), spread(4, 17)):
        with on_arrays(1):
            assert not audit(scheme).secret


def test_words_of_one_length_need_no_room_for_a_queue(monkeypatch):
    scheme = Scheme.of(dict.fromkeys("abc", PAD))
    expected = audit(scheme)
    monkeypatch.setattr("exact.secrecy.leakage.workload.MAX_EXTRA_WEIGHTS", 0)
    monkeypatch.setattr("exact.secrecy.audit.MAX_OUTCOMES", 0)
    with on_arrays():
        assert audit(scheme) == expected


def test_two_messages_take_one_bit_of_a_queue(monkeypatch):
    monkeypatch.setattr("exact.secrecy.leakage.iid_stream.SMALL_SUPPORT", 0)
    monkeypatch.setattr("exact.secrecy.leakage.iid_stream.MAX_OUTCOMES", 0)
    scheme = Scheme(UNEVEN, [Row(0, message="no"), Row(1, message="yes")])
    at_the_limit(
        monkeypatch,
        "leakage.iid_stream.MAX_QUEUE_BITS",
        2 * (2 + 1),
        lambda: audit(scheme, symbols=2),
        "^2 ",
    )


@pytest.mark.parametrize("reading", ["stream", "word"])
def test_what_arrays_cannot_weigh_is_listed_if_it_is_small(monkeypatch, reading):
    expected = audit(MIXED, "alice", reading)
    monkeypatch.setattr("exact.secrecy.leakage.workload.MAX_SECRETS", 0)
    with on_arrays():
        assert audit(MIXED, "alice", reading) == expected
        at_the_limit(
            monkeypatch,
            "audit.MAX_OUTCOMES",
            6,
            lambda: audit(MIXED, "alice"),
            "values",
        )


@pytest.mark.parametrize("columns", [0, 4])
@pytest.mark.parametrize(("reading", "secret"), [("stream", "00"), ("word", "0,0")])
def test_words_of_one_length_are_shown_in_the_reading_asked(monkeypatch, reading, secret, columns):
    monkeypatch.setattr("exact.secrecy.leakage.workload.MAX_SECRETS", columns)
    with on_arrays():
        assert audit(Opaque(TWO), "alice", reading, symbols=2).witness.secret == secret


HEAVY = Scheme([Row(0, "0", 2**70), Row(1, "10", 2**70), Row(2, "11")], PAD)
HEAVY_PARTNER = Scheme(UNEVEN, [Row(0, weight=2**70), Row(10)])


@pytest.mark.parametrize(
    ("limit", "need", "scheme"),
    [
        ("MAX_QUEUE_BITS", 6, MIXED),
        ("MAX_DENSITIES", 4**3 << 6, MIXED),
        ("MAX_DENSITIES", (4**3 << 6) * 7**2, HEAVY),
        ("MAX_DENSITIES", (3**3 << 6) * 5**2, HEAVY_PARTNER),
        ("MAX_DISTINCT_DENSITIES", 2**3 << 6, MIXED),
        ("MAX_DISTINCT_DENSITIES", (4**3 << 6) * 5**2, HEAVY),
    ],
)
def test_a_limit_of_densities(monkeypatch, limit, need, scheme):
    monkeypatch.setattr("exact.secrecy.leakage.iid_stream.SMALL_SUPPORT", 0)
    monkeypatch.setattr("exact.secrecy.leakage.iid_stream.MAX_OUTCOMES", 0)
    at_the_limit(
        monkeypatch,
        f"leakage.iid_stream.{limit}",
        need,
        lambda: audit(scheme, "alice", symbols=3),
        "^3 symbols",
    )


@pytest.mark.parametrize(("symbols", "need"), [(4, 4), (5, 4 + 6), (8, 4 + 6 + 8)])
def test_products_are_counted_over_half_of_the_symbols(monkeypatch, symbols, need):
    at_the_limit(
        monkeypatch,
        "leakage.iid.MAX_PRODUCTS",
        need,
        lambda: audit(TWO, "bob", symbols=symbols),
        f"^{symbols} symbols have too many outcomes .*; use fewer symbols$",
    )


def test_symbols_that_leak_nothing_are_never_listed(monkeypatch):
    monkeypatch.setattr("exact.secrecy.leakage.iid.MAX_SUPPORT", 0)
    assert audit(TWO, "bob", symbols=64, modulus=2).guess_after * 2**64 == 1


@pytest.mark.parametrize(("points", "places"), [(2, 4 * 2 * 2), (2000, 2**23)])
def test_whole_rows_may_have_four_places_for_each_pair_up_to_a_limit(points, places):
    def column(span):
        return Conditional(1, dict.fromkeys([*range(points - 1), span - 1], 1))

    half = places // 2
    assert is_dense(column(half), column(half))
    assert not is_dense(column(half), column(half + 1))


def test_a_queue_that_a_view_rules_out_adds_no_logarithm(monkeypatch):
    expected = audit(MIXED, "alice").leak.digits(12)
    monkeypatch.setattr("exact.information.counts._MOST_LISTED_LOGS", 0)
    assert audit(MIXED, "alice").leak.digits(12) == expected


def test_the_cost_of_a_long_integer():
    assert [integer_cost(2**bits - 1) for bits in (63, 64, 127, 128)] + [integer_cost(2**63)] == [
        1,
        4,
        4,
        5,
        4,
    ]


def test_one_weight_may_have_so_many_bits():
    check_weights(2**17, 1)
    with pytest.raises(LimitError, match="too many digits"):
        check_weights(2**17 + 1, 1)


@pytest.mark.parametrize(
    ("count", "text"), [(2**64 - 1, "18,446,744,073,709,551,615"), (2**64, "18446744073709551616")]
)
def test_a_huge_need_is_written_without_commas(count, text):
    with pytest.raises(LimitError, match=f"up to {text};"):
        FactoredPmf({}, {}, None, None, "the secret").check(count, 0, "steps")


def test_many_words_of_one_length_are_not_refused_under_the_stream_reading(monkeypatch):
    rows = [Row(x, f"{x:03b}") for x in range(8)]
    expected = audit(Scheme(rows, rows), "joint")
    for limit in (
        "audit.SMALL_SUPPORT",
        "leakage.workload.MAX_SECRETS",
        "leakage.listed.MAX_PREFIX_CELLS",
    ):
        monkeypatch.setattr(f"exact.secrecy.{limit}", 1)
    assert audit(Scheme(rows, rows), "joint") == expected
