"""Whole programs, run once on variables and once in plain Python on every outcome.

A program is generated as source text. In it `draw(values)` is a new source and `apply(f, x, ...)`
is `x.map(f, ...)`; in the plain run they are one value and `f(x, ...)`.
"""

import functools
import operator
import warnings
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exact.information.joint import Joint
from exact.information.variables.variable import uniform
from properties.tests.test_variables import METHODS, thresholds


class Galois(int):
    def __add__(self, other):
        return Galois(int(self) ^ int(other))

    __radd__ = __add__


PRELUDE = """
x, calls, buffer = 1, 0, [0, 0]
TABLE, QPSK = [3, 0, 2, 2], [1+1j, -1+1j, -1-1j, 1-1j]
BYTES, BOX = bytes([7, 200, 1, 90]), np.array([[200, 7], [255, 0], [1, 128], [9, 9]], np.uint8)
LISTED, FLAGS = list(BOX[:, 0]), [True, False]
def share(s, r): return (s + x * r) % 5
def counted(s, r):
    global calls
    calls += 1
    return share(s, r)
def branching(v): return TABLE[v % 4] if v % 3 else x
def horner(s, r):
    y = r
    for c in TABLE: y = (y * x + c + s) % 7
    return y
def refill(a, b):
    buffer[:] = a % 2, b % 3
    return buffer
class Dealer:
    def share(self, s, r): return s ^ self.x * r
dealer = Dealer()
dealer.x = 0
"""
SOURCES = {
    "int": ["range(4)", "range(-2, 1)", "[0, 1]", "[5, 2, 2]", "[2**63, 1]", "[False, True]"],
    "byte": ["np.array([0, 130, 255], np.uint8)", "np.array([-128, 5, 127], np.int8)"],
    "complex": ["QPSK", "[1j, 2 + 0j, -3 + 4j]"],
    "tuple": ["[(0, 0), (0, 1), (1, 1)]", "[(1, 2), (2, 1)]"],
    "list": ["[[0, 1], [1, 1]]"],
    "array": ["np.array([[0, 1], [1, 1], [2, 0]])"],
    "galois": ["list(map(Galois, range(4)))"],
    "ratio": ["[Fraction(1, 2), Fraction(3, 2), Fraction(2)]"],
}
OPERATORS = ["+", "-", "*", "^", "&", "|", "==", "!=", "<", "<=", ">", ">="]
# The type of the result, those of {0} and {1}, and the expressions.
STEPS = {
    ("int", "int", "int"): [
        *(f"{{0}} {sign} {{1}}" for sign in OPERATORS),
        *(f"(x {sign} {{0}}) + 0" for sign in OPERATORS),
        *("{0} >> x", "{0} << {1} % 3", "{0} // ({1} % 3 + 1)", "{0} % ({1} % 4 + 1)", "{0} ** 2"),
        *("2 ** ({0} % 3)", "-7 // (abs({0}) + 1)", "~+{0}", "pow({0}, 5, 7)", "{0} < 0.5"),
        *("where({0} > {1}, {0} + 0, x)", "sum(v == x for v in ({0}, {1}))"),
        *(f"apply({f}, {{0}}, {{1}})" for f in ("share", "counted", "horner", "dealer.share")),
        *(f"apply({f}, {{0}}, {{1}})" for f in ("operator.xor", "max", "functools.cache(share)")),
        "apply(lambda s, r: share(s, r), {0}, {1})",
        "apply(lambda s, r: branching(s) ^ BYTES[r & 3], {0}, {1})",
        "apply(lambda s, r: int(BOX[s % 4, r & 1]) - x, {0}, {1})",
        "apply(lambda s, r: int(LISTED[s % 4] * FLAGS[r % 2] + LISTED[1]), {0}, {1})",
        "apply(lambda s, r: sum(enumerate(TABLE), ())[x] * abs(s) - len(BOX) // 2 ** x, {0}, {1})",
        "apply(lambda s, r: s > 0 and r, {0}, {1})",
        "apply(lambda s: len(repr(s)), {0})",
        "apply(functools.partial(share, x), {0})",
    ],
    ("byte", "int", "int"): ["apply(lambda s, r: BOX[s % 4][r % 2] << x, {0}, {1})"],
    ("byte", "byte", "byte"): ["{0} ^ {1}", "~{0} >> x", "apply(lambda a, b: a * b - a, {0}, {1})"],
    ("int", "byte", "byte"): ["apply(lambda a, b: int(a + b > 9) - int(-a), {0}, {1})"],
    ("complex", "complex", "complex"): ["{0} + {1}", "{0} * {1}", "{0} ** 2", "x * {0} - 1j"],
    ("complex", "int", "int"): ["{0} % 3 + 1j * ({1} % 2 + 1)"],
    ("int", "complex", "complex"): [
        *("{0} == {1}", "{0} != 1 + 1j", "apply(lambda z: z in QPSK[:2], {0})"),
        "apply(lambda z, w: abs(z * 1j - w**2) > 2.5, {0}, {1})",
    ],
    ("tuple", "int", "int"): ["apply(lambda a, b: (a % 2, b % 3), {0}, {1})"],
    ("tuple", "tuple", "tuple"): ["add({0}, {1})", "apply(lambda a, b: (a + b)[1:3], {0}, {1})"],
    ("int", "tuple", "tuple"): ["{0} < {1}", "{0} == (0, 1)", "apply(lambda a: sum(a * 2), {0})"],
    ("list", "int", "int"): ["apply(lambda a, b: list(refill(a, b)), {0}, {1})"],
    ("int", "list", "list"): ["{0} == [0, 1]", "apply(lambda a, b: len(a + b + [1]), {0}, {1})"],
    ("array", "array", "array"): ["{0} + {1}", "{0} ^ {1}", "apply(lambda a: a * 2, {0})"],
    ("int", "array", "array"): ["apply(lambda a, b: int((a + b)[-1]), {0}, {1})"],
    ("galois", "galois", "galois"): ["{0} + {1}", "apply(lambda a, b: a + b + x, {0}, {1})"],
    ("ratio", "ratio", "ratio"): ["{0} + {1}", "{0} * {1} % 2", "apply(lambda q: q / 3, {0})"],
    ("int", "ratio", "ratio"): ["{0} // 1", "{0} <= {1}"],
}


