"""Every method of the engine, against nested loops over the sources."""

import operator
import pickle
from collections import Counter
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from itertools import product
from math import prod
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exact.information.joint import Joint
from exact.information.variables import arithmetic, functions, lazy_pmf
from exact.information.variables.methods import bit_ranks, elimination, enumeration, measures
from exact.information.variables.variable import uniform, weighted
from exact.numbers.literals import as_point
from exact.numbers.points.vector import Vector, wrapped
from exact.secrecy.constellation import Constellation

# Small laws are made to take the methods that large ones take.
METHODS = {
    "as shipped": {},
    "merged and traced": {
        elimination: {"FEW_OUTCOMES": 0, "SAVING": 0},
        functions: {"FEW_CALLS": 0, "BLOCK": 2},
        arithmetic: {"FEW_POINTS": 0},
        bit_ranks: {"FEW_OUTCOMES": 0},
        lazy_pmf: {"LOOPED_OUTCOMES": 0},
        measures: {"WORTH_KEEPING": Fraction(1, 100)},
    },
    "in small chunks": {
        enumeration: {"BLOCK": 12, "CHUNK": 30, "_SAMPLED": 1},
        functions: {"FEW_CALLS": 8},
        lazy_pmf: {"LOOPED_OUTCOMES": 0},
    },
    "never listed": {
        elimination: {"FEW_OUTCOMES": 4},
        bit_ranks: {"FEW_OUTCOMES": 0},
        lazy_pmf.LazyPmf: {"_full_pmf": None},
    },
}
EDGES = [2**31, 2**32 + 1, 2**61 - 1, 2**62, 2**63 - 1, 2**63, -(2**63), 2**64 + 1]
LIST, ARRAY = [3, 2**64, -1, 3], np.array([[200, 7], [7, 255], [0, 1]], np.uint8)
FUNCTIONS = [
    lambda x: LIST[x % 4] * x,
    lambda x: LIST[x % 3 - 1],
    lambda x: 2 * int(ARRAY[x % 3, x & 1]) + int(ARRAY[1][x >> 1 & 1]),
    lambda x: x * x % 5,
    lambda x: (x >> 1) ^ (x & 5) | 8,
    lambda x: ~x // 3 - (x << 62),
    lambda x: 7 - x**3 & -x,
    lambda x: x * 2**40 * x % (2**63 + 9),
    lambda x: x > 0,
    lambda x: abs(x),
    lambda x: 3 * x + 1,
    lambda x: 0,
]
POINTS = [
    Constellation.qam(4).points,
    Constellation.psk(3).points,
    Constellation.psk(8).points[:5],
    [Fraction(1, 2), Fraction(-1, 3), 1],
    [as_point("sqrt(2)"), 1, 0],
    range(3),
]

weights = st.integers(1, 3) | st.sampled_from([2**31, 2**62, 2**70])
small = st.integers(-4, 6)


def laws(values):
    return values.flatmap(
        lambda listed: (
            st.just(listed)
            | st.fixed_dictionaries(dict.fromkeys(listed, weights)).map(
                lambda law: {value: law[value] for value in listed}
            )
        )
    )


def extend(draw, steps, choices):
    """Append steps. Each is a function of the earlier results, be they variables or values."""
    for _ in range(draw(st.integers(1, 5))):
        i, j = (draw(st.integers(0, len(steps) - 1)) for _ in range(2))
        operation = draw(choices)
        steps.append(lambda made, i=i, j=j, operation=operation: operation(made[i], made[j]))
    return steps


def mapping(function):
    return lambda a, _: a.map(function) if hasattr(a, "map") else function(a)


def modulo(a, modulus):
    return a % modulus if hasattr(a, "map") else wrapped(a, modulus)


@st.composite
def integer_programs(draw):
    number = small | st.sampled_from(EDGES)
    ranges = st.builds(
        lambda start, step, size: range(start, start + step * size, step),
        number,
        number.filter(bool),
        st.integers(1, 4),
    )
    values = ranges | st.lists(number, min_size=1, max_size=4, unique=True)
    sources = draw(st.lists(laws(values), min_size=2, max_size=4))
    choices = st.one_of(
        st.sampled_from([operator.add, operator.sub, operator.mul]),
        st.builds(lambda c, d: lambda a, b: c * a + (d - b), number, number),
        number.map(lambda m: lambda a, b: (a + b) % (abs(m) + 1)),
        st.sampled_from(FUNCTIONS).map(mapping),
    )
    return sources, extend(draw, [None] * len(sources), choices)


