"""Variables at real sizes, against published values, and as users get them wrong."""

import pickle
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import numpy as np
import pytest

from exact.information.variables import functions
from exact.information.variables.methods import enumeration
from exact.numbers.literals import as_point
from pncsec import Constellation, InputError, Joint, LimitError, info, log2, uniform, weighted

PRIME = 2**61 - 1
PAM, PSK, QAM = Constellation.pam, Constellation.psk, Constellation.qam
THIRD_ROOT = as_point("exp(2*pi*i/3)")


def relay(points, users):
    symbols = [uniform(points) for _ in range(users)]
    return Joint.of(A=symbols[0], C=symbols[-1], Y=sum(symbols))


@pytest.mark.parametrize(
    ("points", "users", "leak"),
    [
        (PAM(1024), 2, "0.721345246"),
        (PAM(4096), 2, "0.721347358"),
        (PAM(4), 3, "0.328626767"),
        (PAM(1024), 3, "0.316377086"),
        (PAM(4), 100, "0.007249900"),
        (PSK(4), 2, "1.000000000"),
        (PSK(8), 2, "1.875000000"),
        (QAM(16), 2, "1.311278124"),
        (QAM(16).scaled("1/sqrt(10)"), 2, "1.311278124"),
        ([a + b * THIRD_ROOT for a in range(8) for b in range(8)], 2, "1.404638285"),
    ],
)
def test_what_the_sum_leaks_of_one_symbol(points, users, leak):
    assert info(relay(points, users), "I(A;Y)").digits(9) == leak


def test_qam_leaks_twice_what_its_axis_does():
    assert info(relay(QAM(4096), 2), "I(A;Y)") == 2 * info(relay(PAM(64), 2), "I(A;Y)")


def test_many_users_on_psk_match_repeated_addition():
    sums = Counter([0])
    for _ in range(7):
        before, sums = sums, Counter()
        for total, weight in before.items():
            sums.update({total + point: weight for point in PSK(6)})
    assert relay(PSK(6), 7).probabilities("Y") == Joint.from_weights("Y", sums).probabilities("Y")


def test_a_colluding_user_drops_out_of_every_measure():
    three, two = relay(PAM(256), 3), relay(PAM(256), 2)
    for with_help, alone in (
        ("I(A;Y|C)", "I(A;Y)"),
        ("V(A|Y,C)", "V(A|Y)"),
        ("TV(A;Y|C)", "TV(A;Y)"),
    ):
        assert info(three, with_help) == info(two, alone)
    witness = three.dependence("A", "Y", "C")
    assert (witness.prior, witness.posterior) == (Fraction(1, 256), 1)
    assert witness.observed[0] - witness.given[0] == 2 * witness.value[0] in (-510, 510)


@pytest.mark.parametrize("modulus", [PRIME, 2**521 - 1, 2**64 + 1])
def test_shares_have_every_measure_unlisted(modulus):
    s, r, t = (uniform(range(modulus)) for _ in range(3))
    law = Joint.of(S=s, **{f"S{x}": (s + x * r + x * x * t) % modulus for x in range(1, 4)})
    law, pair, shares = pickle.loads(pickle.dumps(law)), ("S1", "S3"), ("S1", "S2", "S3")
    assert law.dependence("S", pair) is None
    assert law.vulnerability("S", pair) == Fraction(1, modulus)
    assert law.mutual_information("S", shares) == log2(modulus)
    assert law.total_variation("S", shares) == 1 - Fraction(1, modulus)
    assert law.dependence("S", shares).posterior == law.vulnerability("S", shares) == 1


def test_a_biased_secret_has_a_witness_in_a_large_field():
    secret, key = weighted({5: 9, 7: 1}), uniform(range(PRIME))
    found = Joint.of(S=secret, K=key, C=(secret + key) % PRIME).dependence("S", ("K", "C"))
    assert (found.value, found.prior, found.posterior) == ((7,), Fraction(1, 10), 1)
    assert (found.observed[1] - found.observed[0]) % PRIME == 7


def test_an_inner_product_of_many_bits_is_nearly_fair():
    bits = [(uniform(range(2)), uniform(range(2))) for _ in range(40)]
    law = Joint.of(P=sum(a * b for a, b in bits) % 2)
    assert law.vulnerability("P") == Fraction(1, 2) + Fraction(1, 2**41)


def test_a_long_markov_chain_is_merged_step_by_step():
    def step(value):
        return (value * value + 1) % 7 if value else 3

    state = first = uniform(range(7))
    pairs = Counter((x, x) for x in range(7))
    for _ in range(40):
        state = (state + weighted({0: 5, 1: 1})).map(step)
        before, pairs = pairs, Counter()
        for (start, x), weight in before.items():
            pairs[start, step(x)] += 5 * weight
            pairs[start, step(x + 1)] += weight
    law, names = Joint.of(A=first, Y=state), ("A", "Y")
    assert law.probabilities(names) == Joint(names, pairs).probabilities(names)


