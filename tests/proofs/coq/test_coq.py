"""The Coq proofs. Tests marked `coq` compile them, and run under `tox -e coq`."""

import json
import re

import pytest

from exact.paper import formulas
from pncsec import ChainedScheme, TreeEncoder, verify
from proofs.claims.claim import Check, Claim, InCoq
from proofs.coq import compiler, project
from proofs.ledger import CLAIMS, Run

SOURCES = {path.stem: path.read_text(encoding="utf-8") for path in project.THEORIES.rglob("*.v")}


def errors_in(found, name, folder):
    needed = compiler.with_imports(found.sources, [name])
    return compiler.compile_all({n: found.sources[n] for n in needed}, folder, lambda *_: None)


def test_every_statement_belongs_to_a_claim():
    stated = re.findall(r"^Definition (\w+) : Prop", SOURCES["Spec"], re.MULTILINE)
    claimed = {name for claim in CLAIMS.values() for name in claim.coq_statements}
    assert set(stated) == claimed


def test_nothing_is_admitted_and_the_specification_has_no_proof():
    forbidden = re.compile(
        r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Unset \w+ Checking)\b"
    )
    assert [name for name, text in SOURCES.items() if forbidden.search(text)] == []
    assert "Proof." not in SOURCES["Spec"]
    assert compiler.imports(SOURCES["Spec"]) == ["Formulas"]


