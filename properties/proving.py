"""A conjecture as a z3 statement about the closed forms, for the kernel to prove."""

from functools import reduce
from itertools import count

import z3

from exact.errors import UndecidedError
from exact.numbers.enclosed import OPERATORS
from exact.paper.operations import Term
from exact.paper.rates import COLUMNS
from proofs.kernel.rules import ProofError, Theorem
from proofs.kernel.solvers import Solvers
from proofs.kernel.terms import Z3, real
from proofs.lemmas import gaps, powers
from proofs.lemmas.library import PAPER, Library, log_ma, log_mb, ma, mb
from properties.conjecture import Node
from properties.evaluation import RELATIONS

_MAX_DEGREE = 64
_SIZES = {"M_A": ma, "M_B": mb, "m_A": log_ma, "m_B": log_mb}
_BOUNDS = {"bound": "coop", "bound_alice": "alice", "bound_bob": "bob"}


class Prover:
    def __init__(self, solvers: Solvers, conjecture: Node) -> None:
        self._lib = Library(solvers)
        self._conjecture = conjecture
        self._attempts = count(1)

    def prove(self, below_log_mb: int | None = None) -> Theorem | None:
        """The conjecture for all of the paper's sizes, or for those with a smaller m_B."""
        given = PAPER if below_log_mb is None else [*PAPER, log_mb < below_log_mb]
        try:
            show = z3.And(*_statement(self._conjecture))
            name = f"conjecture-{next(self._attempts)}"
            return self._lib.prove(name, "the conjecture", given, show, self._facts())
        except UndecidedError:
            return None

    def _facts(self) -> list[Theorem]:
        lib, names = self._lib, self._conjecture.names()
        facts = [
            powers.log_sizes(lib),
            *powers.powers(lib, log_ma, log_mb),
            *powers.small_powers(lib, 7),
        ]
        facts += [powers.growth(lib).at(k=log_ma + step, n=log_mb) for step in (1, 2, 3)]
        facts += [powers.doubling(lib).at(n=log_ma + step) for step in (1, 2, 3)]
        kinds = {
            _BOUNDS.get(n) or n.removeprefix("gap_")
            for n in names
            if n.startswith(("bound", "gap"))
        }
        for kind in sorted(kinds):
            facts += gaps.known_about(lib, kind)
        return facts


def _statement(node: Node) -> tuple[Term, Term]:
    """That it can be evaluated, left to right, and that it is true."""
    if node.head in RELATIONS:
        (left_ok, left), (right_ok, right) = map(_value, node.operands)
        return z3.And(left_ok, right_ok), RELATIONS[node.head](left, right)
    first_ok, first = _statement(node.operands[0])
    if node.head == "not":
        return first_ok, z3.Not(first)
    second_ok, second = _statement(node.operands[1])
    needed = z3.Not(first) if node.head == "or" else first
    connective = {"and": z3.And, "or": z3.Or, "implies": z3.Implies}[node.head]
    return z3.And(first_ok, z3.Implies(needed, second_ok)), connective(first, second)


def _value(node: Node) -> tuple[Term, Term]:
    """That it is defined, and its value as a real."""
    defined = z3.BoolVal(True)
    if node.value is not None:
        return defined, real(node.value)
    if node.head in _SIZES:
        return defined, real(_SIZES[node.head])
    if node.head in COLUMNS:
        formula = COLUMNS[node.head].formula
        # A leak has no closed form, so it is left as a variable that may be anything.
        return defined, z3.Real(node.head) if formula is None else real(formula(Z3, ma, mb))

    conditions, values = zip(*map(_value, node.operands), strict=True)
    defined, first, last = z3.And(defined, *conditions), values[0], values[-1]
    exponent, heads = node.operands[-1].value, [operand.head for operand in node.operands]
    match node.head:
        case "abs":
            return defined, abs(first)
        case "min" | "max":
            return defined, z3.If((first < last) == (node.head == "min"), first, last)
        case "log2" if heads[0] in ("M_A", "M_B"):
            return defined, real(_SIZES["m" + heads[0][1:]])
        case "^" if node.operands[0].value == 2 and heads[1] in ("m_A", "m_B"):
            return defined, real(_SIZES["M" + heads[1][1:]])
        case "^" if exponent is not None and exponent.denominator == 1 and exponent <= _MAX_DEGREE:
            return defined, reduce(OPERATORS["*"], [first] * int(exponent), real(1))
        case "/":
            return z3.And(defined, last != 0), first / last
        case "+" | "-" | "*":
            return defined, OPERATORS[node.head](first, last)
    raise ProofError(f"z3 has no meaning for {node.text}")
