"""Inequalities between entropies: proofs, counterexamples, and the checks behind both."""

import os
import random
import signal
import threading
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product
from math import log2

import psutil
import pytest
import z3

from exact.errors import InputError, LimitError, RunError
from pncsec import Joint
from properties.entropies import attempt
from properties.entropies.certificate import ProofStep, proves, refutation
from properties.entropies.decision import decide
from properties.entropies.derivation import derivation
from properties.entropies.forms import Term, combined
from properties.entropies.language import MAX_VARIABLES, parse
from properties.entropies.proof.proving import full_proof
from properties.entropies.proof.reduction import Vanishing, complete_terms
from properties.entropies.smtlib import script

CIPHER = ["I(S;Y) == 0", "H(S|Y,K) == 0"]
INGLETON = "I(A;B) <= I(A;B|C) + I(A;B|D) + I(C;D)"
ZHANG_YEUNG = "2I(C;D) <= I(A;B) + I(A;C,D) + 3I(C;D|A) + I(C;D|B)"
PATH_SHARING = [f"H(S|{pair}) == 0" for pair in ("A,B", "B,C", "C,D")]
PATH_SHARING += [f"I(S;{pair}) == 0" for pair in ("A,C", "A,D", "B,D")]


def names(count):
    return [f"X{number}" for number in range(1, count + 1)]


def entropies(count, size):
    return " + ".join(f"H({','.join(chosen)})" for chosen in combinations(names(count), size))


TRUE = [
    ("H(K) >= H(S)", CIPHER),
    ("I(S;Y) = 0 and H(S|Y,K) = 0 implies H(S) ≤ H(K)", []),
    ("H(X,Y) == H(X) + H(Y|X)", []),
    ("0 <= I(X;Y) <= H(X)", []),
    ("I(X;Y;Z) >= 0", ["X - Y - Z"]),
    ("I(A;E) <= H(C,D)", ["A,B -> (C,D) -> E"]),
    ("Z - Y - X", ["X - Y - Z"]),
    ("H(X,Y,Z) == H(X) + H(Y) + H(Z)", ["independent(X, Y, Z)"]),
    ("I(X;Z|W) == 0", ["independent((X,Y), Z | W)"]),
    ("H(X) > 0", ["I(X;Y) > 0"]),
    ("H(X) + 1/3 > I(X;Y)", []),
    ("H(X,Y) < 3", ["H(X) <= 1", "2 > H(Y)"]),
    ("H(X,Y) <= H(X) + 1.000000000000001*H(Y)", []),
    ("(H(B) + H(C))/2 >= 1.5 H(S)", PATH_SHARING),
    (f"{entropies(12, 11)} >= 11*H({','.join(names(12))})", []),
    ("I(X1;X12) <= I(X4;X7)", [" - ".join(names(12))]),
    (
        "I(X1;X9) <= I(X1;X2)",
        [f"I({','.join(names(n))};X{n + 2}|X{n + 1}) == 0" for n in range(1, 8)],
    ),
]
FALSE = [
    (INGLETON, []),
    ("I(X;Y|Z) <= I(X;Y)", []),
    ("I(X;Y|Z) >= I(X;Y)", []),
    ("I(X;Y;Z) >= 0", []),
    ("independent(X, Y, Z)", ["I(X;Y) == 0", "I(X;Z) == 0", "I(Y;Z) == 0"]),
    ("H(X) <= 1", []),
    ("H(X) <= 7", []),
    ("H(X) > 0", []),
    ("H(X) > 1", ["H(X) >= 1"]),
    ("H(X) == 0", ["H(X) < 1/100"]),
    ("H(X|Y) == H(Y|X)", []),
    ("H(X,Y) <= H(X) + 0.9999999999*H(Y)", []),
    ("H(K) > H(S)", [*CIPHER, "H(S) == 3", "H(Y) == 4"]),
    ("H(B) + H(C) >= 3.1*H(S)", PATH_SHARING),
    ("I(X1;X10) >= I(X5;X6)", [" - ".join(names(10))]),
]