def test_with_no_coq_it_says_how_to_install_it(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    result = cli("verify --coq")
    assert (result.status, result.out, "apt-get install coq" in result.err) == (3, "", True)


def test_a_run_that_did_not_compile_gives_no_credit(cli):
    (claim,) = cli("verify secrecy-chained --format json").json["claims"]
    assert (claim["coq"], "uniform-transport" in claim["assumes"]) == ([], True)
    out = cli("verify no-go").out
    assert "not compiled in this run" in out
    assert "independent P XB (XA & S)" in out


def test_a_compiler_that_checks_nothing_gives_no_credit(cli, monkeypatch, tmp_path):
    (tmp_path / "coqc").write_text("#!/bin/sh\nexit 0\n")
    (tmp_path / "coqc").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    result = cli("verify no-go --coq --format json")
    assert (result.status, result.json["claims"][0]["verdict"]) == (3, "unknown")


def test_the_export_holds_every_file_that_is_imported(cli, tmp_path):
    cli("verify thm2 --export", tmp_path)
    listed = (tmp_path / "coq/_CoqProject").read_text().splitlines()[1:]
    assert {"Spec.v", "Formulas.v", "Trusted.v", "EncodersAgree.v"} <= set(listed)
    for place, name in enumerate(listed):
        needed = compiler.imports((tmp_path / "coq" / name).read_text(encoding="utf-8"))
        assert {f"{other}.v" for other in needed} <= set(listed[:place])


@pytest.mark.coq
def test_with_coq_no_claim_assumes_anything(cli):
    result = cli("verify --coq --format json")
    claims = {claim["id"]: claim for claim in json.loads(result.out)["claims"]}
    assert result.status == 0, result.err
    assert [c["id"] for c in claims.values() if c["assumes"]] == []
    assert "secrecy_chained" in claims["secrecy-chained"]["coq"]
    assert "trusted_stirling" in claims["gap-bob"]["coq"]
    assert all(("Coq" in c["checkers"]) == bool(c["coq_statements"]) for c in claims.values())


@pytest.mark.coq
@pytest.mark.parametrize(
    ("formula", "statement", "change"),
    [
        ("pad_bit", "secrecy_chained", lambda ops, bit, key: bit),
        ("rate_bob", "thm2", lambda ops, ma, mb: ops.log2(ma) - ops.ratio(4 * ma, mb)),
        ("bound", "thm1", lambda ops, ma, mb: ops.log2(ma)),
    ],
)
def test_a_broken_formula_breaks_the_proof(monkeypatch, tmp_path, formula, statement, change):
    change.__module__ = formulas.__name__
    monkeypatch.setattr(formulas, formula, change)
    found = project.Project([statement], [])
    assert statement in found.failures()
    # The model may also cease to agree with the code, but the theorem's own proof must fail.
    home = project._home(found.sources, f"{statement}_holds")
    error = errors_in(found, home, tmp_path)[home]
    assert re.search(r'File "\./(?!Formulas|Spec|\w*Agree)\w+\.v"', error)


@pytest.mark.coq
def test_code_that_departs_from_its_model_is_noticed(monkeypatch, tmp_path):
    key, encode = ChainedScheme.key, TreeEncoder.encode
    monkeypatch.setattr(
        ChainedScheme, "key", lambda s, *x: key(s, *x)[:: -1 if s.ma > 2**60 else 1]
    )
    monkeypatch.setattr(TreeEncoder, "encode", lambda s, *q: encode(s, *q) + 2 * (s.mb > 2**99))
    found = project.Project(["secrecy_chained", "thm2"], [])
    for name in ("ChainedAgrees", "EncodersAgree"):
        assert list(errors_in(found, name, tmp_path)) == [name]


@pytest.mark.coq
@pytest.mark.parametrize(
    ("proof", "phrase"),
    [
        ("Theorem no_go_holds : no_go. Admitted.", "NoGo.no_go_holds"),
        ("Definition no_go := True. Theorem no_go_holds : no_go. exact I. Qed.", "CheckNoGo"),
    ],
)
def test_an_axiom_or_another_statement_gets_no_credit(monkeypatch, proof, phrase):
    instance = "Example no_go_instance : instance_of Spec.no_go. Admitted."
    text = f"From Pncsec Require Import Spec Instances.\n{proof}\n{instance}\n"
    shipped = {name: project._shipped()[name] for name in ("Spec", "Instances")}
    shipped["NoGo"] = ("limits", text)
    monkeypatch.setattr(project, "_shipped", lambda: shipped)
    (found,) = verify(["no-go"], coq=True)
    assert (found.verdict, found.coq, phrase in found.scope) == ("unknown", (), True), found.scope


def toy_claim(monkeypatch, statement, instance, search=tuple):
    """A claim that only Coq proves, with a specification of its own."""
    proof = f"""From Pncsec Require Import Spec Instances.
        Theorem toy_holds : toy. Proof. unfold toy. now intuition. Qed.
        Example toy_instance : {instance} Qed."""
    shipped = {
        "Spec": ("theories", f"Definition toy : Prop := {statement}.\n"),
        "Instances": project._shipped()["Instances"],
        "Toy": ("toy", proof),
    }
    monkeypatch.setattr(project, "_shipped", lambda: shipped)
    in_coq = InCoq(["toy"], "every n", "the wider claim")
    return Claim("toy", "here", "the claim", "checked", Check("n < 3", search), in_coq=in_coq)


MET = "instance_of toy. Proof. now exists 1."


@pytest.mark.coq
@pytest.mark.parametrize(
    ("statement", "instance", "verdict"),
    [
        ("forall n : nat, n = 1 -> n = 1", MET, "proved"),
        ("forall n : nat, n = 1 -> n = 1", "True. Proof. easy.", "unknown"),
        ("forall n : nat, n = 1 -> n = 1", "exists n, n = 2 /\\ True. now exists 2.", "unknown"),
        ("forall n : nat, n = 1 -> n = 2 -> n = 1", MET, "unknown"),
        ("forall n : nat, (n = 1 -> n = 1) /\\ (False -> n = 2)", MET, "unknown"),
    ],
)
def test_an_instance_must_meet_the_theorems_own_hypotheses(
    monkeypatch, statement, instance, verdict
):
    (found,) = Run([toy_claim(monkeypatch, statement, instance)], coq=True).verdicts()
    assert (found.verdict, found.on_record) == (verdict, "proved"), found.scope
    assert (found.statement == "the wider claim") == ("Coq" in found.checkers) == bool(found.coq)


def test_what_only_coq_proves_is_checked_without_it(monkeypatch):
    (found,) = Run([toy_claim(monkeypatch, "True", MET)]).verdicts()
    assert (found.verdict, found.scope, found.statement) == ("checked", "n < 3", "the claim")
    assert (found.coq, found.coq_statements) == ((), ("toy",))


@pytest.mark.coq
def test_no_theorem_rescues_a_claim_that_fails_its_check(monkeypatch):
    claim = toy_claim(monkeypatch, "forall n : nat, n = 1 -> n = 1", MET, lambda: [{"n": 2}])
    assert Run([claim], coq=True).verdicts()[0].verdict == "refuted"


def test_rocq_9_is_run_by_its_own_name_and_its_axioms_are_accepted(monkeypatch, tmp_path):
    """A stand-in for `rocq`, which answers with the names that its library gives the axioms."""
    axioms = ["Uint63Axioms.add_spec", "Corelib.Numbers.Cyclic.Int63.PrimInt63.int"]
    listed = "".join(rf"\n{name} : T" for name in axioms)
    (tmp_path / "rocq").write_text(
        f'#!/bin/sh\n[ "$1" = compile ] && printf "Axioms:{listed}" > CheckLimitsInstances.out\n'
    )
    (tmp_path / "rocq").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert project.Project(["no_go"], []).failures() == {}
    assert project.foreign_axioms("Axioms:\nMine.Uint63Axioms.add_spec : T") != []
