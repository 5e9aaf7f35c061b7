"""`audit --export` and `audit --coq`."""

import csv
import subprocess

import pytest
import z3

from proofs.certificates import coq
from proofs.coq.compiler import require_coq


def scheme_file(folder, users):
    with (path := folder / "scheme.csv").open("w", newline="", encoding="utf-8") as file:
        rows = [(user, bit, f"b{bit}") for user in users for bit in (0, 1)]
        csv.writer(file).writerows([("user", "point", "secret"), *rows])
    return path


def stems(folder):
    return {path.stem for path in folder.glob("*.smt2")}


def test_each_verdict_has_two_files_and_the_report_is_unchanged(cli, tmp_path):
    command = "audit tree --ma 2 --mb 8 --user all --reading all"
    plain, exported = cli(command), cli(command, "--export", tmp_path)
    assert (exported.status, exported.out) == (1, plain.out)
    readings = "stream", "word", "given_length"
    assert stems(tmp_path) == {f"{u}_{r}" for u in ("alice", "bob", "joint") for r in readings}
    for stem in stems(tmp_path):
        solver = z3.Solver()
        solver.from_file(str(tmp_path / f"{stem}.smt2"))
        assert solver.check() == z3.unsat
    _, *listed = (tmp_path / "_CoqProject").read_text().splitlines()
    assert set(listed) == {path.name for path in tmp_path.glob("*.v")}
    assert set(listed) > {f"{stem}.v" for stem in stems(tmp_path)}


def test_verdicts_left_by_an_earlier_export_are_named(cli, tmp_path):
    assert "earlier" not in cli("audit tree --export", tmp_path).err
    assert "earlier verdicts: bob\n" in cli("audit coop --user alice --export", tmp_path).err


def test_names_are_safe_and_distinct(cli, tmp_path):
    path = scheme_file(tmp_path, ["'Ann", "'ann", "../ann", "spec", "李", "nul"])
    assert cli("audit", path, "--export", tmp_path / "out").status == 1
    assert stems(tmp_path / "out") == {"Ann", "ann_2", "ann_3", "spec_2", "user", "nul_2"}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("tree --tolerance 0.01", "--tolerance"),
        ("chained", "chained has none"),
        ("tree --ma 256 --mb 512", "65,536 choices"),
        ("tree --symbols 3", "65,536 choices"),
    ],
)
def test_a_refusal_writes_nothing(cli, tmp_path, options, cause):
    cli(f"audit {options} --export", tmp_path / "out").refused(cause)
    assert list(tmp_path.iterdir()) == []


def test_with_no_coq_it_says_how_to_install_it(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    result = cli("audit tree --coq --export", tmp_path)
    assert (result.status, "apt-get install coq" in result.err) == (3, True)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.coq
def test_coq_confirms_and_the_folder_compiles_alone(cli, tmp_path):
    path, out = scheme_file(tmp_path, ["fun", "list"]), tmp_path / "out"
    result = cli("audit", path, "--modulus", 2, "--user", "all", "--coq", "--export", out)
    assert (result.status, "Coq confirms" in result.err) == (1, True)
    flags, *files = (out / "_CoqProject").read_text().splitlines()
    for name in files:
        subprocess.run([*require_coq(), *flags.split(), name], cwd=out, check=True)


@pytest.mark.coq
def test_a_theorem_with_an_axiom_is_not_confirmed(cli, monkeypatch):
    cheat = f"Axiom no : False.\nDefinition verdict := no.\n{coq.AXIOMS}"
    monkeypatch.setattr(coq, "source", lambda *_: cheat)
    result = cli("audit tree --coq")
    assert (result.status, result.out) == (4, "")
    assert "alice.v: it rests on no" in result.err