def test_a_function_is_called_at_once_and_only_on_the_support():
    calls = []
    total = uniform(PAM(512)) + uniform(PAM(512))
    law = Joint.of(Y=total, Z=total.map(lambda y: calls.append(y) or str(y > 0)))
    made = list(calls)
    assert law.entropy("Z", given="Y") == 0 < law.entropy("Z")
    assert pickle.loads(pickle.dumps(law)) == law
    assert calls == made
    assert list(dict.fromkeys(calls)) == list(range(-1022, 1023, 2))
    assert len(calls) < 1100
    assert set(map(type, calls)) == {int}


def test_values_may_be_labels_tuples_and_numpy_numbers():
    pair, coin = uniform(np.array([[0, 1], [1, 1]])), weighted({"heads": "1/3", "tails": "2/3"})
    law = Joint.of(Sum=pair + (1, 0) + pair, Both=coin.map(lambda c, p: [c[0], p[0]], pair))  # noqa: RUF005
    assert law.probabilities("Sum") == {((1, 2),): Fraction(1, 2), ((3, 2),): Fraction(1, 2)}
    assert law.probabilities("Both")[("t", 1),] == Fraction(1, 3)
    large = np.int64(2**62) * uniform(np.array([0, 4])) + 7 % uniform([4])
    assert set(Joint.of(X=large).weights) == {(3,), (2**64 + 3,)}


def test_chunks_run_in_other_processes_and_report(monkeypatch):
    monkeypatch.setattr(enumeration, "CHUNK", 1 << 16)
    a, b = uniform(range(512)), weighted({x: 1 + x % 3 for x in range(512)})
    law, heard = Joint.of(A=a, Y=(a * b % 509).map(lambda y: bin(y).count("1"))), []
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        spread = law.using(pool, lambda *progress: heard.append(progress))
        assert spread.mutual_information("A", "Y") == law.mutual_information("A", "Y") > 0
    assert heard[-5:] == [(done, 4) for done in range(5)]


def test_a_refusal_names_the_variable_that_made_it_large():
    a, b = uniform(range(PRIME)), uniform(range(PRIME))
    law = Joint.of(Coin=uniform("HT"), A=a, Product=a * b % PRIME, Text=a.map(str))
    assert law.entropy(("Coin", "A")) == 1 + log2(PRIME)
    for name, call in (
        ("Product", lambda: law.mutual_information("A", "Product")),
        ("Text", lambda: law.entropy(("Coin", "Text"))),
        ("Y", lambda: relay(PSK(16), 100).entropy("Y")),
        ("X", lambda: entropy(uniform(range(2**16)) * uniform(range(2**16)))),
        ("A", lambda: law.probabilities(("Coin", "A"))),
    ):
        with pytest.raises(LimitError, match=f"^the variable '{name}' makes this too large"):
            call()


def test_a_function_with_too_many_distinct_results_is_refused(monkeypatch):
    monkeypatch.setattr(functions, "MAX_RESULTS", 8)
    assert Joint.of(Text=uniform(range(8)).map(str)).entropy("Text") == 3
    with pytest.raises(LimitError, match=r"'Text' makes this too large: .* than the 8 rows"):
        Joint.of(Text=uniform(range(9)).map(str)).entropy("Text")


def test_a_listed_law_has_a_worst_subset_too():
    law = Joint.from_samples({"S": "0110", "A": "0011", "B": "0101", "C": "0111"})
    assert law.worst_subset("S", "A", 1).leak == 0
    assert law.worst_subset("S", ["C", "A", "B"], 2).names == ("A", "B")
    assert law.worst_subset("S", ["C", "A"], 1, given="B").names == ("A",)


def entropy(variable):
    return Joint.of(X=variable).entropy("X")


MISTAKES = {
    "a size for a range": lambda: uniform(4),
    "no values": lambda: uniform(range(0)),
    "weights for uniform": lambda: uniform({0: 2, 1: 1}),
    "a float point": lambda: uniform([0.1, 0.2]),
    "a float weight": lambda: weighted({0: 0.3, 1: 0.7}),
    "no weight": lambda: weighted({0: 0}),
    "a float gain": lambda: 0.1 * uniform([1, 2]),
    "a float result": lambda: entropy(uniform([1, 2]).map(lambda x: x / 3)),
    "an unhashable result": lambda: entropy(uniform([1, 2]).map(lambda x: {x})),
    "a variable for a result": lambda: entropy(uniform([1, 2]).map(lambda x: uniform([x]))),
    "a sum of labels": lambda: entropy(uniform("12") + uniform("12")),
    "a vector plus a number": lambda: entropy(uniform([(0, 1), (1, 1)]) + uniform([1, 2])),
    "a modulus of 0": lambda: uniform([1, 2]) % 0,
    "a modulus that may be 0": lambda: entropy(5 % uniform([0, 2])),
    "a branch on a variable": lambda: bool(uniform([0, 1])),
    "a table for a function": lambda: uniform([0, 1]).map({0: 1, 1: 0}),
    "a constant": lambda: Joint.of(X=3),
    "no name": lambda: Joint.of(uniform([0, 1])),
    "a name twice": lambda: Joint.of({"X": uniform([0])}, X=uniform([1])),
    "too large a subset": lambda: relay(PAM(2), 2).worst_subset("A", ["C", "Y"], 3),
    "an unknown name": lambda: relay(PAM(2), 2).worst_subset("A", ["C", "Z"], 1),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_is_refused(mistake):
    with pytest.raises(InputError):
        MISTAKES[mistake]()
