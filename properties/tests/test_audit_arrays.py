"""The auditor's array paths where int64 overflows, and its helpers against brute force."""

from fractions import Fraction
from itertools import product
from math import isqrt
from random import Random

import numpy as np
import pytest

from exact.errors import InputError
from exact.numbers.literals import as_point
from exact.numbers.points.vector import wrapped
from exact.secrecy.audit import audit
from exact.secrecy.joint_pmf.indexing import LatticeIndex
from exact.secrecy.leakage.array_scan import ArrayScan, first_largest
from exact.secrecy.leakage.iid import _hull
from exact.secrecy.leakage.reducer import Leakage, Rise
from exact.secrecy.scheme import Row, Scheme
from exact.secrecy.tolerance import close_pair, clusters
from properties.tests.test_networks import Opaque, check, distance, on_arrays

PAD, SILENT = [Row(0, "0"), Row(1, "1")], [Row(0)]
FAIR = [Row(0, "0", 2), Row(1, "10"), Row(2, "11")]
W = isqrt(2**57)

OVERFLOWS = {
    "the sum of one word's rises": [Row(x, "0", 2**27 + (x == 0)) for x in range(8)]
    + [Row(x, "1", 2**29) for x in range(8, 32)],
    "a weight times the total": [Row(x, f"{x:04b}", 2**30 + x) for x in range(16)],
    "a view times a word": [Row(0, f"{x:03b}", W + x) for x in range(8)]
    + [Row(x, "000", W) for x in range(1, 33)],
    "an index": [Row(0, "0"), Row(1, "0"), Row(2**63 + 5, "1")],
    "a row of all the sums": [Row(0, "0"), Row(1, "0"), Row(2**50, "0"), Row(2, "1")],
    "a float": [Row(0, "0", 2**1100 + 1), Row(1, "1", 2**1100), Row(1, "0")],
}


@pytest.mark.parametrize("name", OVERFLOWS)
def test_one_quantity_overflows(name):
    check(Scheme(OVERFLOWS[name], SILENT), "alice", "word")


@pytest.mark.parametrize(("far", "weight"), [(1, 2**27), (1, 2**28), (2**60, 1)])
def test_merged_sums_overflow(far, weight):
    pairs = product(range(16), range(8 if weight > 1 else 2))
    rows = [Row(x % 2 * far + x + Fraction(e, 10**4), f"{x:04b}", weight + x * e) for x, e in pairs]
    check(Scheme(rows, SILENT), "alice", "word", round, tolerance="0.001")


def same_on_arrays(scheme, user, reading="stream", **options):
    listed = audit(scheme, user, reading, **options)
    with on_arrays():
        assert audit(scheme, user, reading, **options) == listed
    return listed


@pytest.mark.parametrize("bits", [1, 12, 18, 19, 25, 400])
def test_densities_of_three_symbols_overflow(bits):
    same_on_arrays(Scheme(FAIR, [Row(0, weight=2**bits), Row(10)]), "alice", symbols=3)
    same_on_arrays(Scheme(FAIR, [Row(0, weight=2**bits), Row(1)]), "alice", symbols=3)


def test_a_slight_leak_of_many_symbols_is_found():
    scheme = Scheme(FAIR, [Row(0, weight=10**6), Row(1, weight=10**6 + 1)])
    assert not same_on_arrays(scheme, "alice", symbols=2, modulus=2).secret


def test_arrays_with_chunks_of_the_usual_size(monkeypatch):
    scheme = Scheme(FAIR, [*PAD, Row(90)])
    expected = [audit(scheme, "alice", symbols=n) for n in (1, 2)]
    for module in ("audit", "leakage.iid_stream"):
        monkeypatch.setattr(f"exact.secrecy.{module}.SMALL_SUPPORT", 0)
    assert [audit(scheme, "alice", symbols=n) for n in (1, 2)] == expected


def test_a_listed_word_at_the_first_and_last_views():
    rows = [Row(x, "0" if x in (0, 9) else "1") for x in range(10)]
    same_on_arrays(Opaque(Scheme(rows, SILENT)), "alice")


def test_the_largest_rise_may_be_among_the_rarest_lengths():
    common = [Row(0, "0", 600), Row(0, "1", 401), Row(1, "0", 400), Row(1, "1", 600)]
    scheme = Scheme([*common, Row(2, "00"), Row(3, "11")], SILENT)
    assert same_on_arrays(scheme, "alice", "given-length").witness.y == (2,)


