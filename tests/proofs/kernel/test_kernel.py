from dataclasses import replace

import mpmath
import pytest
import sympy
import z3

from exact.errors import UndecidedError
from proofs.coq import calculus, trusted
from proofs.kernel.rules import Kernel, ProofError, Theorem
from proofs.kernel.smtlib import NameClashError, applications
from proofs.kernel.solvers import Solvers
from proofs.kernel.terms import INT, log2, log2_factorial, log2_hyperfactorial, pow2
from proofs.lemmas import powers
from proofs.lemmas.library import Library, k, n
from proofs.lemmas.paper import gaps, rates

f, g = z3.Function("f", INT, INT), z3.Function("g", INT, INT)
a, x = sympy.symbols("a x", positive=True)
anything = sympy.Symbol("anything", real=True)


@pytest.fixture(scope="module")
def solvers():
    with Solvers() as running:
        yield running


@pytest.fixture
def lib(solvers):
    return Library(solvers)


def test_a_false_statement_fails_with_its_countermodel(lib):
    with pytest.raises(ProofError, match="n = 3") as failure:
        lib.prove("false", "", [n > 2], n > 3)
    assert "(check-sat)" in failure.value.query


@pytest.mark.parametrize("premises", [[n > 2, n < 2], [pow2(n) == 3, n < 9]])
def test_premises_that_cannot_hold_are_refused(lib, premises):
    with pytest.raises(ProofError, match="cannot all hold"):
        lib.prove("vacuous", "", premises, n == n + 1)


def test_an_example_cannot_redefine_a_function(lib):
    with pytest.raises(ProofError, match="defined function"):
        lib.prove("vacuous", "", [pow2(n) == 3], n == n, example=[(pow2(k), z3.IntVal(3))])


@pytest.mark.parametrize(("show", "case"), [(n >= 1, "base"), (n <= 5, "step")])
def test_induction_needs_both_cases(lib, show, case):
    with pytest.raises(ProofError, match=case):
        lib.induct("wrong", "", n, 0, [], show)


def test_induction_says_nothing_below_its_start(lib):
    theorem = lib.induct("from-two", "", n, 2, [], n >= 2)
    with pytest.raises(ProofError):
        lib.prove("at-one", "", [], z3.IntVal(1) >= 2, [theorem.at(n=1)])


@pytest.mark.parametrize(("on", "start"), [(n + 1, 0), (z3.Real("r"), 0), (n, n - 1)])
def test_induction_needs_an_integer_variable_and_a_fixed_start(lib, on, start):
    with pytest.raises(ProofError):
        lib.induct("odd", "", on, start, [], z3.BoolVal(False))


def test_definitions_cannot_be_circular_or_open(lib):
    for call, step in [(f(n), f(n) + 1), (f(n), k), (pow2(n), n), (f(n + 1), n)]:
        with pytest.raises(ProofError):
            lib.define(call, 0, lambda _, step=step: step)
    lib.define(f(n), 0, lambda _: g(n) + 1)
    with pytest.raises(ProofError, match="in use"):
        lib.define(g(n), 0, lambda _: f(n) + 1)


def test_theorems_cannot_be_forged_or_borrowed(lib, solvers):
    true = lib.prove("true", "", [], n == n)
    with pytest.raises(ProofError, match="only the kernel"):
        Theorem("forged", "", true.statement, frozenset(), (), (), (object(), lib, true.statement))
    with pytest.raises(ProofError, match="only the kernel"):
        replace(true, statement=z3.BoolVal(False))
    with pytest.raises(ProofError, match="this kernel"):
        Library(solvers).prove("borrowed", "", [], n == n, [true])


def test_a_bound_name_cannot_capture_a_variable(lib):
    larger = lib.prove("larger", "", [], z3.Exists([k], k > n))
    with pytest.raises(NameClashError):
        lib.prove("captured", "", [], z3.BoolVal(False), [larger.at(n=k)])


@pytest.mark.parametrize("other", [z3.Real("n"), z3.Int("a!1"), z3.Int("true")])
def test_each_name_has_one_meaning(lib, other):
    with pytest.raises(NameClashError):
        lib.prove("clash", "", [], n == other)


def test_a_trusted_function_cannot_be_defined_afterwards(lib):
    lib.trust("positive", "", f(n) > 0)
    with pytest.raises(ProofError, match="in use"):
        lib.define(f(n), 0, lambda previous: previous)


def test_assumptions_are_passed_on(lib):
    middle = lib.prove("middle", "", [], f(3) > 0, [lib.trust("positive", "", f(n) > 0).at(n=3)])
    assert lib.prove("last", "", [], f(3) >= 0, [middle]).assumes == {"positive"}


