"""What each rule of the kernel concludes, what it asks the solvers, and what it refuses."""

import re
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
import z3

from exact.errors import UndecidedError
from proofs.kernel import smtlib
from proofs.kernel.rules import Calculation, Kernel, Obligation, ProofError
from proofs.kernel.smtlib import NameClashError
from proofs.kernel.solvers import Answer
from proofs.kernel.terms import INT, REAL, log2_factorial

j, k, n = z3.Ints("j k n")
r = z3.Real("r")
f, g, h = (z3.Function(name, INT, INT) for name in "fgh")
two = z3.Function("two", REAL, INT, REAL)
TRUE = z3.BoolVal(True)


class Scripted:
    """Solvers that give the expected answer unless told otherwise, and keep the questions."""

    names = ("z3", "cvc5")

    def __init__(self):
        self.asked, self.answers = [], {}

    def ask(self, script, names):
        expected = re.search("Expected answer: (sat|unsat)\n", script)[1]
        self.asked.append((script, tuple(names)))
        return [Answer(name, self.answers.get((name, expected), expected), "why") for name in names]


@pytest.fixture
def solvers():
    return Scripted()


@pytest.fixture
def kernel(solvers):
    return Kernel(solvers)


def asserted(script):
    """What a script says, as z3's parser reads it."""
    return [term.sexpr() for term in z3.parse_smt2_string(script)]


def said(*terms):
    return asserted(smtlib.script("", [("", term) for term in terms], "sat"))


def comments(script):
    return [line[2:] for line in script.splitlines() if line.startswith("; ")]


def test_a_proof_asks_for_a_model_of_the_premises_and_for_none_of_the_contrary(kernel, solvers):
    lemma = kernel.trust("lemma", "", f(n) > 0)
    theorem = kernel.prove("name", "words", [n > 1, k > 2], j > 3, [lemma], example=[n == 7])
    (model, first), (proof, every) = solvers.asked[1:]
    assert (first, every) == (("z3",), ("z3", "cvc5"))
    assert asserted(model) == said(n > 1, k > 2, n == 7)
    assert asserted(proof) == said(n > 1, k > 2, f(n) > 0, z3.Not(j > 3))
    assert comments(model) == ["name", "Expected answer: sat", *["premise"] * 3]
    assert comments(proof) == [
        *("name: words", "Expected answer: unsat"),
        *("premise", "premise", "by lemma", "the conclusion fails"),
    ]
    assert theorem.statement.eq(z3.Implies(z3.And(n > 1, k > 2), j > 3))
    assert (theorem.name, theorem.summary, theorem.taken) == ("name", "words", None)
    assert (theorem.parents, theorem.obligations) == ((lemma,), (Obligation("name", proof),))


def test_a_statement_has_only_the_premises_that_were_given(kernel):
    assert kernel.prove("none", "", [], n > 0).statement.eq(n > 0)
    assert kernel.prove("one", "", [k > 0], n > 0).statement.eq(z3.Implies(k > 0, n > 0))


def test_induction_asks_for_the_base_and_the_step(kernel, solvers):
    lemma = kernel.trust("lemma", "", g(k) > 0)
    kernel.define(f(n), 1, lambda previous: 2 * previous)
    theorem = kernel.induct("name", "words", n, 2, [k > n], f(n) > 0, [lemma], [f], [k == 9])
    model, base, step = (script for script, _ in solvers.asked[1:])
    start, before = z3.IntVal(2), z3.substitute(z3.Implies(k > n, f(n) > 0), (n, n - 1))
    rest = k > n, g(k) > 0, kernel.equation(f), z3.Not(f(n) > 0)
    assert asserted(model) == said(n > start, k > n, k == 9)
    assert asserted(base) == said(n == start, *rest)
    assert set(asserted(step)) == set(
        said(n > start, before, *rest, z3.substitute(kernel.equation(f), (n, n - 1)))
    )
    assert comments(model)[0] == "name"
    assert comments(base)[:4] == [
        "name.base: words",
        "Expected answer: unsat",
        "base case",
        "premise",
    ]
    assert comments(step)[2:4] == ["step", "the claim at n - 1"]
    assert "by the definition of f" in comments(base)
    assert theorem.statement.eq(z3.Implies(z3.And(n >= start, k > n), f(n) > 0))
    assert (theorem.name, theorem.summary, theorem.parents) == ("name", "words", (lemma,))
    assert theorem.obligations == (Obligation("name.base", base), Obligation("name.step", step))