@st.composite
def modular_programs(draw):
    """Linear maps that are pads, or only just fail to be."""
    modulus = draw(st.sampled_from([2, 3, 4, 5, 6]))
    sizes = st.sampled_from([modulus] * 5 + [modulus - 1, modulus + 1, 2, 2 * modulus])
    source = st.one_of(sizes.map(range), laws(sizes.map(range)), st.just(range(-3, 4, 2)))
    sources = draw(
        st.lists(source, min_size=2, max_size=5).filter(lambda s: prod(map(len, s)) < 400)
    )
    steps = [None] * len(sources)
    if draw(st.booleans()):
        steps.append(draw(st.sampled_from([lambda x: x[0] * x[1], lambda x: x[1] * x[1]])))
    for _ in range(draw(st.integers(2, 4))):
        row = draw(st.lists(st.integers(-2, 4), min_size=len(steps), max_size=len(steps)))
        m = draw(st.sampled_from([modulus] * 5 + [2, 2 * modulus, 1000]))
        steps.append(lambda x, row=row, m=m: sum(map(operator.mul, row, x), row[0]) % m)
    return sources, steps


@st.composite
def bit_programs(draw):
    """Maps that are linear over GF(2), or only just fail to be."""
    words = st.sampled_from([range(2), range(4), range(8), range(8), range(-4, 4), range(4, 8)])
    source = st.one_of(words, words, laws(st.sampled_from([range(3), range(4), [1, 6, -3]])))
    sources = draw(st.lists(source, min_size=2, max_size=3))
    mask, shift = st.integers(-9, 15), st.integers(0, 3)
    tables = st.sampled_from([[0, 3, 6, 5], [7, -8, 4, -5], [0, 1, 2, 4], [2, 2, 5, 5]])
    choices = st.one_of(
        st.just(operator.xor),
        st.builds(lambda i, m: lambda a, b: a ^ b >> i & m, shift, mask),
        st.builds(lambda i, m: lambda a, b: (a << i | m) ^ ~b, shift, mask),
        st.builds(lambda i, m: lambda a, b: (m * a - b) % 2**i, shift, mask),
        st.builds(lambda i, m: lambda a, b: m - a % 2**i + (b << i), shift, mask),
        tables.map(lambda table: lambda a, b: mapping(table.__getitem__)(a % 4, b) ^ b),
        st.sampled_from([operator.and_, operator.or_, operator.add, operator.lt, operator.eq]),
    ).map(lambda operation: lambda a, b: operation(+a, +b))
    return sources, extend(draw, [None] * len(sources), choices)


@st.composite
def point_programs(draw):
    if draw(st.booleans()):
        values = st.sampled_from(POINTS)
        shifts = st.sampled_from([0, 1, Fraction(1, 2), as_point("j")])
        choices = st.just(operator.mul)
    else:
        entry = small | st.just(Fraction(1, 2)) if draw(st.booleans()) else small
        values = st.lists(st.tuples(entry, entry).map(Vector), min_size=1, max_size=4, unique=True)
        shifts = st.sampled_from([0, Vector((1, 2))])
        choices = st.nothing()
    gains = st.sampled_from([1, -1, 0, 2, Fraction(2, 3), as_point("1+j"), as_point("sqrt(3)")])
    choices |= st.one_of(
        st.sampled_from([operator.add, operator.sub]),
        st.builds(lambda gain, shift: lambda a, b: gain * a + b + shift, gains, shifts),
        st.sampled_from([2, 3, Fraction(3, 2), as_point("sqrt(2)")]).map(
            lambda m: lambda a, b: modulo(a + b, m)
        ),
    )
    sources = draw(st.lists(laws(values), min_size=2, max_size=3))
    return sources, extend(draw, [None] * len(sources), choices)


def run(steps, drawn):
    made = list(drawn)
    for step in steps[len(made) :]:
        made.append(step(made))
    return made


def both_laws(sources, steps, kept):
    names = tuple(f"V{i}" for i in kept)
    made = run(steps, [weighted(s) if isinstance(s, dict) else uniform(s) for s in sources])
    listed = Counter()
    for chosen in product(*((s if isinstance(s, dict) else Counter(s)).items() for s in sources)):
        values = run(steps, [value for value, _ in chosen])
        listed[tuple(values[i] for i in kept)] += prod(weight for _, weight in chosen)
    return Joint.of({f"V{i}": made[i] for i in kept}), Joint(names, listed)


def check_witness(witness, listed, x, y, z):
    best = listed.dependence(x, y, z)
    assert (witness is None) == (best is None)
    if witness:
        p, value, seen, known = listed.probabilities, witness.value, witness.observed, witness.given
        assert witness.prior == p(x + z)[value + known] / p(z)[known]
        assert witness.posterior == p(x + y + z)[value + seen + known] / p(y + z)[seen + known]
        assert witness.posterior - witness.prior == best.posterior - best.prior


@contextmanager
def thresholds(method):
    with ExitStack() as stack:
        for module, limits in METHODS[method].items():
            stack.enter_context(patch.multiple(module, **limits))
        yield