@pytest.mark.parametrize("modulus", ["2+3*sqrt(2)", "-2+3*sqrt(2)", "5-3*sqrt(2)"])
def test_each_sum_is_read_back_from_its_index(modulus):
    points, period = [*map(as_point, [0, 1, "sqrt(2)", "2-sqrt(2)"])], as_point(modulus)
    places = LatticeIndex([points, points], period)
    sides = (zip(points, indices, strict=True) for indices in places.packing.indices)
    for (a, i), (b, j) in product(*sides):
        assert places.point(places.packing.wrap(i + j)) == wrapped(a + b, period)


def test_the_first_largest_ratio():
    draw = Random(0)
    for _ in range(150):
        rises, seen = ([draw.randint(low, low + 3) for _ in range(5)] for low in (0, 1))
        ratios = list(map(Fraction, rises, seen))
        assert first_largest(np.array(rises), np.array(seen)) == ratios.index(max(ratios))
    assert first_largest(np.array([0, 1]), np.array([0, 1])) == 1
    assert first_largest(np.array([1, 1, 2]), np.array([4, 2, 4])) == 1


def test_surpluses_that_each_fit_int64_may_not_in_sum():
    scan = ArrayScan(np.ones(3, np.int64), 2**62, 2**62)
    scan.add(slice(None), np.ones(3, np.int64), 1, 1)
    assert scan.sums().excess == Fraction(3 * (2**62 - 1), 2**62)


def test_a_density_overflows_where_its_weight_does_not():
    rows = [Row(0, "000", 2**19), Row(0, "1"), Row(1, "1")]
    same_on_arrays(Scheme(rows, SILENT), "alice", symbols=3)


@pytest.mark.parametrize(
    ("points", "kept"),
    [
        ([(2, 3), (2, 5), (2, 5), (3, 5)], [1]),
        ([(2, 4), (3, 5), (6, 12)], [0, 2]),
        ([(2, 4), (3, 7), (6, 12)], [0, 1, 2]),
        ([(2, 4), (3, 6), (6, 12)], [0, 2]),
        ([(3, 6), (2, 4), (6, 12)], [1, 0, 2]),
    ],
)
def test_the_hull_keeps_only_what_can_be_the_first_maximum(points, kept):
    rises = [Rise((k,), (), Fraction(x), Fraction(y)) for k, (x, y) in enumerate(points)]
    assert _hull(rises) == [rises[k] for k in kept]


def test_a_leak_with_no_witness_is_never_passed_on():
    with pytest.raises(AssertionError, match="disagree about a leak"):
        Leakage(0, 1, 1, 0, None).rise()


@pytest.mark.parametrize("modulus", [None, 60])
def test_clusters_in_a_plane(modulus):
    draw, steps = Random(0), [0, 1, 10, 11, 12, 23, 24, 40, 59]
    for _ in range(60):
        drawn = ((draw.choice(steps), draw.choice(steps)) for _ in range(draw.randint(1, 5)))
        sums = list(map(as_point, dict.fromkeys(drawn)))
        gaps = {(a, b): distance(a, b, modulus) for a, b in product(sums, repeat=2)}
        pair = close_pair(sums, Fraction(1), modulus)
        assert gaps[pair] == 1 if 1 in gaps.values() else pair is None
        if any(1 < gap <= 10 for gap in gaps.values()):
            with pytest.raises(InputError, match="not clearly apart"):
                clusters(sums, Fraction(1), modulus)
        elif 11 not in gaps.values():
            firsts = [next(k for k, b in enumerate(sums) if gaps[a, b] <= 1) for a in sums]
            assert clusters(sums, Fraction(1), modulus) == firsts


def test_clusters_at_the_edge_of_close_and_of_far():
    def merged(*sums):
        return clusters(list(map(as_point, sums)), Fraction(1), None)

    assert merged(0, 1, "11.01") == [0, 0, 2]
    assert merged((0, 0), (1, 1), (50, 50), (51, 51)) == [0, 0, 2, 2]
    for sums in [(0, 1, 11), [(0, 10), (1, 0)], [(0, 0), (1, 10)]]:
        with pytest.raises(InputError, match="neither close nor far"):
            merged(*sums)
    with pytest.raises(InputError, match="no wide gap"):
        clusters([0, 3], Fraction(3, 10), 6)
    assert close_pair([0, 2, 7], Fraction(1), 8) == (7, 0)
