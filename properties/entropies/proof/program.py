"""min c·y subject to A·y = b and y >= 0, in rationals. The columns of A are linear forms.

HiGHS only suggests a vertex. Its coordinates are then found exactly, and so is a solution p of
the dual, Aᵀp <= c and b·p = c·y, wherever the least cost matters.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import lcm
from typing import Any, TypeVar

import numpy as np
from flint import fmpq, fmpq_mat

from exact.errors import UndecidedError
from properties.entropies.forms import Rational, SparseForm

Combination = dict[SparseForm, Fraction]
_Unknown = TypeVar("_Unknown", bound=Hashable)
_OUT_OF_TIME, _INFEASIBLE, _UNBOUNDED, _STUCK = 1, 2, 3, 4
# Floats cannot be trusted to tell apart coefficients with more digits than this.
_MAX_FLOAT_SIZE = 10**6
_MAX_ROWS_FOR_SIMPLEX = 100
_NEGLIGIBLE = 1e-9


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
    """The vertex near the guess, by rounding or else by elimination. Other unknowns are 0."""

    def fits(values: Mapping[_Unknown, Fraction]) -> bool:
        scale, whole = _whole(values)
        return all(
            sum(whole.get(unknown, 0) * times for unknown, times in left) == right * scale
            for left, right in equations
        )

    near = {x: Fraction(x).limit_denominator(10_000) for x in set(guess.values())}
    if fits(rounded := {unknown: near[x] for unknown, x in guess.items()}):
        return rounded
    # The normal equations have the same solutions, and are square.
    places = {unknown: place for place, unknown in enumerate(guess)}
    sums: defaultdict[tuple[int, int], Rational] = defaultdict(int)
    for left, right in equations:
        entries = [(places[unknown], times) for unknown, times in left if unknown in places]
        for row, one in entries:
            for column, other in (*entries, (-1, right)):
                sums[row, column] += one * other
    square, side = fmpq_mat(len(places), len(places)), fmpq_mat(len(places), 1)
    for (row, column), value in sums.items():
        matrix = side if column < 0 else square
        matrix[row, max(column, 0)] = fmpq(value.numerator, value.denominator)
    with suppress(ZeroDivisionError):
        found = (Fraction(int(x.p), int(x.q)) for x in square.solve(side).entries())
        if fits(solution := dict(zip(guess, found, strict=True))):
            return solution
    raise RoundingError("the solution in floats is not a solution in rationals")


def _whole(values: Mapping[_Unknown, Fraction]) -> tuple[int, dict[_Unknown, int]]:
    scale = lcm(*{value.denominator for value in values.values()})
    return scale, {key: v.numerator * (scale // v.denominator) for key, v in values.items()}


def _check_dual(costs: Mapping[SparseForm, Rational], point: Mapping[int, Fraction]) -> None:
    """A feasible point that is tight on each column used shows that no cost is lower."""
    scale, whole = _whole(point)
    for column, cost in costs.items():
        if sum(whole.get(row, 0) * value for row, value in column) > cost * scale:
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