def estimate(form, weights):
    """A form's value in floats, from the definition of entropy."""
    total, value = sum(weights.values()), float(form.get(0, 0))
    for subset, times in form.items():
        marginal = Counter()
        for row, weight in weights.items():
            marginal[tuple(x for at, x in enumerate(row) if subset >> at & 1)] += weight / total
        value -= times * sum(p * log2(p) for p in marginal.values())
    return value


def holds(relation, weights):
    value = estimate(relation.form, weights)
    return relation.allows((value > 1e-12) - (value < -1e-12))


def status(text):
    solver = z3.Solver(ctx=z3.Context())
    solver.from_string(text)
    return solver.check()


@pytest.mark.parametrize(("conjecture", "given"), TRUE, ids=range(len(TRUE)))
def test_a_true_relation_has_a_short_proof_that_z3_confirms(conjecture, given):
    result, problem = decide(conjecture, given, 120), parse(conjecture, given)
    assert result.verdict == "proved"
    assert len(result.proof) <= 30
    assert status(script(problem, result.proof)) == z3.unsat
    assert not result.proof or status(script(problem, [])) == z3.sat


@pytest.mark.parametrize(("conjecture", "given"), TRUE, ids=range(len(TRUE)))
def test_a_long_proof_is_exported_as_its_weighted_sum(monkeypatch, conjecture, given):
    monkeypatch.setattr("properties.entropies.smtlib._MOST_STEPS_APART", 0)
    steps, problem = decide(conjecture, given, 120).proof, parse(conjecture, given)
    assert status(script(problem, steps)) == z3.unsat
    assert not steps or status(script(problem, steps[1:])) == z3.sat


@pytest.mark.parametrize(("conjecture", "given"), FALSE, ids=range(len(FALSE)))
def test_a_false_relation_has_a_real_counterexample(conjecture, given):
    result, problem = decide(conjecture, given, 120), parse(conjecture, given)
    assert result.verdict == "refuted"
    weights = result.witness.joint.weights
    assert all(holds(fact, weights) for fact in problem.facts)
    assert not all(holds(goal, weights) for goal in problem.goals)


def test_the_language_means_what_the_textbook_does():
    def form(text):
        return parse(f"{text} >= 0*H(X,Y,Z)").goals[0].form

    x, y, z = 1, 2, 4
    assert form("H(X|Y)") == {x | y: 1, y: -1}
    assert form("I(X;Y|Z)") == {x | z: 1, y | z: 1, x | y | z: -1, z: -1}
    assert form("I(X;Y;Z)") == form("I(X;Y) - I(X;Y|Z)")
    assert form("1/2 H(X) - 3(H(Y) - 1)/4") == {x: 0.5, y: -0.75, 0: 0.75}


def random_problems(count):
    rng = random.Random(0)

    def term():
        a, b, c, d = rng.sample("WXYZ", 4)
        return rng.choice(
            [f"H({a}|{b})", f"H({a},{b})", f"I({a};{b}|{c})", f"I({a},{d};{b})", f"I({a};{b})"]
        )

    for _ in range(count):
        facts = [f"{term()} == 0", f"{term()} <= {term()}", " - ".join(rng.sample("WXYZ", 3))]
        conjecture = f"{term()} <= {term()} + {rng.randint(1, 3)}/2*{term()} + 0*H(W,X,Y,Z)"
        yield conjecture, rng.sample(facts, rng.randint(0, 2))


@pytest.fixture(scope="module")
def random_proofs():
    results = [(parse(*typed), decide(*typed, 120)) for typed in random_problems(120)]
    proofs = [(problem, result.proof) for problem, result in results if result.verdict == "proved"]
    assert len(proofs) > 20
    return proofs


