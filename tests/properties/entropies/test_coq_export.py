"""`search --export FILE.v`. Tests marked `coq` compile the files, and run under `tox -e coq`."""

import subprocess
from dataclasses import replace
from itertools import combinations

import pytest

from pncsec import minimise, search
from proofs.coq.compiler import require_coq
from proofs.coq.project import foreign_axioms
from properties.entropies.coq import theorem
from properties.entropies.language import parse

ZHANG_YEUNG = "2I(C;D) <= I(A;B) + I(A;C,D) + 3I(C;D|A) + I(C;D|B)"
STEPS = "(** * The proof's steps *)"
PATH = ["H(S) == 1", *(f"H(S|{pair}) == 0" for pair in ("A,B", "B,C", "C,D"))]
PATH += [f"I(S;{pair}) == 0" for pair in ("A,C", "A,D", "B,D")]
PATH += [f"H({name}) <= share" for name in "ABCD"]
PROVED = [
    ("H(K) >= H(S)", ["I(S;Y) == 0", "H(S|Y,K) == 0"]),
    ("I(X;Z) <= I(X;Y)", ["X - Y - Z"]),
    ("H(X,Y) == H(Y) + H(X|Y) and 0 < 1", []),
    ("independent(X, Y, Z) implies H(X,Y,Z) == H(X) + H(Y) + H(Z)", []),
    ("X - Y - Z", ["W - X - Y - Z"]),
    ("H(Y|X_A) == H(X_B|X_A)", ["Y = X_A + X_B"]),
    ("H(Y) == H(X) and H(Z) <= 0", ["2Y = -X/3", "Z + X = X"]),
    ("-I(A;B;Y|K)/2 + 3 > 2R - I(A;B|K)/2 - 0.7", ["R <= -1/3"]),
    ("R > 0", ["R > H(X)"]),
    ("H(P,fun,α,_,N,O,I,Q,Z0,W) >= H(Omega|Ent,lawful,X',Type) - H(Omega) + w - w", []),
    (ZHANG_YEUNG, []),
    (f"{ZHANG_YEUNG} + R and H(A) >= 0", ["R >= 0"]),
]


def text_of(result, proof=None):
    assert result.verdict == "proved"
    return theorem(parse(result.conjecture, result.given), proof or result.proof)


def compiled(folder, name):
    command = [*require_coq(), name]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def together(folder, texts):
    """Compile the theorems after one copy of the library."""
    library = texts[0].partition(STEPS)[0]
    bodies = (text.partition(STEPS)[2].partition("Print Assumptions")[0] for text in texts)
    modules = (f"Module M{k}.{body}End M{k}.\n" for k, body in enumerate(bodies))
    (folder / "many.v").write_text(library + "".join(modules), encoding="utf-8")
    return compiled(folder, "many.v")


def test_the_theorem_reads_as_it_was_typed(cli, tmp_path):
    path = tmp_path / "bound.v"
    given = "--given", "Y = A + B", "--given", "H(B|A) <= R/2"
    assert cli("search", "H(Y|A) <= R", *given, "--export", path).status == 0
    text = path.read_text(encoding="utf-8")
    assert "(forall w, possible P w -> Y w = A w + B w) ->" in text
    assert "cEnt P B A <= 1/2 * R_ ->" in text
    assert "cEnt P Y A <= R_." in text
    assert "From Pncsec" not in text


def test_a_counterexample_is_not_written_as_coq(cli, tmp_path):
    result = cli("search", "H(X) <= H(Y)", "--export", tmp_path / "false.v")
    assert (result.status, list(tmp_path.iterdir())) == (1, [])
    assert "was not written" in result.err


@pytest.mark.coq
def test_zhang_and_yeungs_inequality_compiles_alone_and_assumes_nothing(cli, tmp_path):
    assert cli("search", ZHANG_YEUNG, "--export", tmp_path / "zy.v").status == 0
    done = compiled(tmp_path, "zy.v")
    assert (done.returncode, foreign_axioms(done.stdout)) == (0, [])


@pytest.mark.coq
def test_proofs_compile_and_damaged_ones_do_not(tmp_path):
    results = [search(goal, given=facts) for goal, facts in PROVED]
    results.append(minimise("share", given=PATH))
    names = [f"X{k}" for k in range(9)]
    han = " + ".join(f"H({','.join(part)})" for part in combinations(names, 4))
    results.append(search(f"{han} >= 56H({','.join(names)})"))
    assert len(results[-1].proof) > 100
    damaged = [
        text_of(r, (*r.proof[1:], replace(r.proof[0], multiplier=-1 - abs(r.proof[0].multiplier))))
        for r in results[:2]
    ]
    damaged += [
        text_of(results[0]).replace("Ent P K >= Ent P S", "Ent P K > Ent P S"),
        text_of(results[-2]).replace("share_ >= 3/2.", "share_ >= 1501/1000."),
        text_of(search(ZHANG_YEUNG)).replace("3 * cMI P C D A", "2 * cMI P C D A"),
    ]
    refused = [text.replace("\nQed.\nPrint", "\nFail Qed. Abort.\nPrint") for text in damaged]
    done = together(tmp_path, [*map(text_of, results), *refused])
    assert done.returncode == 0, done.stderr
