"""An audit's certificates. Tests marked `coq` compile them, and run under `tox -e coq`."""

import random
import re
import subprocess
from dataclasses import replace
from fractions import Fraction

import pytest
import z3

from exact.secrecy.audit import READINGS
from exact.secrecy.relay import Relay
from pncsec import LimitError, Row, Scheme, audit, coop_scheme, tree_scheme
from proofs.certificates import coq, smtlib
from proofs.certificates.layout import Layout
from proofs.coq import compiler, project

HOSTILE = 'x*) (* " \n(assert false) Axiom a : False. \r\x00\x1b\u2028 é|;\\ (*)'
POINTS = [
    ["0", "1", "2", "3"],
    ["-1/2", "1/3", "0.25", "5/6"],
    ["1", "j", "-1", "1+j"],
    ["0", "sqrt(2)", "1", "1+sqrt(2)"],
    ["1", "exp(2*pi*i/3)", "exp(2*pi*i*2/3)", "cos(pi/8)"],
    [(0, 0), (0, 1), (1, "j"), (1, 1)],
]
# Words that differ, but make one fair queue.
FAIR = [[("", 2)], [("0", 1), ("1", 1)], [("0", 1), ("10", "1/2"), ("11", "1/2")]]


def random_rows(rng, points):
    chosen, kind = rng.choices(points, k=rng.randint(1, 3)), rng.randrange(4)
    weighted = [(x, Fraction(rng.randint(1, 4), rng.randint(1, 3))) for x in chosen]
    if kind == 0:
        return [Row(x, w, p * Fraction(q)) for x, p in weighted[:2] for w, q in rng.choice(FAIR)]
    if kind == 1:
        return [Row(x, weight=p, message=rng.choice(["a", "", HOSTILE])) for x, p in weighted]
    words = ["", "0", "1", "01", "110"] if kind == 2 else ["0", "1"]
    return [Row(x, rng.choice(words), p) for x, p in weighted]


def random_case(seed):
    rng = random.Random(seed)
    points, names = rng.choice(POINTS), ["ann", HOSTILE, "cy"][: rng.choice([1, 2, 2, 2, 3])]
    users = {name: random_rows(rng, points) for name in names}
    if len(names) == 2 and rng.random() < 0.4:
        follower, leader = rng.sample(names, 2)
        users[follower] = [
            Row(row.point, row.secret, row.weight * rng.randint(1, 2), given, row.message)
            for given in dict.fromkeys(row.point for row in users[leader])
            for row in users[follower]
        ]
    options = {
        "gains": {rng.choice(names): rng.choice([1, 1, -1, 0, "1/2", "j", "sqrt(2)"])},
        "modulus": rng.choice([None, None, 1, 2, "1/2", "sqrt(2)", "1+sqrt(2)"]),
        "colluding": names[1:][: rng.random() < 0.3],
        "symbols": 2 if len(names) < 3 and rng.random() < 0.3 else 1,
    }
    user = rng.choice(["ann", "joint"])
    return case(Scheme.of(users, HOSTILE), user, rng.choice(READINGS), **options)


def case(scheme, user, reading="stream", symbols=1, **options):
    layout = Layout(scheme, Relay.of(tuple(scheme.users), **options), symbols)
    return layout, audit(scheme, user, reading, symbols=symbols, **options)


def z3_answer(text):
    solver = z3.Solver(ctx=z3.Context())
    solver.from_string(text)
    return str(solver.check())


def cvc5_answer(text):
    cvc5 = pytest.importorskip("cvc5")
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "certificate")
    printed = ""
    while not (command := parser.nextCommand()).isNull():
        printed += command.invoke(solver, parser.getSymbolManager())
    return printed.strip()


SOLVERS = pytest.mark.parametrize("answer", [z3_answer, cvc5_answer])


