from itertools import product

import pytest

from exact.information.joint import Joint
from exact.paper import formulas
from proofs.claims import real_sum
from proofs.kernel.rules import ProofError
from proofs.kernel.solvers import Solvers
from proofs.lemmas.library import Library

(CLAIM,) = real_sum.CLAIMS


@pytest.mark.parametrize("size", [1, 2, 3, 10])
def test_the_plain_leak_is_the_mutual_information(size):
    law = {(a, a + b): 1 for a, b in product(range(1 - size, size, 2), repeat=2)}
    joint = Joint.from_weights(("A", "Y"), law)
    assert real_sum.plain_leak(size) == joint.mutual_information("A", "Y")


@pytest.mark.parametrize(("size", "leak"), [(1024, "0.721345246"), (4096, "0.721347358")])
def test_the_leak_at_large_sizes(size, leak):
    assert real_sum.plain_leak(size).digits(9) == leak


def test_the_guard_and_the_proof_each_catch_a_bound_that_is_wrong_at_large_sizes(monkeypatch):
    bound = formulas.bound
    monkeypatch.setattr(
        formulas, "bound", lambda ops, ma, mb: bound(ops, ma, mb) + ops.where(ma > 2000, 1, 0)
    )
    with Solvers() as solvers:
        assert CLAIM.decide(Library(solvers)).witness["ma"] == 4096
        with pytest.raises(ProofError):
            CLAIM.decide.theorems(Library(solvers))