@st.composite
def programs(draw):
    kind = draw(st.sampled_from(["int", "int", *SOURCES]))
    kinds = [kind, kind, *draw(st.lists(st.just("int"), max_size=1))]
    sources = [draw(st.sampled_from(SOURCES[kind])) for kind in kinds]
    lines = [f"v = [{', '.join(f'draw({values})' for values in sources)}]"]
    for _ in range(draw(st.integers(1, 4))):
        result, *wanted = shape = draw(st.sampled_from([s for s in STEPS if s[1] in kinds]))
        places = ([i for i, kind in enumerate(kinds) if kind == w][::-1] for w in wanted)
        names = [f"v[{draw(st.sampled_from(choices))}]" for choices in places]
        turns = draw(st.integers(1, 2))
        lines += [
            f"for x in range(1, {turns + 1}):",
            "    dealer.x = TABLE[1] = x",
            f"    v.append({draw(st.sampled_from(STEPS[shape])).format(*names)})",
        ]
        kinds += [result] * turns
    return sources, "\n".join([*lines, "x = dealer.x = TABLE[0] = BOX[0, 0] = 0"])


def run(code, **meanings):
    names = {"np": np, "functools": functools, "operator": operator, "Galois": Galois}
    exec(code, scope := {**names, "Fraction": Fraction, **meanings})
    return scope


def frozen(value):
    return tuple(map(frozen, value)) if isinstance(value, list | np.ndarray) else value


def enumerated(sources, code):
    scope = run(PRELUDE)
    plain = {
        "apply": lambda function, *values: function(*values),
        "add": lambda a, b: tuple(map(operator.add, a, b)),
        "where": lambda condition, a, b: a if condition else b,
    }
    return Counter(
        frozen(run(code, draw=lambda _, rest=iter(outcome): next(rest), **plain)["v"])  # noqa: B008
        for outcome in product(*(eval(values, scope) for values in sources))
    )


@pytest.mark.parametrize("method", METHODS)
@given(program=programs())
@settings(max_examples=2 * settings().max_examples)
def test_a_law_is_that_of_the_program_in_plain_python(method, program):
    sources, text = program
    code = compile(PRELUDE + text, "program", "exec")
    meanings = {"apply": lambda f, first, *rest: first.map(f, *rest), "add": operator.add}
    with thresholds(method), warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        made = run(code, draw=uniform, where=np.where, **meanings)["v"]
        law = Joint.of({f"V{i}": variable for i, variable in enumerate(made)})
        plain = Joint(law.variables, enumerated(sources, code))
        assert law.probabilities(law.variables) == plain.probabilities(law.variables)
        question = "V0", law.variables[-2:]
        assert law.mutual_information(*question) == plain.mutual_information(*question)