def test_a_wrong_limit_is_refused(lib):
    m = sympy.Symbol("m")
    with pytest.raises(ProofError, match="sympy"):
        lib.calculate("limit", "", sympy.Limit(1 / m, m, sympy.oo), 1)


def test_an_enclosure_is_tight_and_holds_the_value(lib):
    bounds = [lib.enclose(log2_factorial, 3)]  # log2(6) = 2.584962500721156...
    lib.prove(
        "tight", "", [], abs(log2_factorial(3) - z3.RealVal("2.584962500721")) < 2e-12, bounds
    )
    with pytest.raises(ProofError):
        lib.prove("misses", "", [], log2_factorial(3) != z3.RealVal("2.584962500721156"), bounds)


@pytest.mark.parametrize("size", [1, 2, 3, 7, 64, 1000])
def test_stirlings_bounds_hold_numerically(lib, size):
    def rational(value):
        return z3.RealVal(mpmath.nstr(value, 50, min_fixed=-99, max_fixed=99))

    with mpmath.workdps(60):
        meanings = {
            "log2": lambda a: mpmath.log(a, 2),
            "log2_exp": lambda a: a / mpmath.log(2),
            "log2_factorial": lambda a: mpmath.log(mpmath.factorial(a), 2),
            "log2_hyperfactorial": lambda a: mpmath.log(mpmath.hyperfac(a), 2),
        }
        statement = z3.simplify(powers.stirling(lib).at(n=size).statement)
        calls = applications(statement)
        values = [(c, rational(meanings[c.decl().name()](c.arg(0).as_long()))) for c in calls]
    assert z3.is_true(z3.simplify(z3.substitute(statement, *values)))


def printed(*theorems):
    """What Coq is asked to prove, on one line."""
    return " ".join(trusted.source(theorems)[0].split())


def test_an_instance_is_printed_as_all_that_was_trusted(lib):
    laws = powers.log_laws(lib)
    assert printed(laws.at(i=1, j=1), laws.at(i=2)) == printed(laws)
    assert trusted.source([laws])[1] == {"log2-laws": "trusted_log2_laws"}


def test_the_statement_is_the_term_and_not_the_name(lib):
    assert "((log2 n) >= 7)%R. Proof." in printed(lib.trust("log2-laws", "", log2(n) >= 7))


def test_the_equations_are_the_kernels(solvers):
    kernel = Kernel(solvers)
    for function in (pow2, log2_factorial, log2_hyperfactorial):
        kernel.define(function(n), 5, lambda previous: 3 * previous)
    assert "then 5 else 3 * (pow2 (n - 1))" in printed(kernel.enclose(log2_factorial, 1))
    assert "then 1 else 2 * (pow2 (n - 1))" in printed()


def test_libraries_are_loaded_only_when_needed(lib):
    assert "Enclosures" in printed(gaps.certified(lib, 2))
    assert "Enclosures" not in printed(powers.log_laws(lib), rates.limit_in_mb(lib, "bob"))
    assert "Coquelicot" not in printed(powers.log_laws(lib))


def test_nothing_trusted_is_skipped(lib, solvers):
    for theorems in [
        [lib.trust("folklore", "", log2(n) >= 0)],
        [lib.trust("stirling", "", z3.Exists([k], k > n))],
        [lib.prove("limit-proved", "", [], n == n)],
        [lib.calculate("limit-at-zero", "", sympy.Limit(x, x, 0), 0)],
        [gaps.certified(lib, 1), powers.log_laws(Library(solvers))],
        [Kernel(solvers).enclose(log2_factorial, 3)],
    ]:
        with pytest.raises(UndecidedError):
            trusted.source(theorems)


def test_only_positive_symbols_give_hypotheses():
    integral = sympy.Integral(anything / x**2, (x, 1, a))
    assert calculus.statement(integral, sympy.Rational(-1, 2)) == (
        "forall (a : R) (anything : R), 0 < a -> "
        "is_RInt (fun x : R => (anything * (/ (x ^ 2)))) 1 a (-1/2)"
    )


@pytest.mark.parametrize(
    "body",
    [
        sympy.factorial(x),
        sympy.log(anything),
        anything**x,
        x + 0.5,
        x * sympy.I,
        sympy.Symbol("complex"),
        sympy.Symbol("PI", real=True),
        sympy.Dummy("x", real=True),
    ],
    ids=str,
)
def test_what_coq_would_read_differently_is_refused(body):
    with pytest.raises(UndecidedError):
        calculus.statement(sympy.Limit(body, x, sympy.oo), sympy.S.Zero)
