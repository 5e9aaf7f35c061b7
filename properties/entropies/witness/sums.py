"""Integer values for the variables of a pmf, so that facts such as Y = A + B hold on its support.

Each value of each variable is an unknown, and each outcome gives a linear equation for each sum.
A generic point of the null space keeps a variable's values distinct, if any point does.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from math import gcd

from flint import fmpz_mat

from exact.numbers.factoring import whole_multiples
from properties.entropies.language import SumFact

_MAX_ENTRIES = 200_000


def added_up(
    outcomes: Sequence[tuple[int, ...]], sums: Sequence[SumFact]
) -> Sequence[tuple[int, ...]] | None:
    """The outcomes with each variable's values renamed one to one, or None if that cannot be done.

    >>> total = [SumFact("Y = A + B", {0: 1, 1: 1, 2: -1})]
    >>> print(added_up([(a, b, a ^ b) for a in (0, 1) for b in (0, 1)], total))
    None
    """
    summed = {at for _, coefficients in sums for at in coefficients}
    unknowns = sorted({(at, outcome[at]) for outcome in outcomes for at in summed})
    if not unknowns or len(unknowns) * len(outcomes) * len(sums) > _MAX_ENTRIES:
        return None if unknowns else outcomes
    equations = []
    for _, coefficients in sums:
        integers = dict(zip(coefficients, whole_multiples(coefficients.values())[0], strict=True))
        equations += [
            [integers.get(at, 0) if outcome[at] == value else 0 for at, value in unknowns]
            for outcome in outcomes
        ]
    space, dimension = fmpz_mat(equations).nullspace()
    basis = [list(map(int, vector)) for vector in space.transpose().tolist()[:dimension]]
    basis = [[entry // gcd(*vector) for entry in vector] for vector in basis]
    generic = {(at, *(vector[place] for vector in basis)) for place, (at, _) in enumerate(unknowns)}
    if len(generic) < len(unknowns):
        return None
    draws, reach = random.Random(0), 2.0
    while True:
        weights = [draws.randrange(int(reach)) for _ in basis]
        values = {
            unknown: sum(w * vector[place] for w, vector in zip(weights, basis, strict=True))
            for place, unknown in enumerate(unknowns)
        }
        if len({(at, value) for (at, _), value in values.items()}) == len(unknowns):
            return [tuple(values.get(pair, pair[1]) for pair in enumerate(o)) for o in outcomes]
        reach *= 1.05