@pytest.fixture(scope="module")
def compiles(tmp_path_factory):
    folder, theories = tmp_path_factory.mktemp("coq"), project.library()
    needed = {name: theories[name] for name in compiler.with_imports(theories, ["Verdicts"])}
    assert compiler.compile_all(needed, folder, lambda *_: None) == {}

    def error(*texts):
        """Coq's complaint, if any. Many theorems share a file, to load the library once."""
        line = "From Pncsec Require Import Verdicts.\n"
        bodies = (text.replace(line, "").removesuffix(coq.AXIOMS) for text in texts)
        modules = (f"Module M{k}.\n{body}End M{k}.\n" for k, body in enumerate(bodies))
        (folder / "Many.v").write_text(line + "".join(modules), encoding="utf-8")
        command = [*compiler.require_coq(), *compiler.FLAGS, "Many.v"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        return done.stderr if done.returncode else ""

    return error


@pytest.fixture(scope="module")
def cases():
    paper = [
        case(build(2, 8), user, reading, modulus=modulus)
        for build in (tree_scheme, coop_scheme)
        for user, modulus in (("alice", None), ("bob", 4), ("joint", None))
        for reading in READINGS
    ]
    return [*map(random_case, range(150)), *paper]


def test_the_cases_have_both_verdicts_under_each_reading(cases):
    assert len({(r.reading, r.secret, r.symbols) for _, r in cases}) == 12
    assert sum("(define-fun f-s0" in smtlib.source(*each) for each in cases) > 3


@SOLVERS
def test_solvers_confirm_the_auditor(cases, answer):
    assert [k for k, each in enumerate(cases) if answer(smtlib.source(*each)) != "unsat"] == []


@pytest.mark.coq
def test_coq_confirms_the_auditor(cases, compiles):
    assert compiles(*(coq.source(*each) for each in cases)) == ""


def false_verdicts(cases):
    """Leaks called secret, and witnesses with a wrong probability. The control totals are right."""
    for layout, result in cases:
        if witness := result.witness:
            middle = (witness.prior + witness.posterior) / 2
            for wrong in None, replace(witness, prior=middle), replace(witness, posterior=middle):
                yield layout, replace(result, witness=wrong)


@SOLVERS
def test_solvers_reject_a_false_verdict(cases, answer):
    assert {answer(smtlib.source(*each)) for each in false_verdicts(cases[::4])} == {"sat"}


@pytest.mark.coq
def test_coq_rejects_a_false_verdict(cases, compiles):
    texts = [coq.source(*each) for each in false_verdicts(cases)]
    assert compiles(*("Fail Qed. Abort.".join(text.rsplit("Qed.", 1)) for text in texts)) == ""


def edits(text, row, weight, word):
    """The text with each one weight changed, and with each one word's last bit flipped."""
    lines = text.split("\n")
    for k, line in enumerate(lines):
        if re.match(row, line):
            heavier = re.sub(weight, lambda found: f"{found[1]}7", line, count=1)
            flipped = re.sub(word, lambda found: found[1] + "10"[int(found[2])], line, count=1)
            for changed in {heavier, flipped} - {line}:
                yield "\n".join([*lines[:k], changed, *lines[k + 1 :]])


PAD = [Row(0, "0"), Row(1, "1")]


@SOLVERS
@pytest.mark.parametrize("modulus", [None, 2])
def test_a_changed_weight_or_word_fails_in_a_solver(answer, modulus):
    text = smtlib.source(*case(Scheme(PAD, PAD), "alice", modulus=modulus))
    changed = list(edits(text, r"\(define-fun user\d", r"(\) 1)(?=\.0\)\))", r"(#b[01]*)([01])"))
    assert [answer(each) for each in [text, *changed]] == ["unsat"] + ["sat"] * 8


@pytest.mark.coq
@pytest.mark.parametrize("modulus", [None, 2])
def test_a_changed_weight_or_word_fails_in_coq(compiles, modulus):
    text = coq.source(*case(Scheme(PAD, PAD), "alice", modulus=modulus))
    changed = list(edits(text, "  Row ", r"(\) \(1)", r"(\(b [01]*)([01])"))
    failed = ["Unable to unify" in compiles(each) for each in [text, *changed]]
    assert failed == [False] + [True] * 8


@pytest.mark.coq
def test_a_word_with_a_stray_digit_fails_in_coq(compiles):
    text = coq.source(*case(Scheme(PAD, PAD), "alice"))
    assert "expected to have type" in compiles(re.sub(r"(\(b [01]+)", r"\g<1>2", text, count=1))


def test_text_stays_in_comments():
    rows = [Row(0, message=HOSTILE), Row(1, message="b")]
    each = case(Scheme.of({HOSTILE: rows, "bob": PAD}, HOSTILE), HOSTILE)
    theorem, script = coq.source(*each), smtlib.source(*each)
    assert all(c == "\n" or c.isprintable() for c in theorem + script)
    assert '"' not in theorem
    assert "Axiom" not in re.sub(r"\(\*.*?\*\)", "", theorem, flags=re.DOTALL)
    assert "assert false" not in re.sub(";.*", "", script)


@pytest.mark.parametrize(
    ("point", "sentence"),
    [("1+j", "Nothing is assumed"), ("sqrt(2)", "assumed: the basis 1, sqrt(2) is independent")],
)
def test_a_file_says_what_it_assumes(point, sentence):
    each = case(Scheme(PAD, [Row(point)]), "alice")
    assert sentence in coq.source(*each)
    assert sentence in smtlib.source(*each)


def test_long_numbers_are_refused_only_where_coq_must_multiply_them():
    def rows(bits, words):
        return [Row(x, word, 2**bits + x) for x in range(256 // len(words)) for word in words]

    assert "MI" in coq.source(*case(Scheme(rows(140, "01"), rows(140, "0")), "alice"))
    assert "MI" in coq.source(
        *case(Scheme(rows(400, "0"), [*rows(400, "0")[1:], Row(0, "1")]), "bob")
    )
    with pytest.raises(LimitError, match="weights have 409 bits"):
        coq.source(*case(Scheme(rows(400, "01"), rows(400, "0")), "alice"))


def test_too_many_jumps_are_refused():
    rows = [Row(0, "", 2), Row(1, "0"), Row(1, "1")]
    with pytest.raises(LimitError, match="jumps"):
        smtlib.source(*case(Scheme.of(dict.fromkeys("abcdefg", rows)), "joint"))


def test_limits():
    def layout(counts, symbols=1):
        users = {f"u{k}": [Row(x) for x in range(n)] for k, n in enumerate(counts)}
        return Layout(Scheme.of(users), Relay.of(tuple(users)), symbols)

    assert layout([256, 256]).outcomes == layout([4, 4], 4).outcomes == 65_536
    for counts, symbols in ([256, 257], 1), ([4, 4], 5), ([4097], 1), ([1, 1], 33):
        with pytest.raises(LimitError, match="a certificate may have"):
            layout(counts, symbols)
