"""The shared operations mean the same in Python, z3 and sympy."""

from fractions import Fraction

import pytest
import sympy
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from exact.paper import formulas as f
from exact.paper.operations import PYTHON, least, remainder
from proofs.kernel.solvers import Solvers
from proofs.kernel.symbolic import SYMPY
from proofs.kernel.terms import Z3, log2, log2_factorial, log2_hyperfactorial, pow2
from proofs.lemmas.library import Library

integers = st.integers(-20, 20) | st.integers(-(1 << 70), 1 << 70)
positive = st.integers(1, 20) | st.integers(1, 1 << 70)

CASES = {
    "where": (lambda ops, a, b: ops.where(a < b, a, -b), integers, integers),
    "both": (lambda ops, a, b: ops.where(ops.both(a < 0, b < 0), 1, 0), integers, integers),
    "floor_div": (lambda ops, a, b: ops.floor_div(a, b), integers, positive),
    "ratio": (lambda ops, a, b: ops.ratio(a, b), integers, integers.filter(bool)),
    "abs": (lambda ops, a: abs(a), integers),
    "least": (least, integers, integers),
    "remainder": (remainder, integers, positive),
    "pam_index": (f.pam_index, positive, integers),
    "fibre_size": (f.fibre_size, positive, positive, integers),
    "guaranteed_bob": (f.guaranteed_bob, positive, positive, integers),
}


@given(st.data())
@pytest.mark.parametrize("name", CASES)
def test_one_meaning(name, data):
    operation, *strategies = CASES[name]
    values = [data.draw(strategy) for strategy in strategies]
    expected = operation(PYTHON, *values)
    assert Fraction(z3.simplify(operation(Z3, *map(z3.IntVal, values))).as_string()) == expected
    assert operation(SYMPY, *map(sympy.Integer, values)) == expected


@settings(max_examples=8)
@given(st.integers(0, 9))
def test_the_defined_functions_unfold_to_their_python_values(n):
    logs = [log2(a) for a in range(1, n + 1)]
    claims = z3.And(
        Z3.pow2(n) == PYTHON.pow2(n),
        Z3.log2_factorial(n) == sum(logs),
        Z3.log2_hyperfactorial(n) == sum(a * log for a, log in enumerate(logs, 1)),
    )
    symbols = [pow2, log2_factorial, log2_hyperfactorial]
    mentions = [symbol(a) == symbol(a) for symbol in symbols for a in range(n + 1)]
    with Solvers() as solvers:
        assert Library(solvers).prove("unfolds", "", mentions, claims, unfold=symbols).obligations
    for name in ("pow2", "log2_factorial", "log2_hyperfactorial"):
        exact = getattr(PYTHON, name)(n) + PYTHON.log2(1)
        assert (
            abs(sympy.N(getattr(SYMPY, name)(n).doit() - exact.to_sympy(), 30, chop=True)) < 1e-25
        )