def check_measures(program, x, y, z, method, pickled=False):
    with thresholds(method):
        law, listed = both_laws(*program)
        if pickled:
            law = pickle.loads(pickle.dumps(law))
        assert law.entropy(law.variables) == listed.entropy(law.variables)
        assert law.entropy(x, z) == listed.entropy(x, z)
        assert law.mutual_information(x, y, z) == listed.mutual_information(x, y, z)
        assert law.vulnerability(x, y + z) == listed.vulnerability(x, y + z)
        assert law.total_variation(x, y, z) == listed.total_variation(x, y, z)
        assert law.probabilities(y + z) == listed.probabilities(y + z)
        assert law.probabilities(law.variables) == listed.probabilities(law.variables)
        witness = law.dependence(x, y, z)
        check_witness(witness, listed, x, y, z)
        if method != "never listed":
            assert witness == Joint(law.variables, dict(law.weights)).dependence(x, y, z)
        if method == "as shipped":
            assert list(law.weights) == list(listed.weights)


@pytest.mark.parametrize(
    "programs", [integer_programs, modular_programs, bit_programs, point_programs]
)
@given(method=st.sampled_from(list(METHODS)), data=st.data())
@settings(max_examples=2 * settings().max_examples)
def test_every_measure_is_that_of_the_listed_law(method, programs, data):
    sources, steps = data.draw(programs())
    places = st.integers(0, len(steps) - 1).map(lambda back: len(steps) - 1 - back)
    kept = data.draw(st.lists(places, min_size=2, max_size=5, unique=True))
    variables = [f"V{i}" for i in kept]
    x, y, z = (
        data.draw(st.lists(st.sampled_from(names), min_size=least, max_size=2))
        for names, least in ((variables, 1), (variables[::-1], 1), (variables, 0))
    )
    check_measures((sources, steps, kept), x, y, z, method, pickled=data.draw(st.booleans()))


R2, R3, R4, R6 = map(range, (2, 3, 4, 6))
NEAR_MISSES = {
    "a true pad": ([R3, R3], lambda s, k: ((s + k) % 3, 0 * k)),
    "a short key": ([R3, R2], lambda s, k: ((s + k) % 3, 0 * k)),
    "a long key": ([R3, R4], lambda s, k: ((s + k) % 3, 0 * k)),
    "a biased key": ([R2, {0: 2, 1: 1}], lambda s, k: ((s + k) % 2, 0 * k)),
    "a key used twice": ([R3, R3], lambda s, k: ((s + k) % 3, (s + 2 * k) % 3)),
    "a key also squared": ([R3, R3], lambda s, k: ((s + k + k * k) % 3, 0 * k)),
    "a key seen elsewhere": ([R3, R3], lambda s, k: ((s + k) % 3, k * k % 3)),
    "a gain with no inverse": ([R4, R4], lambda s, k: ((s + 2 * k) % 4, 0 * k)),
    "two gains with no inverse": ([R6, R6, R6], lambda s, k, j: ((s + 2 * k + 3 * j) % 6, j % 2)),
    "mixed moduli": ([R6, R6], lambda s, k: ((s + k) % 6, k % 3)),
    "moduli that do not divide": ([R3, R6], lambda s, k: (((s + k) % 3 + k) % 2, 0 * k)),
    "a product for a key": ([R3, R3, R3], lambda s, k, j: ((s + k * j) % 3, 0 * k)),
    "one value too many": ([R4, R2], lambda s, k: (s % 3, k)),
    "a parity beside a word": ([R2, R2, R4], lambda s, j, k: ((s + 3 * j) % 2 ^ k, k ^ j)),
    "a masked sum with carries": ([R4, R4, R4], lambda s, j, k: ((s + j) % 4 ^ k, k ^ j & 1)),
    "a word also in a table": ([R4, R4], lambda s, k: (s ^ k, k * k % 3)),
    "a sum at 2^63": ([[0, 2**62, 1], [2**62, 0]], lambda s, k: ((s + k) % 3, s + k)),
    "a product at 2^63": ([[2**32, 0, 1], [2**31, 1]], lambda s, k: (s * k % 7, s * k)),
    "weights at 2^63": ([{0: 2**32 - 1, 1: 1}, {0: 2**31, 1: 1}], lambda s, k: (s + k, s * k)),
}


@pytest.mark.parametrize("case", NEAR_MISSES)
def test_where_a_shortcut_almost_applies(case):
    sources, shown = NEAR_MISSES[case]
    count = len(sources)
    steps = [*sources, *(lambda made, i=i: shown(*made[:count])[i] for i in range(2))]
    s, y, other = ["V0"], [f"V{count}"], [f"V{count + 1}"]
    for method, groups in product(METHODS, [(s, y, []), (s, y + other, []), (s, y, other)]):
        check_measures((sources, steps, [0, count, count + 1]), *groups, method)