@pytest.mark.parametrize(
    ("solver", "expected", "answer", "message"),
    [
        ("z3", "unsat", "sat", r"name: z3 says sat \(why\)"),
        ("z3", "unsat", "unknown", r"name: z3 says unknown \(why\)"),
        ("cvc5", "unsat", "sat", r"name: cvc5 says sat \(why\)"),
        ("cvc5", "unsat", "unknown", r"name: cvc5 says unknown \(why\)"),
        ("z3", "sat", "unsat", "name: the premises cannot all hold"),
        ("z3", "sat", "unknown", r"name: z3 found no model of the premises \(why\)"),
    ],
)
def test_any_other_answer_is_a_failure_with_its_query(
    kernel, solvers, solver, expected, answer, message
):
    solvers.answers[solver, expected] = answer
    with pytest.raises(ProofError, match=message) as failure:
        kernel.prove("name", "", [n > 0], n > 0)
    assert failure.value.query == solvers.asked[-1][0]


def test_a_definition_is_a_recursion_on_the_last_variable(kernel):
    three = z3.Function("three", REAL, INT, INT, REAL)
    kernel.define(three(r, k, n), 1, lambda previous: r * previous)
    expected = three(r, k, n) == z3.If(n <= 0, z3.RealVal(1), r * three(r, k, n - 1))
    assert kernel.equation(three).eq(expected)
    kernel.define(z3.Function("k", INT, INT)(n), 0, lambda previous: previous)


def test_only_the_named_definitions_are_opened_and_not_at_a_bound_variable(kernel, solvers):
    for function in (f, g):
        kernel.define(function(n), 0, lambda previous: previous + 1)
    premises, show = [f(k + 1) > g(k), z3.ForAll([j], f(j) >= 0)], f(n) > 0
    kernel.prove("name", "", premises, show, unfold=[f])
    opened = kernel.equation(f), z3.substitute(kernel.equation(f), (n, k + 1))
    assert asserted(solvers.asked[-1][0]) == said(*premises, *opened, z3.Not(show))


def test_a_model_must_respect_each_definition_that_the_premises_reach(kernel, solvers):
    unused, free, last = (z3.Function(name, INT, INT) for name in ("unused", "free", "last"))
    kernel.define(h(n), 0, lambda previous: previous + 1)
    kernel.define(unused(n), 0, lambda previous: previous)
    kernel.define(g(n), 0, lambda previous: previous + h(n))
    kernel.define(f(n), 0, lambda previous: previous + g(n))
    kernel.define(last(n), 0, lambda previous: previous)
    kernel.prove("name", "", [f(k) > free(k) + last(k)], TRUE, example=[(free(j), j + 1)])
    assert re.findall(r"\(define-(\S+) (\w+)", solvers.asked[0][0]) == [
        ("fun", "free"),
        *(("fun-rec", name) for name in [*"hgf", "last"]),
    ]


def test_an_instance_changes_all_its_variables_at_once(kernel):
    theorem = kernel.trust("name", "words", n - k > r)
    instance = theorem.at(n=k, k=n, r=2)
    assert instance.statement.eq(z3.substitute(n - k > r, (n, k), (k, n), (r, z3.RealVal(2))))
    assert (instance.kernel, instance.summary, instance.assumes) == (kernel, "words", {"name"})
    assert instance.taken.eq(theorem.statement)


def test_a_theorem_rests_on_each_lemma_once_and_on_all_that_they_assume(kernel):
    first, second = kernel.trust("first", "", TRUE), kernel.trust("second", "", TRUE)
    middle = kernel.prove("middle", "", [], TRUE, [first])
    last = kernel.prove("last", "", [], TRUE, [middle, second, first.at()])
    assert last.chain() == [first, middle, second, last]
    assert (last.assumes, kernel.prove("free", "", [], TRUE).assumes) == (
        {"first", "second"},
        set(),
    )


def test_what_is_trusted_must_have_a_model(kernel, solvers):
    kernel.trust("name", "", f(n) > 0)
    ((model, _),) = solvers.asked
    assert (comments(model)[0], asserted(model)) == ("name", said(f(n) > 0))


