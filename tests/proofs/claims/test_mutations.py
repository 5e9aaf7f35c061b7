"""Break each closed form in turn, and see that the kernel stops proving its claim.

The claims' plain-arithmetic guards are left out, so that it is the proof that fails.
"""

import ast
import inspect
from contextlib import suppress
from copy import deepcopy

import pytest

from exact.paper import formulas
from exact.paper.operations import PYTHON
from exact.paper.sizes import ascending_sizes, log_size
from proofs.claims.paper import timing
from proofs.kernel.rules import ProofError
from proofs.kernel.solvers import Solvers
from proofs.ledger import CLAIMS
from proofs.lemmas.library import Library

PROVED_BY = {
    "pam_point": "prop3",
    "pam_index": "prop3",
    "fibre_size": "prop3",
    "guaranteed_alice": "prop4",
    "guaranteed_bob": "prop4",
    "bound": "thm1",
    "mean_guaranteed": "prop4-mean",
    "_in_band": "levels-partition",
    "in_level_alice": "levels-partition",
    "in_level_bob": "levels-partition",
    "in_level_coop": "thm3",
    "level_size_alice": "prop5",
    "level_size_bob": "prop5",
    "level_size_coop": "thm3",
    "descend": "labels-bijective",
    "weighted_powers": "sum-formula",
    "rate_alice": "thm2",
    "rate_bob": "thm2",
    "rate_coop": "thm3",
    "gap_alice": "gap-alice",
    "gap_bob": "gap-bob",
    "gap_coop": "gap-coop",
    "fibre_position": "secrecy-chained",
    "join_positions": "secrecy-chained",
    "in_part": "secrecy-chained",
    "alice_share": "secrecy-chained",
    "pad_bit": "secrecy-chained",
    "rate_chained": "chained-rate-formula",
}
# The closed form of the leak has no z3 proof. See test_leak_formula.py.
PROVED_IN_COQ = [
    "area_under",
    "_triangle",
    "_growing",
    "_sliding",
    "cells_alice",
    "cells_bob",
    "cells_coop",
]
SWAPS = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Eq: ast.NotEq, ast.Add: ast.Sub, ast.Sub: ast.Add}


class RememberingSolvers(Solvers):
    """Only the queries that a mutation changes reach the solver."""

    def __init__(self):
        super().__init__()
        self.answers = {}

    def ask(self, script, names):
        if script not in self.answers:
            self.answers[script] = super().ask(script, names)
        return self.answers[script]


@pytest.fixture(scope="module")
def solvers():
    with RememberingSolvers() as running:
        yield running


def mutants(function):
    tree = ast.parse(inspect.getsource(function))
    for place in range(len(list(ast.walk(tree)))):
        changed = deepcopy(tree)
        node = list(ast.walk(changed))[place]
        if isinstance(node, ast.Constant) and isinstance(node.value, int):
            node.value = not node.value if isinstance(node.value, bool) else node.value + 1
        elif isinstance(node, ast.Compare):
            node.ops = [SWAPS[type(node.ops[0])]()]
        elif isinstance(node, ast.BinOp) and type(node.op) in SWAPS:
            node.op = SWAPS[type(node.op)]()
        else:
            continue
        scope = {}
        exec(compile(changed, "mutant", "exec"), vars(formulas), scope)
        yield ast.unparse(node), scope[function.__name__]


def behaviour(function):
    """Its values on small sizes. A mutant with the same ones is the same formula, by parity."""
    names, values = list(inspect.signature(function).parameters)[1:], []
    paper = "k" in names or function.__name__.startswith(("rate", "gap"))
    for ma, mb in ascending_sizes(32) if paper else [(2, 4), (3, 4), (3, 9), (4, 4), (4, 16)]:
        size = ma if "alice" in function.__name__ else mb
        first_level = function.__name__ in ("level_size_alice", "level_size_bob")
        for k in range(first_level, log_size(ma) + 1) if "k" in names else [0]:
            for index in (
                range(size)
                if {"x", "y", "index", "point", "position", "bit", "index_b"} & set(names)
                else [1]
            ):
                x = 2 * index - size + 1
                known = {"ma": ma, "mb": mb, "log_ma": log_size(ma), "k": k, "x": x, "point": x}
                known |= {"size": size, "partner_size": ma, "y": index, "index": index}
                known |= {"position": index, "index_b": index, "bit": index % 2, "key": ma % 2}
                values.append("fails")
                with suppress(ValueError, ZeroDivisionError):
                    values[-1] = function(PYTHON, *(known.get(name, ma) for name in names))
    return values


def test_every_formula_is_covered():
    written = inspect.getmembers(formulas, inspect.isfunction)
    names = {name for name, f in written if f.__module__ == formulas.__name__}
    assert names == {*PROVED_BY, *PROVED_IN_COQ}


def test_a_broken_overlap_is_not_proved(solvers, monkeypatch):
    prove = CLAIMS["sync-coefficients"].decide.theorems
    assert prove(Library(solvers))
    monkeypatch.setattr(timing, "overlap", lambda d, sin, pi: sin(4 * pi * d) / (2 * pi) + d)
    with pytest.raises(ProofError):
        prove(Library(solvers))


@pytest.mark.parametrize("name", PROVED_BY)
def test_a_broken_formula_is_not_proved(name, solvers, monkeypatch):
    prove, original = CLAIMS[PROVED_BY[name]].decide.theorems, getattr(formulas, name)
    assert prove(Library(solvers))
    monkeypatch.setattr(solvers, "_seconds", 2)
    expected = behaviour(original)
    broken = [(change, m) for change, m in mutants(original) if behaviour(m) != expected]
    assert broken
    survivors = []
    for change, mutant in broken:
        monkeypatch.setattr(formulas, name, mutant)
        with suppress(ProofError):
            prove(Library(solvers))
            survivors.append(change)
    assert survivors == []
