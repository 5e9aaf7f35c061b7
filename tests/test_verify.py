import json
import subprocess
import sys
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


def test_every_verdict_has_its_evidence(exported):
    claims, _ = exported
    assert list(claims) == list(ledger.CLAIMS)
    for claim in claims.values():
        assert (claim["verdict"] == "refuted") == (claim["witness"] is not None)
        assert (claim["verdict"] == "proved") == bool(claim["lemmas"])
        assert set(claim["assumes"]) <= TRUSTED.keys()
    assert "stirling" in claims["ratio-limits"]["assumes"]


def test_the_smallest_witnesses(exported):
    claims, folder = exported
    for name, sizes in SMALLEST.items():
        witness = json.loads((folder / f"{name}.json").read_text())
        assert (witness["ma"], witness["mb"]) == sizes
        assert witness == claims[name]["witness"]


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
