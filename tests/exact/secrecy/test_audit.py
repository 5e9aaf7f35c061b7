from fractions import Fraction

import pytest

from pncsec import Row, Scheme, audit, coop_scheme, log2, tree_scheme

# From two separately written brute-force programs.
REFERENCE = [
    (tree_scheme, "bob", 2, 4, "0", "0.000000000", "0.000000000", "0.000000000"),
    (tree_scheme, "bob", 2, 8, "1/2", "0.047180469", "0.875000000", "0.125000000"),
    (tree_scheme, "bob", 4, 16, "5/4", "0.058015015", "1.101409766", "0.226409766"),
    (tree_scheme, "bob", 8, 32, "17/8", "0.059487587", "1.159954786", "0.273159668"),
    (tree_scheme, "alice", 8, 32, "1/2", "0.003049684", "0.040852344", "0.009727441"),
    (coop_scheme, "alice", 2, 4, "1/2", "0.094360938", "0.750000000", "0.250000000"),
    (coop_scheme, "alice", 8, 32, "37/16", "0.062560818", "1.079996972", "0.273159668"),
]


@pytest.mark.parametrize("case", REFERENCE)
def test_reference_leaks(case):
    build, user, ma, mb, rate, *leaks = case
    results = [audit(build(ma, mb), user, r) for r in ("stream", "word", "given-length")]
    assert [result.leak.digits(9) for result in results] == leaks
    assert (results[0].rate, results[0].decodable) == (Fraction(rate), True)


def test_blocks_gains_and_a_modular_relay():
    scheme = tree_scheme(4, 16)
    assert audit(scheme, "bob", symbols=3).leak.digits(9) == "0.143198842"
    assert audit(scheme, "bob", gain_a="101/100").leak == Fraction(5, 4)
    modular = audit(scheme, "bob", modulus=8)
    assert (modular.leak, modular.secret, modular.decodable) == (0, True, False)


def test_a_pad_hides_each_user_but_not_the_pair():
    rows = [Row(point, f"{point:02b}") for point in range(4)]
    pad = Scheme(rows, rows)
    assert audit(pad, "alice").leak == Fraction(5, 4) - 3 * log2(3) / 8
    assert [audit(pad, user, modulus=4).leak for user in ("alice", "bob", "joint")] == [0, 0, 2]


def test_the_command_gives_the_witness(cli):
    result = cli("audit tree --ma 4 --mb 16 --user bob --format json")
    (found,) = result.json["results"]
    assert result.status == 1
    assert found["leak"]["exact"] == "15*log2(3)/128 + 7*log2(7)/128 - 9/32"
    figures = [found[key]["exact"] for key in ("guess_before", "guess_after", "total_variation")]
    assert figures == ["1/4", "5/16", "11/128"]
    witness = found["witness"]
    assert (witness["y"], witness["secret"], witness["posterior"]["exact"]) == (-10, "00", "7/16")
    assert "starts with 00 is then 7/16, not 1/4" in cli("audit tree").out


def test_a_rate_of_zero_is_not_called_secret(cli):
    result = cli("audit tree --ma 2 --mb 4")
    assert (result.status, "perfectly secret" in result.out) == (0, False)


def test_sizes_too_large_to_list_still_have_a_stream_leak(cli):
    (found,) = cli("audit coop --ma 2^12 --mb 2^70 --user alice --format json").json["results"]
    assert not found["secret"]


@pytest.mark.parametrize(
    ("options", "phrase"),
    [
        ("--ma 0", "from 2"),
        ("--ma -4", "from 2"),
        ("--ma four", "'four'"),
        ("--ma 6", "power of two"),
        ("--ma 8 --mb 8", "at least 16"),
        ("--ma 2^30 --mb 2^40 --reading word", "M_B up to"),
        ("--mb 2^999999999", "2^4096"),
        ("--symbols 0", "from 1"),
        ("--symbols 9", "outcomes"),
        ("--modulus 0", "positive"),
        ("--gain-a x", "--gain-a"),
        ("--reading guess", "stream"),
    ],
)
def test_bad_options(cli, options, phrase):
    cli(f"audit tree {options}").refused(phrase)