@pytest.mark.parametrize(
    ("at", "low", "high"), [(2, "1", "1"), (3, "2.58496250072", "2.584962500722")]
)
def test_an_enclosure_is_exact_or_one_in_the_twelfth_place_each_way(kernel, at, low, high):
    theorem = kernel.enclose(log2_factorial, at)  # log2(6) = 2.584962500721156...
    low, high, value = z3.RealVal(Fraction(low)), z3.RealVal(Fraction(high)), log2_factorial(at)
    assert theorem.statement.eq(z3.And(low <= value, value <= high))
    assert (theorem.name, theorem.assumes) == (f"log2_factorial-{at}", {"arb"})
    assert theorem.summary == f"log2_factorial({at}) to 12 certified decimals"


def test_a_calculation_is_recorded_and_tells_the_solvers_nothing(kernel):
    total = sympy.Add(1, 2, evaluate=False)
    theorem = kernel.calculate("name", "words", total, 3)
    assert (theorem.name, theorem.summary, theorem.assumes) == ("name", "words", {"sympy"})
    assert theorem.taken == Calculation(total, 3)
    assert theorem.taken.value is sympy.Integer(3)
    assert z3.is_true(theorem.statement)


def test_the_value_of_a_calculation_is_never_parsed_from_text(kernel):
    class Zero:
        def doit(self):
            return self

        def __sub__(self, _):
            return 0

    with pytest.raises(sympy.SympifyError):
        kernel.calculate("name", "", Zero(), "1 + 1")


def define(kernel, call, step=0):
    kernel.define(call, 0, lambda previous: previous + step)


def true(kernel):
    return kernel.prove("true", "", [], n == n)


REFUSED = [
    (lambda c: define(c, f(n), f(n)), "f is already in use"),
    (lambda c: [define(c, f(n)), define(c, g(n)), define(c, f(n))], "f is already in use"),
    (lambda c: [define(c, f(n), g(n)), define(c, g(n))], "g is already in use"),
    (lambda c: [c.trust("t", "", f(n) > 0), define(c, f(n))], "f is already in use"),
    (lambda c: [define(c, f(n)), c.trust("t", "", f(n) > 0), define(c, f(n))], "f is already"),
    (lambda c: [define(c, f(n)), c.trust("t", "", g(n) > 0), define(c, f(n))], "f is already"),
    (lambda c: define(c, z3.Function("i", INT, INT, INT)(n, n)), "i must be defined on distinct"),
    (lambda c: define(c, f(n + 1)), "f must be defined on distinct"),
    (lambda c: define(c, z3.Function("i", INT, REAL, INT)(n, r)), "the last an integer"),
    (lambda c: define(c, z3.Function("i", REAL, INT, REAL, INT)(r, n, z3.Real("s"))), "the last"),
    (lambda c: define(c, f(n), k + j), "f uses j, k, which is not a parameter"),
    (lambda c: c.equation(f), "f has no definition"),
    (lambda c: [define(c, f(n)), c.equation(z3.Function("f", INT, REAL))], "f has no definition"),
    (lambda c: c.induct("name", "", r, 0, [], TRUE), "name: induction needs an integer variable"),
    (lambda c: c.induct("name", "", n + 1, 0, [], TRUE), "induction needs an integer variable"),
    (lambda c: c.induct("name", "", n, n - 1, [], TRUE), "the start may not depend on n"),
    (lambda c: true(c).at(k=1, j=2), "true has no variable j, k"),
    (lambda c: [true(c), true(c)], "two theorems are named true"),
    (lambda c: replace(true(c), statement=TRUE), "only the kernel"),
    (lambda c: replace(true(c), statement=TRUE, _proof=(None, c, TRUE)), "only the kernel"),
    (lambda c: c.prove("name", "", [], TRUE, [TRUE]), "name uses something"),
    (lambda c: c.prove("name", "", [], TRUE, [true(Kernel(Scripted()))]), "name uses something"),
    (lambda c: [define(c, f(n)), c.prove("p", "", [], TRUE, example=[(f(n), n)])], "p: an example"),
    (lambda c: c.calculate("name", "", sympy.Integer(3), 2), "name: sympy did not reduce 3 to 2"),
]


