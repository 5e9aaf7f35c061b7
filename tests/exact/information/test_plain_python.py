"""A variable has the pmf that plain Python gives on every outcome, or else a clear error."""

import copy
import functools
import operator
import pickle
import random
import warnings
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, product

import numpy as np
import pytest

from pncsec import Constellation, InputError, Joint, LimitError, Vector, log2, uniform, weighted

QPSK = [1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]
PAIRS = list(product(range(2), repeat=2))
WORD, ONES = range(2**128), 2**128 - 1
OTHER = uniform(PAIRS)
TALLY, DEFAULTS = Counter([0, 0, 1]), defaultdict(int, {1: 5})


def leak(secret, *seen):
    names = {f"Y{place}": variable for place, variable in enumerate(seen)}
    return Joint.of(names, S=secret).mutual_information("S", list(names))


def support(variable):
    return {value for (value,) in Joint.of(X=variable).weights}


@pytest.mark.parametrize(
    "gate",
    [
        lambda s, r: (r == 0) * s,
        lambda s, r: (1 - (r != 0)) * s,
        lambda s, r: (sum(bit == 1 for bit in (r & 1, r >> 1)) == 2) & s,
        lambda s, r: np.where(r == 0, s, 0),
        lambda s, r: np.where(r, False, s > 0),
        lambda s, r: np.where((r == 3) & (s == 1), "seen", "erased"),
        lambda s, r: (np.int64(0) == r) * s,
        lambda s, r: (r * "sqrt(2)" == "sqrt(8)") * s,
        lambda s, r: (r.map("abcd".__getitem__) == "a") * s,
    ],
)
def test_a_comparison_is_a_variable(gate):
    s, r = uniform(range(2)), uniform(range(4))
    assert leak(s, gate(s, r)).digits(6) == "0.137925"


@pytest.mark.parametrize(
    "test",
    [
        lambda a, b: 1 if a == 0 else 0,
        lambda a, b: (a > 0) and b,
        lambda a, b: not a,
        lambda a, b: 0 < a < 2,
        lambda a, b: min(a, b),
        lambda a, b: sorted([a, b]),
        lambda a, b: a in [0, 1],
        lambda a, b: a in range(2),
        lambda a, b: a in {0, 1},
        lambda a, b, allowed=frozenset(PAIRS): (a, b) not in allowed,
        lambda a, b, table=dict(PAIRS): table.get(a, 0),
        lambda a, b: TALLY[a],
        lambda a, b: 1 + TALLY[a, b],
        lambda a, b, table=DEFAULTS: table[a + 1],
        lambda a, b: (a, b) == (0, 1),
        lambda a, b: np.array([a, b]) == 1,
        lambda a, b: np.isin(a, [0, 1]),
        lambda a, b: a.map(lambda value: value if b == 0 else 0),
        lambda a, b: a.map(lambda value: value == b),
    ],
)
def test_a_variable_is_neither_true_nor_false(test):
    with pytest.raises(InputError):
        test(uniform(range(4)), uniform(range(4)))


def test_variables_are_still_keys_and_members():
    a, b = uniform(range(2)), uniform(range(2))
    with warnings.catch_warnings(action="error"):
        names, seen = {a: "A", b: "B"}, set()
        assert (names[a], names.get(b), a in names, a in seen) == ("A", "B", True, False)
        assert a in [a, b]
        assert a not in [None, "auto"]
        assert len({a, b, a}) == 2
        uses = Counter()
        for variable in (a, b, a):
            uses[variable] += 1
        assert (uses[a], uses[b], uses[a + b]) == (2, 1, 0)
    with pytest.warns(UserWarning, match="nothing of their values"):
        assert b in [a, b]
    with pytest.warns(UserWarning, match="nothing of their values"):
        assert a != b
    with pytest.warns(UserWarning, match="never looks at a variable's values"):
        {0: 1}.get(a)
    with pytest.warns(UserWarning, match="never looks at a variable's values"):
        Counter([0, 1])[a]


def test_numpy_sees_a_vector_as_a_vector_and_keeps_arrays_of_variables():
    pair, a, b = uniform(PAIRS), uniform(range(2)), uniform(range(2))
    assert support(np.sum(pair)) == {0, 1, 2}
    assert leak(pair, np.roll(pair, 1) == pair) == 1
    assert support(np.dot([1, 2], np.append(a, b))) == {0, 1, 2, 3}


SHAMIR = """
def share(s, r): return (s + x * r) % 7
def counted(s, r):
    global calls
    calls += 1
    return (s + x * r) % 7
class Dealer:
    def share(self, s, r): return (s + self.x * r) % 7
dealer, calls, shares = Dealer(), 0, []
for x in (1, 2):
    dealer.x = x
    shares.append(s.map({}, r))
"""


