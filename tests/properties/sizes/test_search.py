import subprocess
import sys

import pytest

from pncsec import (
    Row,
    Scheme,
    assert_perfectly_secret,
    find_faulty_instance,
    search,
    strategies,
    tree_scheme,
)


@pytest.mark.parametrize(
    ("conjecture", "ma", "mb"),
    [
        ("gap_alice < 0.65", 16, 32),
        ("leak_bob == 0", 2, 8),
        ("min(9, m_B, 8, m_A + 3) < max(1, 2, 5)", 4, 32),
        ("m_B - rate_bob < 40", 2, 2**41),
        pytest.param("m_B - m_A < 300", 2, 2**301, id="far"),
        pytest.param("m_B != 1000", 2, 2**1000, id="one row"),
        ("M_A != 2^100", 2**100, 2**101),
        pytest.param("M_B - M_A != 3*2^500", 2**500, 2**502, id="a difference"),
        ("m_A * m_B != 10403", 2**101, 2**103),
        pytest.param("log2(200 - m_B) > 1", 2, 2**198, id="before it is undefined"),
        ("leak_alice < 0.010191", 2**11, 2**12),
        ("M_A >= 2048 implies leak_bob == 0", 2**11, 2**12),
        ("M_A >= 4 implies not rate_bob/bound_bob > 0.9", 4, 32),
    ],
)
def test_the_smallest_counterexample(cli, conjecture, ma, mb):
    result = cli("search --format json", conjecture)
    witness = result.json["witness"]
    assert (result.status, result.json["verdict"]) == (1, "refuted")
    assert (witness["ma"], witness["mb"], witness["smallest"]) == (ma, mb, True)
    assert {"left", "right"} <= witness["comparisons"][-1].keys()


def test_a_finite_range_is_never_called_proved():
    result = search("leak_bob < 0.1", max_size=256, timeout=2)
    assert (result.verdict, "M_B <= 256" in result.scope) == ("checked", True)


@pytest.mark.parametrize(
    ("conjecture", "place", "cause"),
    [
        ("1/(m_B - 65) != 0", "(2, 2^65)", "division by zero"),
        ("1/(m_B - 777) != 0", "(2, 2^777)", "division by zero"),
        ("sqrt(200 - m_B) >= 0", "(2, 2^201)", "unless the base is positive"),
    ],
)
def test_undefined_only_past_the_range_is_checked(cli, conjecture, place, cause):
    result = cli("search --format json", conjecture)
    assert (result.status, result.json["verdict"]) == (0, "checked")
    (note,) = result.json["notes"]
    assert f"undefined at {place}" in note
    assert cause in note


def test_an_undefined_value_past_the_range_hides_no_counterexample():
    result = search("1/(m_B - 100) != 0 and m_B < 300", max_size=16)
    assert (result.verdict, result.witness.mb, result.witness.smallest) == (
        "refuted",
        2**300,
        False,
    )
    assert "undefined at (2, 2^100)" in result.notes[0]


def test_strict_fails_on_checked_alone(cli):
    statuses = [
        cli(f"search --max-size 16 {flag}", conjecture).status
        for conjecture, flag in [
            ("m_B != 5000", ""),
            ("m_B != 5000", "--strict"),
            ("m_B > 1", "--strict"),
        ]
    ]
    assert statuses == [0, 3, 0]


def test_a_premise_that_never_held_is_named(cli):
    idle = cli("search --max-size 16 --format json", "m_A > 5000 implies m_A < 0").json
    assert "premise never held" in idle["scope"]
    assert "m_A > 5000" in idle["notes"][0]
    assert search("m_A > 2 implies m_B > 3", max_size=16).notes == ()


# Balls cannot show that the two sides are equal, and z3 does not know this law.
UNDECIDABLE = "sqrt(3 + 2*sqrt(2))^log2(5) == 5^log2(1 + sqrt(2))"


def test_a_counterexample_behind_undecided_sizes_is_not_called_smallest():
    result = search(f"m_B <= 4 and {UNDECIDABLE}", max_size=64, timeout=2)
    assert (result.verdict, result.witness.mb, result.witness.smallest) == ("refuted", 32, False)


def test_an_undecided_equality_is_unknown(cli):
    assert cli("search --max-size 64 --timeout 2", UNDECIDABLE).status == 3


def test_a_markov_chain_alone_is_about_entropies(cli):
    assert search("X--Y--Z implies Z -> Y -> X").verdict == "proved"
    assert search("X - Y - Z implies X -- Z -- Y").verdict == "refuted"
    cli("search", "bound - m_A - 1").refused("compare two values")


def test_entropies_go_to_their_own_search(cli, tmp_path):
    command = f"search --given I(S;Y)==0 --given H(S|Y,K)==0 --export {tmp_path}/proof.smt2"
    assert cli(f"{command} --format json", "H(K) >= H(S)").json["verdict"] == "proved"
    assert "(check-sat)" in (tmp_path / "proof.smt2").read_text()
    assert cli("search", "H(K) >= H(S)").status == 1
    cli("search --format latex", "bound > 0").refused("entropies")
    cli("search --given M_A>=8", "rate_alice > 0").refused("write a premise")


@pytest.mark.parametrize(
    ("conjecture", "phrase"),
    [
        ("gap_alcie < 1", "did you mean gap_alice"),
        ("__import__('os').getcwd() == 1", "no name"),
        ("bound <", "the end"),
        ("bound", "compare"),
        ("bound and 1 < 2", "needs comparisons"),
        ("(" * 900 + "1" + ")" * 900 + "< 2", "nested"),
        ("1+" * 900 + "1 < 2", "nested"),
        ("9^9^9^9 > 1", "bits"),
        ("1e999999999 > 1", "exponent"),
        ("1/rate_bob > 0", "at (2, 4): division by zero"),
        ("1/(m_B - 64) != 0", "at (2, 2^64): division by zero"),
        ("(-2)^(1/2) > 0", "unless the base is positive"),
    ],
)
def test_bad_conjectures(cli, conjecture, phrase):
    cli("search", conjecture).refused(phrase)


def test_the_assertion_shows_the_witness():
    with pytest.raises(AssertionError, match=r"y = -10.*7/16"):
        assert_perfectly_secret(tree_scheme(4, 16))


def test_an_undecodable_instance_is_found_and_shrunk():
    def build(ma, mb):
        return Scheme([Row(0, "0"), Row(0, "1")] if ma >= 8 else [Row(0)], [Row(0)])

    found = find_faulty_instance(build)
    assert (found.ma, found.mb, found.audit.secret, found.audit.decodable) == (8, 16, True, False)
    assert find_faulty_instance(build, strategies.sizes(8)) is None


def test_hypothesis_leaves_nothing_in_the_users_folder(tmp_path):
    code = "import pncsec; assert pncsec.find_faulty_instance(pncsec.tree_scheme)"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    assert list(tmp_path.iterdir()) == []
