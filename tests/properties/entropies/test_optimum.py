"""The best bound, against published optima and against a plain linear program in floats."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest
import z3
from scipy.optimize import linprog

from pncsec import InputError, LimitError, info, maximise, minimise, search
from properties.entropies.certificate import ProofStep, proves
from properties.entropies.language import parse
from properties.entropies.proof import program
from properties.entropies.proof.closure import ClosedSets
from properties.entropies.proof.proving import full_proof, quick_proof
from properties.entropies.smtlib import script

CIPHER = ["I(S;Y) == 0", "H(S|Y,K) == 0"]
PATH = ["H(S) == 1", *(f"H(S|{a},{b}) == 0" for a, b in pairwise("ABCD"))]
PATH += [f"I(S;{pair}) == 0" for pair in ("A,C", "A,D", "B,D")]
PATH += [f"H({share}) <= share" for share in "ABCD"]


def disclosure():
    signals = ["A1", "B1", "A2", "B2", "A3", "B3"]
    facts = ["H(S) == 1", "I(S;Z) == 0", f"H({','.join(signals)}|S,Z) == 0"]
    facts += [f"H(S|{a},{b}) == 0" for a, b in pairwise(signals)]
    facts += [f"I(S;A{a},B{b}) == 0" for a, b in ("12", "13", "23", "31")]
    return facts + [f"H({signal}) <= N" for signal in signals]


def caching(users, memory="M"):
    demands = ["".join(demand) for demand in product("12", repeat=users)]
    sizes = {f"Z{u}": memory.format(u) for u in range(users)} | {f"X{d}": "R" for d in demands}
    facts = ["H(W1) == 1", "H(W2) == 1", "H(W1,W2) == 2", f"H({','.join(sizes)}|W1,W2) == 0"]
    facts += [f"H(W{d[u]}|Z{u},X{d}) == 0" for d in demands for u in range(users)]
    return facts + [f"H({name}) <= {size}" for name, size in sizes.items()]


def regenerating(nodes="1234"):
    sent = {i: ",".join(f"S{i}{j}" for j in nodes if j != i) for i in nodes}
    facts = [f"H({sent[j]}|{','.join(f'S{i}{j}' for i in nodes if i != j)}) == 0" for j in nodes]
    facts += [f"H({','.join(sent.values())}) >= 1", *(f"H({s}) <= alpha" for s in sent.values())]
    return facts + [f"H(S{i}{j}) <= beta" for i, j in permutations(nodes, 2)]


def is_provable(conjecture, facts):
    steps, settled = quick_proof(parse(conjecture, facts), float("inf"))
    assert settled
    return steps is not None


@pytest.mark.parametrize(
    ("objective", "facts", "optimum"),
    [
        ("share", PATH, "3/2"),  # Capocelli, De Santis, Gargano and Vaccaro, 1993
        ("N", disclosure(), "6/5"),
        ("M + R", caching(2), "3/2"),  # Maddah-Ali and Niesen, 2014
        ("M + R", caching(3), "5/3"),
        ("(M0 + M1 + M2)/3 + R", caching(3, "M{}"), "5/3"),
        ("4*alpha + 6*beta", regenerating(), "3"),  # Tian, 2014
    ],
    ids=range(6),
)
def test_known_optima_are_found_and_a_hair_more_is_not_proved(objective, facts, optimum):
    result = minimise(objective, facts, 120)
    assert (result.verdict, result.optimum) == ("proved", Fraction(optimum))
    assert (result.conjecture, result.assumes) == (f"{objective} >= {optimum}", ("shannon",))
    assert is_provable(result.conjecture, facts)
    assert not is_provable(f"{result.conjecture} + 1/10000", facts)


def plain_minimum(problem):
    """Every elemental inequality, on every set, with no reduction."""
    count, reals = len(problem.names), len(problem.reals)
    everything = (1 << count) - 1

    def row(entries):
        dense = np.zeros(everything + 1 + reals)
        for key, value in entries:
            dense[key] += float(value)
        return dense

    rows = [row([(everything, 1), (everything ^ 1 << at, -1)]) for at in range(count)]
    for (a, b), k in product(combinations([1 << at for at in range(count)], 2), range(everything)):
        if not k & (a | b):
            rows.append(row([(k | a, 1), (k | b, 1), (k | a | b, -1), (k, -1 if k else 0)]))
    for fact in problem.facts:
        rows += [sign * row(fact.form.items()) for sign in ((1, -1) if fact.sign == "==" else (1,))]
    bounds = [(1, 1)] + [(None, None)] * (everything + reals)
    cost = row(problem.goals[0].form.items())
    return linprog(cost, -np.array(rows), np.zeros(len(rows)), bounds=bounds, method="highs-ipm")


def random_problem(seed):
    """Every other one has a symmetry of order two, and eight variables or more are reduced."""
    rng = random.Random(seed)
    names = [f"X{at}" for at in range(rng.choice([3, 4, 5, 6, 8, 8]))]

    def term(shapes=("H({0}|{1})", "H({0},{1})", "I({0};{1}|{2})", "I({0};{1},{2})")):
        return rng.choice(shapes).format(*rng.sample(names, 3))

    facts = [f"{term(['H({0}|{1},{2})', 'H({0},{2}|{1})'])} == 0" for _ in range(2)]
    facts += [f"{term()} >= {rng.randint(1, 5)}/3", f"{term()} <= {rng.randint(1, 3)}*{term()}"]
    facts += [f"{term()} == {rng.randint(0, 1)}", *(f"H({name}) <= R" for name in names)]
    objective = f"{rng.randint(1, 4)}*R + {term()} - {rng.randint(0, 2)}*{term()}"
    if seed % 2:
        swap = str.maketrans("0123", "1032" if len(names) > 3 else "1023")
        swapped = [
            "X".join([a, *(b[0].translate(swap) + b[1:] for b in rest)])
            for a, *rest in (text.split("X") for text in (objective, *facts))
        ]
        objective, facts = f"{objective} + {swapped[0]}", facts + swapped[1:]
    return objective, facts


def test_random_optima_are_those_of_a_plain_program():
    seen = Counter()
    for objective, facts in map(random_problem, range(30)):
        problem = parse(f"{objective} >= 0", facts)
        plain = plain_minimum(problem)
        seen[plain.status] += 1
        seen["symmetric"] += len(problem.names) > 7 and bool(ClosedSets(problem).renamings)
        if plain.status == 2:
            with pytest.raises(InputError, match="contradictory"):
                minimise(objective, facts, 120)
        elif plain.status == 3:
            assert minimise(objective, facts, 120).verdict == "unbounded"
        else:
            result = minimise(objective, facts, 120)
            assert float(result.optimum) == pytest.approx(plain.fun, abs=1e-7)
            assert not is_provable(f"{result.conjecture} + 1/10000", facts)
    assert min(seen[kind] for kind in (0, 2, 3, "symmetric")) >= 2


def test_a_bound_is_attained_only_by_a_real_distribution():
    result = minimise("key", [*CIPHER, "H(S) == 3", "H(K) <= key"])
    assert (result.optimum, result.attained, result.witness.reals) == (3, True, {"key": 3})
    values = [info(result.witness.joint, q) for q in ("I(S;Y)", "H(S|Y,K)", "H(S)", "H(K)")]
    assert values == [0, 0, 3, 3]
    strictly = minimise("H(X)", "H(X) > 1")
    assert (strictly.optimum, strictly.attained, strictly.witness) == (1, False, None)


def test_a_maximum_is_an_upper_bound():
    result = maximise("2 - H(K)/2", [*CIPHER, "H(S) >= 7"])
    assert (result.optimum, result.conjecture) == (Fraction(-3, 2), "2 - H(K)/2 <= -3/2")


@pytest.mark.parametrize(
    ("objective", "facts"), [("R", []), ("-H(X)", []), ("I(X;Y;Z)", []), ("R", ["R <= H(X)"])]
)
def test_no_bound_is_unbounded(objective, facts):
    result = minimise(objective, facts)
    assert (result.verdict, result.optimum, result.attained) == ("unbounded", None, False)


def test_coefficients_too_fine_for_floats_are_solved_in_rationals():
    facts = ["H(X) >= 1", "H(Y) >= 1", "R >= H(X)", "R >= 1.00000000000001*H(Y)"]
    assert minimise("R", facts, 120).optimum == Fraction("1.00000000000001")
    unbounded = parse("R - 1.00000000000001*H(X) >= 0", ["R >= H(X)"])
    assert next(full_proof(unbounded, best=True)) is None


def test_a_vertex_that_floats_call_optimal_is_checked(monkeypatch):
    solve = program._by_highs
    cheap, dear = ((1, 2),), ((1, 1),)
    monkeypatch.setattr(program, "_by_highs", lambda _, *rest: solve({dear: 1}, *rest))
    with pytest.raises(program.RoundingError):
        program.combination({dear: 1, cheap: 1}, dear, 10, least=True)


def test_a_vertex_with_large_denominators_is_exact():
    facts = [f"{p}*R{at + 1} >= R{at}" for at, p in enumerate([101, 103, 107])]
    assert minimise("R3", ["R0 >= 1", *facts]).optimum == Fraction(1, 101 * 103 * 107)


def test_twenty_variables_are_solved_if_they_reduce_and_refused_if_not():
    names = [f"X{at}" for at in range(20)]
    chain = [f"H({b}|{a}) == 0" for a, b in pairwise(names)]
    assert minimise("H(X0)", [*chain, "H(X19) >= 2/3"], 120).optimum == Fraction(2, 3)
    alike = [f"H({','.join(names[:16])}) >= 1", *(f"H({name}) <= R" for name in names[:16])]
    assert minimise("R", alike, 120).optimum == Fraction(1, 16)
    with pytest.raises(LimitError, match="1,048,576 joint entropies"):
        minimise("H(X0)", [f"H({name}) >= {at}" for at, name in enumerate(names)], 120)


def test_a_real_number_may_be_negative_or_irrational():
    assert search("R >= 0", given="H(X) >= R").witness.reals["R"] < 0
    witness = search("R <= 1", given=["R == 2H(X) - T", "T == H(X)"]).witness
    assert witness.reals["R"] == witness.joint.entropy("X") > 1
    assert not proves(parse("R >= 0", ["H(X) >= R"]), [ProofStep("R >= 0", 1, "R >= 0", "")])


@pytest.mark.parametrize(
    ("objective", "facts", "cause"),
    [
        ("X", ["H(X) >= 1"], "X is a random variable"),
        ("R", ["H(X) <= R", "H(R) == 1"], "fact 1.*R is a random variable"),
        ("H(X) >= 1", [], "the objective: character 6"),
        ("R*T", [], "not linear"),
        ("H(X)", ["H(X) <= R", "R <= -1"], "contradictory"),
        ("H(X)", ["H(X) > 0", "H(X,Y) == 0"], "contradictory"),
    ],
)
def test_a_bad_problem_is_named(objective, facts, cause):
    with pytest.raises(InputError, match=cause):
        minimise(objective, facts)


def test_the_command_reads_facts_and_saves_the_proof(cli, tmp_path):
    facts, proof = tmp_path / "facts.txt", tmp_path / "proof.smt2"
    facts.write_text("# A path of four\r\n\r\n" + "  # why\r\n".join(PATH), "utf-8-sig")
    result = cli("search --format json --minimize share --facts", facts, "--export", proof)
    found = [result.json[key] for key in ("verdict", "attained", "witness")]
    assert (result.status, result.json["optimum"]["exact"]) == (0, "3/2")
    assert found == ["proved", False, None]
    solver = z3.Solver(ctx=z3.Context())
    solver.from_string(proof.read_text())
    assert solver.check() == z3.unsat
    assert proof.read_text() == script(parse("share >= 3/2", PATH), minimise("share", PATH).proof)
    assert r"\textit{share}" in cli("search --format latex --minimise share --facts", facts).out
    unbounded = cli("search --maximise share --facts", facts)
    assert (unbounded.status, unbounded.out.splitlines()[0]) == (1, "unbounded: maximise share")


def test_a_file_with_no_facts_gets_a_note(cli, tmp_path):
    facts = tmp_path / "facts.txt"
    facts.write_text("# H(X) >= 1\n\n")
    result = cli("search --minimise H(X) --facts", facts)
    assert "proved: H(X) >= 0" in result.out
    assert "facts.txt has no facts" in result.err


def test_the_export_does_not_overwrite_the_facts(cli, tmp_path):
    (facts := tmp_path / "facts.txt").write_text("H(X) <= 1")
    cli("search H(X)<=2 --facts", facts, "--export", facts).refused("would be overwritten")
    assert facts.read_text() == "H(X) <= 1"


def test_an_error_names_the_line_of_the_file(cli, tmp_path):
    (tmp_path / "facts.txt").write_text("# note\nH(X) == 1\n\nH(X|) <= R\n")
    cli("search --minimise R --facts", tmp_path / "facts.txt").refused("facts.txt, line 4")
    cli("search --minimise R --facts", tmp_path / "none.txt").refused("cannot read")
    cli("search --minimise R H(X)>=0").refused("one of")
    cli("search").refused("one of")
