"""Each column of `rates`, and each closed form of a leak, against a listing of the pairs."""

from collections import Counter
from dataclasses import replace
from functools import partial
from math import prod

import pytest

from exact.paper import leak
from exact.paper.leak import paper_audit, paper_leak
from exact.paper.piecewise_posterior import Breakpoint, SumRange, growing, sliding
from exact.paper.rates import COLUMNS
from exact.paper.schemes import ENCODERS, scheme_of
from exact.secrecy.superposition import Superposition
from pncsec import ChainedScheme, Constellation, InputError, audit, log2, rates

BOUNDS = ["bound", "bound_alice", "bound_bob"]


def by_listing(ma, mb):
    relay = Superposition(Constellation.pam(ma), Constellation.pam(mb))
    return {name: getattr(relay, name)() for name in BOUNDS}


def test_every_column_at_sizes_of_the_paper():
    expected = by_listing(8, 16) | {"rate_chained": ChainedScheme(8, 16).key_rate()}
    for encoder, bound in zip(ENCODERS, ["bound_alice", "bound_bob", "bound"], strict=True):
        found = audit(*scheme_of(encoder, 8, 16))
        expected[f"rate_{encoder}"], expected[f"leak_{encoder}"] = found.rate, found.leak
        expected[f"gap_{encoder}"] = abs(expected[bound] - found.rate)
    row = rates(8, 16)
    assert (row.ma, row.mb, row.values, row.notes) == (8, 16, expected, {})


@pytest.mark.parametrize(("ma", "mb"), [(8, 2), (4, 4), (3, 8), (8, 3)])
def test_a_column_that_does_not_apply_says_why(ma, mb):
    row, values = rates(ma, mb), dict.fromkeys(COLUMNS) | by_listing(ma, mb)
    if 3 not in (ma, mb):
        values["rate_chained"] = ChainedScheme(ma, mb).key_rate()
    assert {name: row[name] for name in COLUMNS} == values
    assert set(row.notes) == {name for name in COLUMNS if values[name] is None}
    for name, note in row.notes.items():
        assert ("chained scheme needs" if name == "rate_chained" else "M_B >= 2*M_A") in note


def test_columns_are_chosen_by_name():
    assert list(rates(4, 8, "bound").values) == ["bound"]
    assert list(rates(4, 8, iter(["rate_bob", "bound"])).values) == ["rate_bob", "bound"]


@pytest.mark.parametrize("encoder", ENCODERS)
@pytest.mark.parametrize(
    ("ma", "mb"), [(2, 4), (2, 8), (2, 16), (4, 8), (4, 32), (8, 16), (8, 32), (16, 32), (32, 64)]
)
def test_the_closed_form_is_the_whole_audit(ma, mb, encoder):
    found = audit(*scheme_of(encoder, ma, mb))
    witness = found.witness and replace(found.witness, cases=())
    assert paper_audit(encoder, ma, mb) == replace(found, witness=witness)


@pytest.mark.parametrize("encoder", ENCODERS)
@pytest.mark.parametrize("mb", [16, 64])
def test_a_leak_kept_as_a_symbol_has_the_same_digits_hash_and_form(mb, encoder, monkeypatch):
    plain = audit(*scheme_of(encoder, 8, mb)).leak
    monkeypatch.setattr(leak, "_WRITTEN_OUT", 1)
    kept = partial(paper_leak, encoder, 8, mb)
    assert (kept().digits(30), hash(kept()), str(kept())) == (
        plain.digits(30),
        hash(plain),
        str(plain),
    )
    assert kept() != plain + log2(3) / 2**200


@pytest.mark.parametrize("encoder", ENCODERS)
def test_the_exponents_of_a_kept_leak_are_those_of_its_product(encoder):
    kept, powers = leak._Quotient(15, True, encoder, 32), leak.height_powers(encoder, 16, 32)
    for prime in (2, 3, 5, 7, 11):

        def exponent(value, prime=prime):
            return sum(value % prime**k == 0 for k in range(1, value.bit_length()))

        above = sum(exponent(base) * power for base, power in powers.items())
        below = 32 * exponent(prod(a**a for a in range(1, 16)))
        assert kept.exponent_of(prime) == kept.prime_powers()[prime] == above - below


@pytest.mark.parametrize(("encoder", "ratio"), [("alice", 2), ("bob", 4), ("coop", 4)])
def test_leaks_too_long_to_write_out_can_be_compared_along_a_row(encoder, ratio):
    ma = 2**40
    assert paper_leak(encoder, ma, ratio * ma) == 2 * paper_leak(encoder, ma, 2 * ratio * ma)


@pytest.mark.parametrize("encoder", ENCODERS)
@pytest.mark.parametrize("mb", [16, 32])
def test_no_sum_is_in_two_ranges_or_their_mirror_images(mb, encoder):
    sums, last = [], 8 + mb - 2
    for part in [*growing(encoder, 8), *sliding(encoder, 8, mb)]:
        for y in range(part.first, part.first + part.length):
            assert len({y, last - y}) == part.copies
            sums += {y, last - y}
    assert len(set(sums)) == len(sums)


@pytest.mark.parametrize("encoder", ENCODERS)
@pytest.mark.parametrize(("ma", "mb"), [(4, 8), (2**70, 2**71), (2**70, 2**72)])
def test_the_posteriors_of_the_audit_have_the_heights_of_the_proved_formula(ma, mb, encoder):
    twice = Counter()
    for sums in [*growing(encoder, ma), *sliding(encoder, ma, mb)]:
        twice[ma] -= 2 * sums.copies * sums.length * ma * (sums.first >= ma - 1)
        for start, stop in sums.between_crossings():
            for height, _, first, last in sums.pieces(start, stop, ma):
                twice[height] += sums.copies * (stop - start) * (first + last)
    powers = Counter({height: height * cells // 2 for height, cells in twice.items()})
    assert powers == Counter(leak.height_powers(encoder, ma, mb))


def test_a_range_is_cut_where_one_breakpoint_overtakes_another():
    # The breakpoints are at 2 + 3r and 9 + r, so the first is ahead from r = 4.
    assert list(
        SumRange(0, 9, 1, (Breakpoint(2, 3, 1), Breakpoint(9, 1, -1))).between_crossings()
    ) == [(0, 4), (4, 9)]


def test_an_exponent_is_exact_past_the_range_of_floats():
    assert leak._multiplicity(3, 3**50 * 7**400) == 50


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rates(1, 4), "M_A must be"),
        (lambda: rates(4, 1), "M_B must be"),
        (lambda: rates(4, 8, ["bond"]), "no column 'bond'; did you mean bound"),
        (lambda: paper_leak("ray", 4, 8), "encoder must be one of alice, bob, coop, not 'ray'"),
        (lambda: paper_leak("bob", 4, 4), "M_B >= 2"),
        (lambda: paper_audit("bob", 4, 4), "M_B >= 2"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
