"""A leak column that is wrong, even at large sizes only, loses its claim."""

import re

import pytest

from exact.paper import formulas, leak, rates
from pncsec import verify
from proofs.coq import compiler, project
from proofs.ledger import CLAIMS


@pytest.fixture(autouse=True)
def no_caches(monkeypatch):
    monkeypatch.setattr(leak, "height_powers", leak.height_powers.__wrapped__)
    monkeypatch.setattr(leak._Quotient, "natural_log", leak._Quotient._natural_log)


def break_cells(monkeypatch, least):
    """From M_A = `least` on, each of Bob's levels loses its first cells."""
    original = formulas.cells_bob

    def cells_bob(ops, ma, mb, k):
        (height, count), *rest = original(ops, ma, mb, k)
        return [(height, ops.where(ma >= least, 0, count)), *rest]

    cells_bob.__module__ = formulas.__name__
    monkeypatch.setattr(formulas, "cells_bob", cells_bob)


def first_fault():
    *_, against_the_theorem = CLAIMS["leak-formula"].decide.runs
    return next(against_the_theorem())


def test_without_coq_the_claim_is_only_checked():
    (found,) = verify(["leak-formula"])
    assert (found.verdict, found.assumes, found.coq) == ("checked", (), ())


@pytest.mark.parametrize("least", [4, 2**40])
def test_a_broken_formula_refutes_the_limit(monkeypatch, least):
    assert CLAIMS["leak-limit"].decide(None).verdict == "checked"
    break_cells(monkeypatch, least)
    assert CLAIMS["leak-limit"].decide(None).verdict == "refuted"


def test_a_loop_that_drops_one_small_term_is_noticed(monkeypatch):
    powers = leak.height_powers

    def without_height_two(encoder, ma, mb):
        return powers(encoder, ma, mb) | ({2: 0} if ma > 2**100 else {})

    monkeypatch.setattr(leak, "height_powers", without_height_two)
    assert first_fault()["ma"] == 2**200


def test_a_column_that_scales_wrongly_is_noticed(monkeypatch):
    def capped(encoder, ma, mb):
        return leak.paper_leak(encoder, ma, min(mb, 2**1000))

    monkeypatch.setattr(rates, "paper_leak", capped)
    assert first_fault()["mb"] == 2**4096


@pytest.mark.coq
def test_a_formula_broken_beyond_every_tested_size_loses_the_proof(monkeypatch):
    break_cells(monkeypatch, 2**700)
    (found,) = verify(["leak-formula"], coq=True)
    assert (found.verdict, found.coq) == ("unknown", ())
    assert re.search(r'File "\./LeakFormula\.v"', found.scope), found.scope


@pytest.mark.coq
def test_a_loop_that_departs_from_its_model_is_noticed(monkeypatch, tmp_path):
    log_size = leak.log_size
    monkeypatch.setattr(leak, "log_size", lambda size: min(log_size(size), 64))
    monkeypatch.setattr("proofs.coq.leak_agreement.height_powers", leak.height_powers)
    sources = project.Project(["leak_formula"], []).sources
    needed = {name: sources[name] for name in compiler.with_imports(sources, ["LeaksAgree"])}
    assert list(compiler.compile_all(needed, tmp_path, lambda *_: None)) == ["LeaksAgree"]
