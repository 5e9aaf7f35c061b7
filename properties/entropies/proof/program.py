"""min c·y subject to A·y = b and y >= 0, in rationals. The columns of A are linear forms.

HiGHS only suggests a vertex. Its coordinates are then found exactly, and so is a solution p of
the dual, Aᵀp <= c and b·p = c·y, wherever the least cost matters.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np

from exact.errors import UndecidedError
from exact.numbers.factoring import whole_multiples
from properties.entropies.forms import Rational, SparseForm

Combination = dict[SparseForm, Fraction]
_Unknown = TypeVar("_Unknown", bound=Hashable)
_OUT_OF_TIME, _INFEASIBLE, _UNBOUNDED, _STUCK = 1, 2, 3, 4
# Floats cannot be trusted to tell apart coefficients with more digits than this.
_MAX_FLOAT_SIZE = 10**6
_MAX_ROWS_FOR_SIMPLEX = 100
_NEGLIGIBLE = 1e-9
_BITS_A_ROUND, _MAX_BITS = 16, 2048


class RoundingError(UndecidedError):
    """Floats were too coarse for a linear program."""


def combination(
    costs: Mapping[SparseForm, Rational],
    target: SparseForm,
    seconds: float,
    *,
    exact: bool = False,
    least: bool = False,
) -> Combination | None:
    """A cheap combination of the columns that equals the target, or None if there is none.

    With `least`, its cost is proved to be the least, and None may also mean that there is no least.
    With `exact`, z3 does the work, and no float is used.
    """
    if not target and not least:
        return {}
    if exact:
        return _by_z3(costs, target, least)
    columns = list(costs)
    solved, rows = _by_highs(costs, target, seconds)
    if solved is None:
        return None
    used = {column: x for column, x in zip(columns, solved.x, strict=False) if x > 1e-11}
    by_row: defaultdict[int, list[tuple[SparseForm, Rational]]] = defaultdict(list)
    for column in used:
        for row, value in column:
            by_row[row].append((column, value))
    wanted = dict(target)
    amounts = _exactly(used, [(by_row[row], wanted.get(row, 0)) for row in {*by_row, *wanted}])
    if min(amounts.values(), default=0) < 0:
        raise RoundingError("the solution in floats is not a solution in rationals")
    if least:
        guess = zip(rows, solved.eqlin.marginals, strict=True)
        slacks = zip(columns, solved.lower.marginals, strict=False)
        tight = [(c, costs[c]) for c, slack in slacks if slack < _NEGLIGIBLE or c in used]
        _check_dual(costs, _exactly({r: p for r, p in guess if abs(p) > _NEGLIGIBLE}, tight))
    return {column: amount for column, amount in amounts.items() if amount}


def _by_highs(
    costs: Mapping[SparseForm, Rational], target: SparseForm, seconds: float
) -> tuple[Any, list[int]]:
    """scipy's result if there is an optimum, and the key of each row."""
    from scipy.optimize import linprog
    from scipy.sparse import csc_array

    # The row of the constant is always there, as HiGHS takes no empty program.
    columns = [*costs, ((0, 0), *target)]
    values = [value for column in columns for _, value in column]
    sizes = (max(abs(v.numerator), v.denominator) for v in {*values, *costs.values()})
    if max(sizes) > _MAX_FLOAT_SIZE:
        raise RoundingError("the coefficients have too many digits for floats")
    rows, places = np.unique([row for column in columns for row, _ in column], return_inverse=True)
    matrix = csc_array((np.array(values, float), places, np.cumsum([0, *map(len, columns)])))
    solve = partial(
        linprog,
        b_eq=matrix[:, [-1]].toarray().ravel(),
        method="highs-ds" if len(rows) <= _MAX_ROWS_FOR_SIMPLEX else "highs-ipm",
        options={"time_limit": max(seconds, 0)},
    )
    solved = solve(np.array(list(costs.values()), float), A_eq=matrix[:, :-1])
    if solved.status == _STUCK:
        # The interior point method may fail where there is no solution. Offer the target itself.
        solved = solve([0] * len(costs) + [1], A_eq=matrix)
        if solved.x is not None and solved.x[-1] > 0.5:
            return None, []
    if solved.status in (_INFEASIBLE, _UNBOUNDED):
        return None, []
    if solved.status == _OUT_OF_TIME:
        raise TimeoutError
    if solved.x is None:
        raise RoundingError(solved.message)
    return solved, rows.tolist()


