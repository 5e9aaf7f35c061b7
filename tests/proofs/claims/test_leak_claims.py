"""The claims on the leak: their z3 model is the real encoder, and they fail when they should."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product

import pytest
import z3

from exact.paper import formulas
from exact.paper.encoders import CoopEncoder, TreeEncoder
from exact.paper.rates import column_value
from exact.paper.schemes import ENCODERS, scheme_of
from exact.paper.sizes import ascending_sizes
from exact.secrecy.audit import audit
from exact.secrecy.queues import BitQueue, bit_text
from proofs.claims.paper import leaks
from proofs.kernel.rules import ProofError
from proofs.kernel.solvers import Solvers
from proofs.lemmas.library import Library
from proofs.lemmas.paper import leak_bound, posteriors

CLAIMS = {claim.id: claim for claim in leaks.CLAIMS}


@pytest.fixture
def lib():
    with Solvers() as solvers:
        yield Library(solvers)


def evaluator(lib):
    """The value of a z3 term, by running the kernel's definitions. A queue is 2 bits."""

    @cache
    def call(name, *values):
        if name == "first_bits":
            return values[0] >> (2 - values[1])
        head, body = lib._definitions[name]
        return value(body, dict(zip(map(str, head.children()), values, strict=True)))

    def value(term, given):
        if z3.is_int_value(term):
            return term.as_long()
        parts, name = term.children(), term.decl().name()
        if not parts:
            return given.get(name, z3.is_true(term))
        if name == "if":
            return value(parts[1 if value(parts[0], given) else 2], given)
        values = [value(part, given) for part in parts]
        if term.decl().kind() == z3.Z3_OP_UNINTERPRETED:
            return call(name, *values)
        return builtin(term.decl(), *values)

    @cache
    def builtin(operation, *values):
        return z3.simplify(operation(*map(literal, values))).py_value()

    def literal(number):
        return z3.BoolVal(number) if isinstance(number, bool) else z3.IntVal(number)

    return value


@pytest.mark.parametrize("encoder", ENCODERS)
def test_the_heights_count_what_the_encoder_sends(lib, encoder):
    ma, mb = 4, 8
    own, partner = (mb, ma) if encoder == "bob" else (ma, mb)
    coop, counts = CoopEncoder(ma, mb), Counter()
    for public, queue, other in product(range(own), range(4), range(1 - partner, partner, 2)):
        queues = BitQueue(bit_text(public, own.bit_length() - 1)), BitQueue(bit_text(queue, 2))
        if encoder == "coop":
            point = coop.encode(*queues, coop.level(other))
        else:
            point = TreeEncoder(ma, mb, encoder).encode(*queues)
        counts[(point + other + ma + mb - 2) // 2, queue] += 1
    height, value = posteriors.height(lib), evaluator(lib)
    sizes = {"encoder": ENCODERS.index(encoder), "ma": ma, "mb": mb, "log_ma": 2}
    for s, queue in product(range(ma + mb - 1), range(4)):
        assert value(height, sizes | {"s": s, "queue": queue}) == counts[s, queue]


def test_the_columns_agree_with_the_auditor():
    for (ma, mb), encoder in product(ascending_sizes(128), ENCODERS):
        assert column_value(f"leak_{encoder}", ma, mb) == audit(*scheme_of(encoder, ma, mb)).leak


@pytest.mark.parametrize("name", ["leak-scaling", "leak-bound"])
def test_a_column_that_is_wrong_only_at_large_sizes_refutes(lib, monkeypatch, name):
    def capped(column, ma, mb):
        return column_value(column, ma, min(mb, 1 << 100))

    monkeypatch.setattr(leaks, "column_value", capped)
    finding = CLAIMS[name].decide(lib)
    assert (finding.verdict, finding.witness["mb"]) == ("refuted", 1 << 200)


@pytest.mark.parametrize("name", ["leak-scaling", "leak-bound"])
def test_a_top_level_that_is_wrong_only_at_large_sizes_breaks_the_proof(lib, monkeypatch, name):
    right = formulas.in_level_bob

    def wrong(ops, ma, mb, log_ma, k, x):
        return right(ops, ma, ops.where(log_ma > 5000, mb + 2, mb), log_ma, k, x)

    monkeypatch.setattr(formulas, "in_level_bob", wrong)
    with pytest.raises(ProofError, match="level-by-depth"):
        CLAIMS[name].decide.theorems(lib)


def test_a_smaller_constant_does_not_follow(lib, monkeypatch):
    monkeypatch.setitem(leak_bound.LEAK_CONSTANTS, "bob", Fraction(1))
    with pytest.raises(ProofError, match="total-allowance"):
        leak_bound.total_allowance(lib)