@pytest.mark.parametrize(
    "function",
    [
        "lambda s, r: share(s, r)",
        "functools.partial(share)",
        "functools.cache(share)",
        "dealer.share",
        "counted",
    ],
)
@pytest.mark.parametrize("size", [7, 7 * 37])
def test_a_function_is_taken_as_it_stands_at_map(function, size):
    scope = {"s": uniform(range(size)), "r": uniform(range(size)), "functools": functools}
    exec(SHAMIR.format(function), scope)
    assert leak(scope["s"], *scope["shares"]) == log2(7)


def test_a_later_change_to_one_value_in_many_is_not_seen():
    s, rare, table = uniform(range(2**17)), {99_999}, [0] * 2**17
    table[5] = 1
    found = s.map(rare.__contains__), s.map(lambda x: table[x])
    rare.clear()
    table[5] = 0
    assert [Joint.of(X=x).probabilities("X")[1,] for x in found] == [Fraction(1, 2**17)] * 2


def test_a_function_that_is_too_large_is_never_run_later():
    big = uniform(WORD).map(str)
    with pytest.raises(LimitError, match="'X' makes this too large"):
        support(big.map(len) + 1)


@dataclass(unsafe_hash=True)
class Box:
    value: int = 0

    def refill(self, value):
        self.value = value
        return self


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x, coin=random.Random(1).random: x * (coin() < 0.5), "for the same arguments"),  # noqa: B008
        (lambda x, ticks=count(): x + next(ticks), "for the same arguments"),  # noqa: B008
        (Box().refill, "alters an object"),
        (lambda x, refill=Box().refill: (refill(x), 0), "alters an object"),  # noqa: B008
        (lambda x: frozenset([x, OTHER]), "holds a variable"),
        (lambda x: frozenset({"x": x, "s": OTHER}.items()), "holds a variable"),
        (lambda x: Box((x, OTHER)), "holds a variable"),
        (lambda x, tag=f"{OTHER}": (x, f"{tag}-{x}"), "holds a variable"),
        (lambda x: np.angle(1j**x), "not an exact number"),
        (lambda x: (x >> i & 1 for i in range(2)), "generator"),
        (lambda x: [map(str, [x])], "generator"),
    ],
)
def test_what_is_no_function_of_the_outcome_is_refused(function, message):
    with pytest.raises(InputError, match=message):
        uniform(range(4)).map(function)


def test_a_function_that_prints_another_variable_warns():
    with pytest.warns(UserWarning, match="prints a variable"):
        uniform(range(4)).map(lambda x: len(f"{x}{OTHER}"))


def test_names_and_variables_may_share_a_dict():
    s, pads = uniform(range(4)), defaultdict(lambda: uniform(range(4)), session=None)
    assert leak(s, (s + pads[s]) % 4) == 0
    letters = Counter("aab")
    with pytest.raises(InputError, match="never looks"):
        letters[uniform("ab")]


def test_an_error_of_the_function_passes_through():
    with pytest.raises(StopIteration):
        uniform(range(8)).map(lambda x: next(k for k in range(8) if 2 * k % 8 == x))
    with pytest.raises(ZeroDivisionError):
        6 // uniform(range(2))


@pytest.mark.parametrize("buffer", [[0, 0], np.zeros(2, int)])
def test_a_refilled_list_counts_as_it_was_returned(buffer):
    def bits(x):
        buffer[:] = divmod(x, 2)
        return buffer

    assert support(uniform(range(4)).map(bits)) == set(PAIRS)
    assert support(uniform(bits(x) for x in range(4))) == set(PAIRS)


def test_a_function_may_alter_its_argument():
    s, r = uniform([[1, 2], [3, 4]]), uniform(range(2))
    assert support(s.map(lambda entries, r: entries.pop() * r, r)) == {0, 2, 4}


@pytest.mark.parametrize("points", [QPSK, Constellation.qam(4)])
def test_a_point_is_the_complex_that_it_is(points):
    z = uniform(points)
    assert leak(z, z.map(lambda z: z in QPSK[:2])) == 1
    assert leak(z, (2 * z - z).map(lambda z: z in set(QPSK[:2]))) == 1
    assert support(z.map(lambda z: z * 1j)) == set(QPSK)
    assert support(z.map(lambda z: z**2)) == {2j, -2j}
    assert support(z.map(lambda z: abs(z) ** 2)) == support(abs(z) ** 2) == {2}
    assert support(z.map(lambda z: (z / 3).real)) == {Fraction(1, 3), Fraction(-1, 3)}


