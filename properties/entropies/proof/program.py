"""Writing one column as a non-negative rational combination of others.

HiGHS only suggests which columns to use. Their multipliers are then solved for exactly.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from exact.errors import UndecidedError
from properties.entropies.forms import Rational, combined
from properties.entropies.proof.symmetry import Renaming, SparseForm, orbit, renamed

Combination = dict[SparseForm, Fraction]
_OUT_OF_TIME, _INFEASIBLE, _STUCK = 1, 2, 4
# Floats cannot be trusted to tell apart coefficients with more digits than this.
_MAX_FLOAT_SIZE = 10**6
_MAX_ROWS_FOR_SIMPLEX = 300


class RoundingError(UndecidedError):
    """Floats were too coarse for a linear program."""


def combination(
    costs: Mapping[SparseForm, int], target: SparseForm, seconds: float, exact: bool = False
) -> Combination | None:
    """A cheap combination of the columns that equals the target, or None if there is none."""
    if not target:
        return {}
    columns = list(costs)
    if exact:
        return _by_z3(columns, target)
    from scipy.optimize import linprog

    values = {value for column in (*columns, target) for _, value in column}
    if any(max(abs(v.numerator), v.denominator) > _MAX_FLOAT_SIZE for v in values):
        raise RoundingError("the coefficients have too many digits for floats")
    matrix = _sparse([*columns, target])
    wanted = matrix[:, [-1]].toarray().ravel()
    solve = partial(
        linprog,
        b_eq=wanted,
        method="highs-ds" if len(wanted) <= _MAX_ROWS_FOR_SIMPLEX else "highs-ipm",
        options={"time_limit": max(seconds, 0)},
    )
    solved = solve(list(costs.values()), A_eq=matrix[:, :-1])
    if solved.status == _STUCK:
        # The interior point method may fail where there is no solution. Offer the target itself.
        solved = solve([0] * len(columns) + [1], A_eq=matrix)
        if solved.x is not None and solved.x[-1] > 0.5:
            return None
    if solved.status == _INFEASIBLE:
        return None
    if solved.status == _OUT_OF_TIME:
        raise TimeoutError
    if solved.x is None:
        raise RoundingError(solved.message)
    used = {column: x for column, x in zip(columns, solved.x, strict=False) if x > 1e-11}
    rounded = {column: Fraction(x).limit_denominator(10_000) for column, x in used.items()}
    if amounts := _fitting(rounded, target) or _fitting(_solved(list(used), target), target):
        return amounts
    raise RoundingError("the solution in floats is not a solution in rationals")


def _sparse(columns: Sequence[SparseForm]) -> Any:
    from scipy.sparse import csc_array

    rows, places = np.unique([row for column in columns for row, _ in column], return_inverse=True)
    values = [float(value) for column in columns for _, value in column]
    starts = np.cumsum([0, *map(len, columns)])
    return csc_array((values, places, starts), shape=(len(rows), len(columns)))


def _fitting(amounts: Combination, target: SparseForm) -> Combination:
    """The positive amounts, if they give the target, and otherwise nothing."""
    positive = {column: amount for column, amount in amounts.items() if amount > 0}
    total = combined((amount, dict(column)) for column, amount in positive.items())
    return positive if total == dict(target) else {}


def _solved(columns: Sequence[SparseForm], target: SparseForm) -> Combination:
    """The columns of a vertex are independent, so elimination gives their one set of amounts."""
    rows = sorted({row for column in (*columns, target) for row, _ in column})
    places = {row: place for place, row in enumerate(rows)}
    matrix = fmpq_mat(max(len(rows), len(columns)), len(columns) + 1)
    for at, column in enumerate((*columns, target)):
        for row, value in column:
            matrix[places[row], at] = fmpq(value.numerator, value.denominator)
    reduced, _ = matrix.rref()
    amounts = (reduced[at, len(columns)] for at in range(len(columns)))
    return {c: Fraction(int(a.p), int(a.q)) for c, a in zip(columns, amounts, strict=True)}


def _by_z3(columns: Sequence[SparseForm], target: SparseForm) -> Combination | None:
    """The simplex method in rationals: slow, but never misled by rounding."""
    import z3

    amounts = [z3.Real(f"y{at}") for at in range(len(columns))]
    rows = {row: [z3.RealVal(str(-value))] for row, value in target}
    for column, amount in zip(columns, amounts, strict=True):
        for row, value in column:
            rows.setdefault(row, []).append(z3.RealVal(str(value)) * amount)
    solver = z3.SolverFor("QF_LRA")
    solver.add(*(amount >= 0 for amount in amounts), *(z3.Sum(row) == 0 for row in rows.values()))
    if solver.check() == z3.unsat:
        return None
    model = solver.model()
    values = (model.eval(amount, model_completion=True).as_fraction() for amount in amounts)
    return {column: value for column, value in zip(columns, values, strict=True) if value}


def symmetric_combination(
    costs: Mapping[SparseForm, int],
    target: SparseForm,
    renamings: Sequence[Renaming],
    seconds: float,
    exact: bool = False,
) -> Combination | None:
    """The same, with one row for each orbit of sets. The renamings must keep the columns.

    A solution spread evenly over each column's orbit is a solution of the full program.
    """
    if not renamings:
        return combination(costs, target, seconds, exact)
    leaders: dict[int, int] = {}
    for subset in range(len(renamings[0])):
        if subset not in leaders:
            leaders |= dict.fromkeys(orbit(subset, renamings, lambda s, to: to[s]), subset)

    def folded(column: SparseForm) -> SparseForm:
        sums: dict[int, Rational] = {}
        for row, value in column:
            leader = leaders.get(row, row)
            sums[leader] = sums.get(leader, 0) + value
        return tuple(sorted(entry for entry in sums.items() if entry[1]))

    originals = {folded(column): column for column in costs}
    few = {column: costs[original] for column, original in originals.items()}
    if (amounts := combination(few, folded(target), seconds, exact)) is None:
        return None
    spread: Combination = {}
    for column, amount in amounts.items():
        images = orbit(originals[column], renamings, renamed)
        spread |= dict.fromkeys(images, amount / len(images))
    return spread