def test_what_is_proved_holds_on_random_distributions(random_proofs):
    rng, tried = random.Random(1), 0
    for problem, _ in random_proofs:
        for _ in range(60):
            rows = rng.sample(list(product(range(2), repeat=4)), rng.randint(2, 5))
            weights = {row: rng.randint(1, 3) for row in rows}
            if all(holds(fact, weights) for fact in problem.facts):
                tried += 1
                assert holds(problem.goals[0], weights)
    assert tried > 500


def test_each_printed_line_follows_from_its_reason(random_proofs):
    for problem, proof in random_proofs:
        first, *lines = derivation(problem, problem.goals[0], proof)
        assert (first.expression, lines[-1].expression) == problem.goals[0].sides
        for above, line in zip([first, *lines], lines, strict=False):
            link = parse(
                f"{above.expression} + 0*H(W,X,Y,Z) {line.sign} {line.expression}",
                [line.because] * bool(line.because),
            )
            steps = [replace(s, goal=link.goals[0].text) for s in proof]
            used = [step for step in steps if step.statement == line.because]
            assert proves(replace(link, goals=link.goals[:1]), used)


def test_a_tampered_certificate_is_rejected(random_proofs):
    for problem, proof in random_proofs:
        assert proves(problem, proof)
        for at, step in enumerate(proof):
            others = [*proof[:at], *proof[at + 1 :]]
            nudged = replace(step, multiplier=step.multiplier + Fraction(1, 10**30))
            assert not proves(problem, others)
            assert not proves(problem, [*others, nudged])
            if step.reason.startswith("given"):
                assert not proves(replace(problem, facts=()), proof)


@pytest.mark.parametrize(
    ("goal", "given", "multiplier", "statement"),
    [
        ("H(X) <= 0", [], -1, "H(X) >= 0"),
        ("H(X) <= 0", [], 1, "H(X) <= 0"),
        ("H(X) <= 0", [], -1, "H(X) == 0"),
        ("H(X) > 0", [], 1, "H(X) >= 0"),
        ("H(X) > 0", [], 1, "H(X) > 0"),
        ("H(X) >= 1", [], 1, "H(X) >= 0"),
        ("H(X) >= 1", [], 1, "H(X) >= 1"),
        ("H(X) >= H(Y)", [], 1, "H(X) >= H(Y)"),
        ("I(X;Y;Z) >= 0", [], 1, "I(X;Y;Z) >= 0"),
        ("H(X) <= 1", ["H(X) >= 1"], -1, "H(X) >= 1"),
        ("0 > 0", ["H(X) > 0"], 0, "H(X) > 0"),
    ],
)
def test_a_forged_certificate_is_rejected(goal, given, multiplier, statement):
    assert not proves(parse(goal, given), [ProofStep(goal, Fraction(multiplier), statement, "")])


def test_a_wrong_proof_is_never_a_verdict(monkeypatch):
    monkeypatch.setattr(attempt, "quick_proof", lambda *_: ([], True))
    with pytest.raises(RunError, match="exact check"):
        decide(ZHANG_YEUNG)


def test_a_near_miss_is_no_counterexample():
    nearly_fair = Joint(("X",), {(0,): 10**20, (1,): 10**20 + 1})
    assert refutation(parse("H(X) <= 0", ["H(X) < 1"]), nearly_fair)
    assert not refutation(parse("H(X) <= 0", ["H(X) == 1"]), nearly_fair)


def test_the_parts_of_a_vanishing_term_add_up():
    terms, split = complete_terms([1, 2, 4, 8]), 0
    for whole, part in product([*terms, Term(1, 15, 2), Term(3, 15)], terms):
        if (rest := Vanishing(None, 1, whole).rest(part)) is not None:
            split += 1
            assert combined((1, term.form) for term in (part, *rest)) == whole.form
    assert split > len(terms)