def test_tuples_join_inside_a_function_and_vectors_add():
    def joined(c, k, r):
        return tuple(b % 2 for b in c + k + r)

    s, k, r = (uniform(PAIRS) for _ in range(3))
    assert leak(s, ((s + k) % 2).map(joined, k, r)) == 2
    assert leak(s, (s + k).map(lambda c, k: (c - k) % 2, k)) == 2
    s, k, r = (uniform(map(Vector, PAIRS)) for _ in range(3))
    assert leak(s, ((s + k) % 2).map(joined, k, r)) == 0


def test_a_function_gets_the_users_own_values():
    s, k = (uniform(np.arange(0, 256, 8, dtype=np.uint8)) for _ in range(2))
    with np.errstate(over="ignore"):
        assert leak(s, s.map(operator.add, k)) == 0
    assert leak(s, s.map(lambda s, k: (s + k) % 256 if s < 0 else s % 256, k)) == 5
    assert support(uniform([1, True, Fraction(1)]).map(repr)) == {"1", "True", "Fraction(1, 1)"}
    assert support(uniform([1, True, Fraction(1)])) == {1}
    assert support(uniform([[0, 1], [1, 1]]).map(lambda v: v == [0, 1])) == {False, True}
    assert support(uniform([[0, 1]]).map({(0, 1): "key"}.get)) == {"key"}
    assert support(uniform(np.array(PAIRS)).map(lambda v: sum(v + 1))) == {2, 3, 4}
    assert support(uniform([1, 2]).map(lambda n: defaultdict(int, a=n).get).map(callable)) == {True}


def test_exact_arithmetic_warns_where_numpy_would_wrap_around():
    byte = uniform(np.array([0, 200], np.uint8))
    with warnings.catch_warnings(action="error"):
        assert support(byte + 55) == {55, 255}
    with pytest.warns(UserWarning, match="uint8 may wrap around"):
        assert support(byte + 56) == {56, 256}


class Galois(int):
    def __add__(self, other):
        return Galois(int(self) ^ int(other))


@pytest.mark.parametrize("size", [16, 512])
def test_a_subclass_of_int_keeps_its_arithmetic(size):
    s, k = (uniform(map(Galois, range(size))) for _ in range(2))
    assert leak(s, s.map(lambda a, b: a + b, k)) == 0
    assert size > 16 or leak(s, s + k) == 0


class Torus(Fraction):
    def __add__(self, other):
        return Torus((Fraction(self) + Fraction(other)) % 1)


class Wrapping(complex):
    def __add__(self, other):
        return Wrapping((self.real + other.real) % 2, (self.imag + other.imag) % 2)


@pytest.mark.parametrize("group", [[Torus(k, 4) for k in range(4)], [Wrapping(*p) for p in PAIRS]])
def test_a_subclass_of_another_number_keeps_it_too(group):
    s, k = uniform(group), uniform(group)
    assert leak(s, s + k) == 0


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda made: pickle.loads(pickle.dumps(made))])
def test_a_copy_is_the_same_draw(clone):
    s, k = uniform(range(4)), weighted(dict.fromkeys(range(4), 1))
    assert leak(s, *clone([(s + k) % 4, k])) == leak(s, *clone([s ^ k, k])) == 2
    assert leak(s, copy.copy(s)) == leak(s, clone(s.map(lambda x: -x))) == 2