def _exactly(
    guess: Mapping[_Unknown, float],
    equations: Sequence[tuple[Sequence[tuple[_Unknown, Rational]], Rational]],
) -> dict[_Unknown, Fraction]:
    """The vertex near the guess, in which all other unknowns are 0.

    Iterative refinement with exact residuals gains digits until continued fractions show the
    rationals (Z. Wan, 2006).
    """
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    places = {unknown: place for place, unknown in enumerate(guess)}
    lefts = [[(places[u], times) for u, times in left if u in places] for left, _ in equations]

    def residuals(integers: Sequence[int], scale: int) -> list[Rational]:
        return [
            right * scale - sum(integers[place] * times for place, times in left)
            for left, (_, right) in zip(lefts, equations, strict=True)
        ]

    @cache
    def least_squares() -> Callable[[Any], Any]:
        entries = np.array([entry for left in lefts for entry in left], float).reshape(-1, 2)
        layout = entries[:, 1], entries[:, 0].astype(int), np.cumsum([0, *map(len, lefts)])
        transposed = csc_array(layout, shape=(len(places), len(lefts)))
        factors = splu(csc_array(transposed @ transposed.T))
        return lambda wanted: factors.solve(transposed @ np.array(wanted, float))

    bits = 32
    digits = [round(x * 2**bits) for x in guess.values()]
    with suppress(RuntimeError, OverflowError, ValueError):  # The equations fix no single vertex.
        while bits <= _MAX_BITS:
            integers, scale = _simplest(digits, bits)
            if not any(residuals(integers, scale)):
                return {u: Fraction(top, scale) for u, top in zip(guess, integers, strict=True)}
            for _ in range(bits // _BITS_A_ROUND):
                changes = least_squares()(residuals(digits, 1 << bits)) * 2**_BITS_A_ROUND
                pairs = zip(digits, changes.tolist(), strict=True)
                digits = [(known << _BITS_A_ROUND) + round(change) for known, change in pairs]
                bits += _BITS_A_ROUND
    raise RoundingError("the solution in floats is not a solution in rationals")


def _simplest(digits: Sequence[int], bits: int) -> tuple[list[int], int]:
    """Numerators over one small denominator, near the digits over 2^bits."""
    scale, most = 1, 1 << (bits // 2 - 2)
    for known in set(digits):
        scale *= Fraction(known * scale, 1 << bits).limit_denominator(most // scale).denominator
    return [(known * scale + (1 << bits - 1)) >> bits for known in digits], scale


def _check_dual(costs: Mapping[SparseForm, Rational], point: Mapping[int, Fraction]) -> None:
    """A feasible point that is tight on each column used shows that no cost is lower."""
    numerators, scale = whole_multiples(point.values())
    integers = dict(zip(point, numerators, strict=True))
    for column, cost in costs.items():
        if sum(integers.get(row, 0) * value for row, value in column) > cost * scale:
            raise RoundingError("the optimum in floats is not the optimum in rationals")


def _by_z3(
    costs: Mapping[SparseForm, Rational], target: SparseForm, least: bool
) -> Combination | None:
    """The simplex method in rationals: slow, but never misled by rounding."""
    import z3

    amounts = {column: z3.Real(f"y{at}") for at, column in enumerate(costs)}
    rows = {row: [z3.RealVal(str(-value))] for row, value in target}
    for column, amount in amounts.items():
        for row, value in column:
            rows.setdefault(row, []).append(z3.RealVal(str(value)) * amount)
    solver = z3.Optimize() if least else z3.SolverFor("QF_LRA")
    solver.add(*(y >= 0 for y in amounts.values()), *(z3.Sum(row) == 0 for row in rows.values()))
    total = z3.Sum([z3.RealVal(str(cost)) * amounts[column] for column, cost in costs.items()])
    objective = solver.minimize(total) if least else None
    if (status := solver.check()) == z3.unknown:
        raise RoundingError("z3 did not solve the linear program")
    if status == z3.unsat or (objective and objective.lower_values()[0].as_long()):
        return None
    model = solver.model()
    values = {column: model.eval(y, True).as_fraction() for column, y in amounts.items()}
    return {column: value for column, value in values.items() if value}