def test_a_proof_by_symmetry_is_a_proof_of_what_was_typed():
    problem = parse(f"{entropies(8, 4)} <= 5/3*({entropies(8, 3)})")
    assert proves(problem, next(full_proof(problem)))
    assert next(full_proof(parse(f"{entropies(8, 4)} <= 1.66*({entropies(8, 3)})"))) is None


def hard_problem():
    return ZHANG_YEUNG + "".join(f" + I(X{n};X{n + 1}|A)" for n in range(1, 9))


def test_the_time_limit_ends_a_long_program():
    children = psutil.Process().children()
    result = decide(hard_problem(), timeout=1)
    assert (result.verdict, result.scope) == (
        "unknown",
        "no proof and no counterexample within 1 s",
    )
    assert set(psutil.Process().children()) <= set(children)


def test_ctrl_c_ends_a_long_program():
    children, timer = (
        psutil.Process().children(),
        threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]),
    )
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            decide(hard_problem(), timeout=600)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert set(psutil.Process().children()) <= set(children)


@pytest.mark.parametrize(
    ("conjecture", "given", "message"),
    [
        ("H(X) >= 5", ["H(X) < 0"], "contradictory"),
        ("H(Z) <= 1", ["H(X) == 1", "H(Z) > 0", "H(X,Y) <= 1/2"], "'H.X. == 1' and 'H.X,Y."),
        ("H(X) >= 0", ["X - Y - Z", "I(X;Z) > H(Y)"], "contradictory.*X - Y - Z"),
        ("H(X)", [], "character 5: expected one of <="),
        ("I(X,Y) >= 0", [], "character 6: expected ';'"),
        ("H(X)*H(Y) >= 0", [], "character 1: .* is not linear"),
        ("H(X)/0 >= 0", [], "divides by zero"),
        ("H(X) < gap_bob", [], "character 8: .* found 'gap_bob'"),
        ("H(X) >= 0", ["X - Y"], "fact 1, 'X - Y': character 6: expected a third link"),
        ("H(X) >= __import__('os')", [], "character 9"),
        ("(" * 500 + "H(X)" + ")" * 500 + " >= 0", [], "nested"),
        ("H(X) <= 1e999", [], "100 digits"),
    ],
    ids=range(12),
)
def test_bad_input_is_named(conjecture, given, message):
    with pytest.raises(InputError, match=message):
        decide(conjecture, given, 120)


def test_too_many_variables_are_refused():
    with pytest.raises(LimitError, match=f"{MAX_VARIABLES} variables"):
        decide(f"H({','.join(names(MAX_VARIABLES + 1))}) >= 0")


def test_names_run_together_get_a_note():
    assert "write X,Y" in decide("H(XY) <= H(X) + H(Y)").notes[0]


def test_the_command_prints_and_saves_a_proof(cli, tmp_path):
    words = ["H(K) >= H(S)", "--given", CIPHER[0], "--given", CIPHER[1]]
    result = cli("search --format json --export", tmp_path / "proof.smt2", *words)
    assert (result.status, result.json["assumes"]) == (0, ["shannon"])
    steps = [
        ProofStep(**step | {"multiplier": Fraction(step["multiplier"]["exact"])})
        for step in result.json["proof"]
    ]
    assert proves(parse(words[0], CIPHER), steps)
    assert status((tmp_path / "proof.smt2").read_text()) == z3.unsat
    assert r"& \ge H ( K \mid Y ) &&" in cli("search --format latex", *words).out


def test_info_confirms_a_saved_counterexample(cli, tmp_path):
    table = tmp_path / "ingleton.csv"
    result = cli("search --format json --export", table, INGLETON)
    witness = result.json["witness"]
    assert (result.status, witness["variables"], len(witness["rows"])) == (1, list("ABCD"), 4)
    terms = INGLETON.replace("<=", "+").split(" + ")
    left, *right = cli("info --format json", table, *terms).json["results"]
    assert left["result"] == witness["left"] != witness["right"]
    assert [term["result"]["exact"] for term in right] == ["0"] * 3
