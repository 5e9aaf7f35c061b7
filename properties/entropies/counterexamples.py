"""The search for a distribution that meets the facts and breaks one goal.

Floats only pick the candidates. `certificate.refutation` decides on each of them exactly.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import gcd, log2, prod
from time import monotonic

import numpy as np

from exact.information.joint import Joint
from properties.entropies.certificate import Witness, refutation
from properties.entropies.families import Array, Family
from properties.entropies.forms import ONE, blocks
from properties.entropies.language import Problem

MAX_ROWS = 1 << 16
_TOLERANCE = 1e-12
_MAX_LISTED = 60_000
_MAX_CELLS = 1 << 21
_MAX_PARTS = 1_500
_WALKERS, _MOVES_PER_SLOT = 256, 12

Table = list[tuple[tuple[object, ...], int]]


class Hunt:
    """A seeded search, which remembers what it saw so that it can combine distributions."""

    def __init__(self, problem: Problem, deadline: float) -> None:
        self.problem, self.deadline = problem, deadline
        self.random = np.random.default_rng(0)
        subsets = problem.subsets()
        self.groups = blocks(subsets) or [0]
        self._subsets = [[at for at, g in enumerate(self.groups) if g & s] for s in subsets]
        relations = problem.goals + problem.facts
        forms = np.array([[float(r.form.get(s, 0)) for s in (ONE, *subsets)] for r in relations])
        scales = np.abs(forms[:, 1:]).max(axis=1, initial=0)
        forms /= np.where(scales > 0, scales, 1)[:, None]
        # With the goal turned round, a counterexample is a point that meets every relation.
        forms[0] *= -1
        self._constants, self._forms = forms[:, 0], forms[:, 1:].T
        self._strict = np.array([not relations[0].strict, *(r.strict for r in problem.facts)])
        self._equal = np.array([relation.sign == "==" for relation in relations])
        self._parts: dict[bytes, tuple[Array, Family, Array]] = {}

    def among(self, families: Iterable[Family], *, walk: bool = True) -> Witness | None:
        """List each family that is small enough, and otherwise walk through it at random."""
        for family in families:
            options, slots = len(family.values), sum(family.slots)
            if options**slots <= _MAX_LISTED:
                every = np.arange(options**slots)[:, None] // options ** np.arange(slots) % options
                pieces = 1 + len(every) * sum(self._forms.shape) // _MAX_CELLS
                seen: Iterable[tuple[Array, Array]] = (
                    (choices, self._values(family, choices))
                    for choices in np.array_split(every, pieces)
                )
            else:
                seen = self._walk(family) if walk else ()
            for choices, values in seen:
                if witness := self._best(family, choices, values):
                    return witness
        return None

    def _values(self, family: Family, choices: Array) -> Array:
        if monotonic() > self.deadline:
            raise TimeoutError
        values: Array = family.entropies(choices, self._subsets) @ self._forms
        return values

    def _shortfalls(self, values: Array, margin: float) -> Array:
        slack = values + self._constants
        return np.where(self._equal, np.abs(slack), np.maximum(margin * self._strict - slack, 0))

    def _walk(self, family: Family) -> Iterator[tuple[Array, Array]]:
        """Simulated annealing. Each walker weighs the goal against the facts in its own way."""
        options, slots = len(family.values), sum(family.slots)
        random, walkers = self.random, np.arange(_WALKERS)
        choices = random.integers(0, options, (_WALKERS, slots))
        greed = 2.0 ** random.uniform(-2, 3, _WALKERS)
        energy = np.full(_WALKERS, np.inf)
        for heat in np.geomspace(0.3, 0.02, _MOVES_PER_SLOT * slots):
            moved = choices.copy()
            # A new function, a copy of another variable, or a constant.
            fresh = random.integers(0, options, _WALKERS)
            copied = choices[walkers, random.integers(0, slots, _WALKERS)]
            kind = random.random(_WALKERS)
            new = np.where(kind < 0.8, fresh, np.where(kind < 0.95, copied, 0))
            moved[walkers, random.integers(0, slots, _WALKERS)] = new
            values = self._values(family, moved)
            yield moved, values
            short = self._shortfalls(values, 0.5)
            reached = greed * short[:, 0] + short[:, 1:].sum(axis=1)
            taken = reached < energy + heat * random.exponential(size=_WALKERS)
            choices[taken], energy[taken] = moved[taken], reached[taken]

    def _best(self, family: Family, choices: Array, values: Array) -> Witness | None:
        met = self._shortfalls(values, 2 * _TOLERANCE) < _TOLERANCE
        hits = np.flatnonzero(met.all(axis=1))
        for at in hits[np.argsort(choices[hits].sum(axis=1), kind="stable")][:3]:
            if witness := self._confirmed([family.table(choices[at])]):
                return witness
        if len(self._parts) < _MAX_PARTS:
            # Only whole bits can add up to a rational constant, or cancel in an equation.
            usable = np.abs(values[:, self._equal & (self._constants == 0)]) < _TOLERANCE
            whole = set(family.weights) == {1} and len(family.weights).bit_count() == 1
            rows = np.arange(len(values)) if whole else np.flatnonzero(usable.all(axis=1))
            rounded = values[rows].round(9) + 0.0
            _, firsts = np.unique(rounded @ np.cos(np.arange(met.shape[1])), return_index=True)
            for at in firsts[: _MAX_PARTS // 4]:
                part = values[rows[at]].copy(), family, choices[rows[at]].copy()
                self._parts.setdefault(rounded[at].tobytes(), part)
        return None

    def side_by_side(self) -> Witness | None:
        """Independent copies of distributions seen so far, whose entropies add."""
        from scipy.optimize import LinearConstraint, milp

        parts = list(self._parts.values())
        sizes = np.array([log2(len(family.weights)) for _, family, _ in parts])
        least = 1e-4 * self._strict - self._constants
        values = np.array([values for values, _, _ in parts]).T
        solved = milp(
            sizes,
            integrality=np.ones(len(parts)),
            constraints=[
                LinearConstraint(values, least, np.where(self._equal, least, np.inf)),
                LinearConstraint(sizes, 0, log2(MAX_ROWS)),
            ],
            options={"time_limit": min(max(self.deadline - monotonic(), 0), 1), "node_limit": 200},
        )
        if solved.x is None:
            return None
        copies = zip(parts, solved.x.round().astype(int), strict=True)
        return self._confirmed([f.table(choice) for (_, f, choice), n in copies for _ in range(n)])

    def _confirmed(self, tables: Sequence[Table]) -> Witness | None:
        """The product of the tables, with each variable's values numbered from 0, if it refutes."""
        names = self.problem.names
        labels: list[dict[object, int]] = [{} for _ in self.groups]
        weights: Counter[tuple[int, ...]] = Counter()
        for rows in product(*tables):
            values = [0] * len(names)
            for at, (group, known) in enumerate(zip(self.groups, labels, strict=True)):
                if group:
                    value = tuple(row[at] for row, _ in rows)
                    values[group.bit_length() - 1] = known.setdefault(value, len(known))
            weights[tuple(values)] += prod(weight for _, weight in rows)
        common = gcd(*weights.values())
        joint = Joint(names, {row: weights[row] // common for row in sorted(weights)})
        return refutation(self.problem, joint)