@pytest.mark.parametrize(("step", "message"), REFUSED)
def test_an_unsound_step_is_refused_with_no_query(kernel, step, message):
    with pytest.raises(ProofError, match=message) as failure:
        step(kernel)
    assert failure.value.query == ""


def test_an_operation_of_the_solver_cannot_be_defined(kernel):
    with pytest.raises(ProofError, match="already in use"):
        define(kernel, k % n)


def test_a_definition_cannot_give_a_parameters_name_a_second_meaning(kernel):
    with pytest.raises(NameClashError):
        define(kernel, two(r, n), z3.Int("r"))


def test_a_script_is_standard_smt_lib():
    mixed = z3.Function("mixed", INT, REAL, z3.BoolSort())
    assertions = [("first", mixed(n, two(r, n))), ("second\n(assert false)", f(n) == n)]
    functions = [(two(r, k), r + z3.ToReal(g(k))), (f(k), f(k - 1))]
    assert smtlib.script("title", assertions, "sat", functions).split("\n") == [
        "; title",
        "; Expected answer: sat",
        "(set-logic ALL)",
        "(declare-fun g (Int) Int)",
        "(declare-fun k () Int)",
        "(declare-fun mixed (Int Real) Bool)",
        "(declare-fun n () Int)",
        "(declare-fun r () Real)",
        "(define-fun two ((r Real) (k Int)) Real (+ r (to_real (g k))))",
        "(define-fun-rec f ((k Int)) Int (f (- k 1)))",
        "; first",
        "(assert (mixed n (two r n)))",
        "; second (assert false)",
        "(assert (= (f n) n))",
        "(check-sat)",
        "",
    ]


def test_a_function_of_a_script_cannot_share_its_name():
    with pytest.raises(NameClashError):
        smtlib.script("", [("", z3.Int("f") > 0)], "sat", [(f(k), k)])


def test_a_long_comment_is_wrapped_at_98_columns():
    fits = "a" * 94 + " b"
    assert comments(smtlib.script(fits, [(fits + "c", TRUE)], "sat"))[::2] == [fits, "a" * 94]


def test_each_subterm_is_met_once_from_left_to_right():
    terms = f(k) + f(k) + g(n), z3.Exists([j], z3.And(h(j) > 0, r > 0))
    assert [term.decl().name() for term in smtlib.applications(*terms)] == list("fkgnhr")
    assert list(smtlib.symbols(f(k), f(n))) == ["f", "k", "n"]
    assert list(smtlib.variables(*terms)) == ["k", "n", "r"]
    assert [smtlib.has_bound_variable(term) for term in terms] == [False, True]


# SMT-LIB 2.6: the words that can start a term, and the theories Core, Ints and Reals_Ints.
WORDS = "_ as exists forall let match par true false not and or xor distinct ite"
WORDS += " div mod abs to_real to_int is_int"


@pytest.mark.parametrize("name", [*WORDS.split(), "é", "a b", "a!1"])
def test_a_name_that_would_be_read_as_something_else_is_refused(name):
    with pytest.raises(NameClashError, match=f"the name {name} is reserved"):
        smtlib.symbols(z3.Int(name))
    with pytest.raises(NameClashError, match=f"the bound names k, {name} clash"):
        smtlib.symbols(z3.ForAll([k, z3.Int(name)], k > 0))


@pytest.mark.parametrize(
    "term",
    [
        n > z3.Real("n"),
        z3.substitute(z3.Exists([k], k > n), (n, k)),
        z3.Exists([k], z3.And(k > 0, z3.ForAll([k], k > 0))),
        z3.Exists(
            [k], z3.And(z3.Int("f") > 0, z3.Function("k", INT, INT)(k) > 0, z3.ForAll([j], j > 0))
        ),
        z3.Exists([k, z3.Real("k")], k > 0),
    ],
)
def test_a_name_with_two_meanings_is_refused(term):
    with pytest.raises(NameClashError):
        smtlib.symbols(term)


def test_nested_quantifiers_may_bind_different_names():
    assert list(smtlib.symbols(z3.ForAll([k], z3.Exists([j], f(j) > k)))) == ["f"]


def test_a_term_of_another_context_is_refused():
    with pytest.raises(UndecidedError, match="another z3 context"):
        smtlib.symbols(n, z3.Int("k", z3.Context()))
