import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
import z3

from exact.paper import formulas
from proofs import ledger
from proofs.claims.claim import by_search
from proofs.kernel import solvers
from proofs.kernel.trusted import TRUSTED

SMALLEST = {
    "secrecy-tree-bob": (2, 8),
    "secrecy-tree-alice": (8, 16),
    "secrecy-coop-alice": (2, 4),
    "top-level-maximal": (2, 4),
    "prop2-with-feedback": (2, 4),
}


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("evidence")
    command = [sys.executable, "-m", "pncsec", "verify", "--format", "json", "--export", folder]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return {claim["id"]: claim for claim in json.loads(done.stdout)["claims"]}, folder


@pytest.mark.xdist_group("exported")
def test_every_verdict_has_its_evidence(exported):
    claims, _ = exported
    assert list(claims) == list(ledger.CLAIMS)
    for claim in claims.values():
        assert (claim["verdict"] == "refuted") == (claim["witness"] is not None)
        assert (claim["verdict"] == "proved") == bool(claim["lemmas"])
        assert set(claim["assumes"]) <= TRUSTED.keys()
    assert "stirling" in claims["ratio-limits"]["assumes"]


@pytest.mark.xdist_group("exported")
def test_the_smallest_witnesses(exported):
    claims, folder = exported
    for name, sizes in SMALLEST.items():
        witness = json.loads((folder / f"{name}.json").read_text())
        assert (witness["ma"], witness["mb"]) == sizes
        assert witness == claims[name]["witness"]


@pytest.mark.xdist_group("exported")
def test_exported_obligations_are_unsat_on_their_own(exported):
    files = sorted(exported[1].glob("*.smt2"))
    assert len(files) > 100
    for path in files:
        solver = z3.Solver(ctx=z3.Context())
        solver.set(timeout=60_000)
        solver.from_string(path.read_text(encoding="utf-8"))
        assert solver.check() == z3.unsat, path.name


def test_one_claim_is_explained(cli):
    out = cli("verify thm2").out
    assert all(
        part in out for part in ("Theorem 2", "all powers of two", "sympy", "level-sizes-bob")
    )


def test_an_unknown_id_gets_a_suggestion(cli):
    cli("verify porp3").refused("did you mean prop3")


def test_a_time_out_is_unknown(cli):
    result = cli("verify prop3 --timeout 0.000001 --format json")
    assert (result.status, result.json["claims"][0]["verdict"]) == (3, "unknown")


def test_a_missing_solver_is_unknown(cli, tmp_path, monkeypatch):
    (tmp_path / "cvc5.py").write_text("raise ImportError")
    monkeypatch.syspath_prepend(tmp_path)
    result = cli("verify prop3 --solver both")
    assert result.status == 3
    assert "cvc5 is not installed" in result.out


def test_one_solvers_unknown_is_not_outvoted(cli, monkeypatch):
    ask = solvers.Solvers.ask

    def doubtful(self, script, names):
        return [
            solvers.Answer(n, "unknown") if n == "cvc5" else ask(self, script, [n])[0]
            for n in names
        ]

    monkeypatch.setattr(solvers.Solvers, "ask", doubtful)
    assert cli("verify prop3 --solver both").status == 3


def test_a_changed_verdict_is_a_finding(cli, monkeypatch):
    monkeypatch.setitem(
        ledger.CLAIMS, "prop3", replace(ledger.CLAIMS["prop3"], on_record="refuted")
    )
    assert cli("verify prop3").status == 1


def test_a_broken_formula_is_refuted(cli, monkeypatch):
    monkeypatch.setattr(formulas, "rate_bob", lambda ops, ma, mb: ops.log2(ma))
    result = cli("verify thm2 --format json")
    assert (result.status, result.json["claims"][0]["verdict"]) == (1, "refuted")


def test_a_witness_that_fails_its_second_check_refutes_nothing(cli, monkeypatch):
    decide = by_search("", lambda: [{"ma": 2, "mb": 4}], lambda _: False)
    monkeypatch.setitem(ledger.CLAIMS, "prop3", replace(ledger.CLAIMS["prop3"], decide=decide))
    assert cli("verify prop3").status == 3


def test_a_claim_shows_its_formula_and_the_statement_that_was_checked(cli):
    out = " ".join(cli("verify thm2").out.split())
    assert "R_B = log2(M_A) - 4·(M_A - 1)/M_B" in out
    assert "given M_B = 2^m_B" in out
    (claim,) = cli("verify thm2 --format json").json["claims"]
    assert r"\frac{4 \cdot \left(M_A - 1\right)}{M_B}" in claim["formula"]


def test_the_formula_follows_the_definition(monkeypatch):
    monkeypatch.setattr(formulas, "rate_bob", lambda ops, ma, mb: ops.ratio(ma, mb + 1))
    assert "R_B = M_A/(M_B + 1)" in ledger.verify(["thm2"])[0].formula_text


@pytest.mark.xdist_group("exported")
def test_every_witness_reads_as_a_sentence_and_only_examples_lack_a_formula(exported):
    claims, _ = exported
    for name, claim in claims.items():
        assert claim["formula"] or claim["verdict"] == "checked", name
        if claim["witness"]:
            assert ledger.CLAIMS[name].reading.format_map(claim["witness"]).endswith("."), name


@pytest.mark.xdist_group("exported")
def test_the_papers_sentence_on_guessing_and_the_timing_witnesses(exported):
    guess, late, dip = (
        exported[0][name]["witness"]
        for name in ("guess-last-bits", "sync-negligible", "sync-four-dips")
    )
    assert (guess["ma"], guess["mb"], guess["y"]) == (4, 8, -6)
    assert late["nudged"] == late["bound"]
    assert late["noisy_least"] < 0.9 * late["noisy_with_no_delay"]
    assert dip["noisy"] < dip["noisy_near_quarter"]


@pytest.mark.xdist_group("ledger")
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_ledger_compiles_as_latex(cli, tmp_path, whole_ledger):
    (tmp_path / "ledger.tex").write_text(cli("verify --format latex").out, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "ledger.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0


def test_a_second_export_removes_our_stale_files_and_no_others(cli, tmp_path):
    cli("verify prop3 secrecy-tree-bob thm1 --timeout 0.000001 --export", tmp_path)
    assert (tmp_path / "prop3.undecided").exists()
    cli("verify no-go --export", tmp_path)
    (tmp_path / "mine.smt2").write_text("")
    (tmp_path / "coq/Mine.v").write_text("")
    cli("verify sum-formula --export", tmp_path)
    left = {path.name.partition(".")[0] for path in tmp_path.rglob("*.*")}
    assert left == {"index", "sum-formula", "doubling", "mine", "Mine"}


def test_three_threads_get_the_right_verdicts():
    with ThreadPoolExecutor(3) as pool:
        runs = pool.map(ledger.verify, [["prop3", "prop4", "bounds-ordered"]] * 3)
        assert {verdict.verdict for run in runs for verdict in run} == {"proved"}
