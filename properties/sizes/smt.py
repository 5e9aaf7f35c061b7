"""Comparisons of polynomials as SMT-LIB text, and the call to z3 that decides them."""

from collections.abc import Iterator
from fractions import Fraction

from proofs.smt_text import apply, both, rational
from properties.sizes.algebra import Poly, Value

# z3's own count of its work, so that a busy machine gives the same answers.
_EFFORTS = (30_000, 300_000, 3_000_000)


def relation(left: Value, symbol: str, right: Value = 0) -> str:
    """A common positive factor is divided out, which leaves no negative exponent."""
    _, difference = (Poly.of(left) - right).split()
    terms = [
        apply("*", rational(c), *(atom.name for atom, power in monomial for _ in range(power)))
        for monomial, c in difference.terms
    ]
    return apply(symbol, apply("+", *terms or ["0.0"]), "0.0")


def same_sign(first: Poly, second: Poly) -> str:
    return both(*(apply("=", relation(first, side), relation(second, side)) for side in "<>"))


def solve(text: str, tries: int) -> Iterator[tuple[str, tuple[Fraction, ...]]]:
    """sat, unsat or unknown, with a model's m_A, m_B, M_A and M_B. It runs in a worker process.

    z3's general solver is told that m_A and m_B are integers. Its complete solver for real
    polynomials is not, so a model from that one may need rounding. They take turns.
    """
    import z3

    for effort in _EFFORTS[:tries]:
        for whole in (True, False):
            context = z3.Context()
            solver = (
                z3.SimpleSolver(ctx=context)
                if whole
                else z3.Tactic("qfnra-nlsat", ctx=context).solver()
            )
            solver.set(rlimit=effort)
            solver.from_string(text)
            logs = z3.Reals("m_A m_B", context)
            if whole:
                solver.add(*(log == z3.Int(f"whole_{log}", context) for log in logs))
            status = str(solver.check())
            if status != "unknown":
                sizes = [*logs, *z3.Reals("M_A M_B", context)]
                values = [solver.model().eval(size, True) for size in sizes if status == "sat"]
                near = (v.approx() if z3.is_algebraic_value(v) else v for v in values)
                yield status, tuple(value.as_fraction() for value in near)
                return
    yield "unknown", ()