@pytest.mark.parametrize(
    ("cipher", "bits"),
    [
        (lambda s, k: s ^ k, 0),
        (lambda s, k: s ^ k >> 1, 1),
        (lambda s, k: s ^ k & ~0xFF, 8),
        (lambda s, k: s ^ (k << 3 | k >> 125) & ONES, 0),
        (lambda s, k: s ^ k ^ (k << 1 | k >> 127) % 2**128, 1),
        (lambda s, k: s ^ (ONES - k) // 4 * 4, 2),
        (lambda s, k: s ^ k % 2**64 * (2**64 + 1), 64),
        (lambda s, k: (s ^ ~k) >> 64 ^ k >> 64, 64),
    ],
)
def test_words_go_by_ranks_over_two_elements(cipher, bits):
    s, k = uniform(WORD), uniform(WORD)
    assert leak(s, cipher(s, k)) == leak(s, s.map(cipher, k)) == bits


def test_a_byte_of_a_long_key_is_a_pad():
    s, byte = uniform(range(256)), uniform(WORD) >> 40 & 255
    assert leak(s, s.map(lambda s, byte: s ^ byte >> 1, byte)) == 1


@pytest.mark.parametrize("secret", [uniform(range(10**30)), weighted({5: 3, 2**127: 1, 77: 1})])
def test_a_pad_hides_any_secret_until_it_is_known_or_used_twice(secret):
    key = uniform(WORD)
    law = Joint.of(S=secret, K=key, C=secret ^ key, Again=key ^ 12345)
    assert law.dependence("S", "C") is None
    assert law.entropy("S", given=("C", "K")) == law.entropy("S", given=("C", "Again")) == 0
    assert law.vulnerability("S", "C") == law.vulnerability("S")


def times(a, b):
    """In the field of AES."""
    total = 0
    for _ in range(8):
        if b & 1:
            total ^= a
        a, b = a << 1 ^ 0x11B if a & 0x80 else a << 1, b >> 1
    return total


@pytest.mark.parametrize("form", [list, lambda rows: [*map(bytes, rows)], np.uint8, None])
def test_shamir_in_the_field_of_aes_needs_no_listing(form):
    """Its 2^40 outcomes are past every limit."""
    table = form and form([[times(a, b) if a < 7 else 0 for b in range(256)] for a in range(256)])

    def by_table(a, b, c, d, s):
        y = 0
        for coefficient in (a, b, c, d, s):
            y = table[x][y] ^ coefficient
        return y

    def by_helper(a, b, c, d, s):
        return times(x, times(x, times(x, times(x, a) ^ b) ^ c) ^ d) ^ s

    *masks, s = (uniform(range(256)) for _ in range(5))
    shares = []
    for x in range(1, 6):  # noqa: B007
        shares.append(masks[0].map(by_table if form else by_helper, *masks[1:], s))
    assert (leak(s, *shares[1:]), leak(s, *shares)) == (0, 8)


def test_roots_are_reduced_without_listing_them():
    a, b = (uniform(Constellation.pam(2**14)) for _ in range(2))
    assert leak(a, (a + b * "sqrt(2)") % 16) == 3
    assert leak(b, (a + b * "sqrt(2)") % "8*sqrt(2)") == 2


@pytest.mark.parametrize(
    "supports",
    [
        (Constellation.qam(16), Constellation.psk(8)),
        (range(-2, 4), [(1, 2), (0, 1j), (2, 4)]),
        ([Fraction(1, 2), 3, 0], [*QPSK, 2]),
    ],
)
def test_a_product_on_lattices_is_the_product_of_the_points(monkeypatch, supports):
    a, b = map(uniform, supports)
    listed = Joint.of(A=a, P=a * b, Q=(a + 1) * (b + b) % 3).weights
    monkeypatch.setattr("exact.information.variables.arithmetic.FEW_CALLS", 0)
    assert Joint.of(A=a, P=a * b, Q=(a + 1) * (b + b) % 3).weights == listed


def test_long_steps_inside_a_function_do_not_make_the_law_too_large():
    x, r = uniform(range(2**17)), uniform(range(2**9))
    y = x.map(lambda x: pow(x, 5, 2**61 - 1) % 251)
    ones = sum(pow(value, 5, 2**61 - 1) % 251 == 1 for value in range(2**17))
    assert Joint.of(Z=y * r).probabilities("Z")[1,] == Fraction(ones, 2**26)


def as_float(x):
    return x * 8 / 4


def as_int64(x, table=np.arange(4) << 40):  # noqa: B008
    return table[x] if x else table[1]


def unmasked(x, key):
    return x


def by_choice(x, key, mask=unmasked):
    return x & 1 if mask == unmasked else (x ^ key) & 1


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize(
    "function",
    [
        lambda x, _: as_float(x & 3) * 3**40 % 3,
        lambda x, _: as_int64(x & 3) * 3**20 % 3,
        by_choice,
    ],
)
def test_a_helper_gives_what_it_gives_in_plain_python(function):
    x, key = uniform(range(2**9)), uniform(range(2**8))
    plain = Joint.from_samples({"X": range(4), "Y": [int(function(x, 0)) for x in range(4)]})
    assert leak(x, x.map(function, key)) == plain.entropy("Y") > 0


def test_a_byte_of_long_words_has_a_pmf_and_goes_through_any_function():
    s, k = uniform(WORD), uniform(WORD)
    byte = (s ^ k) >> 60 & 255
    law = Joint.of(Byte=byte, Ones=byte.map(int.bit_count), Low=byte & 3, Key=k >> 60 & 3)
    assert law.probabilities("Byte") == {(x,): Fraction(1, 256) for x in range(256)}
    assert law.probabilities("Ones")[2,] == Fraction(28, 256)
    assert len(law.probabilities(["Byte", "Low", "Key"])) == 1024
    assert law.mutual_information("Ones", "Key") == 0 < law.mutual_information("Ones", "Low")
