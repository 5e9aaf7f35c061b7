"""The search for a joint pmf that meets the facts and breaks one goal.

Small families are listed, larger ones are annealed, and independent copies of what was seen are
combined by a beam search. Floats only pick the candidates: `certificate.refutation` decides.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, product
from math import gcd, inf, prod
from time import monotonic

import numpy as np

from exact.information.arrays import Array
from exact.information.joint import Joint
from properties.entropies.certificate import EntropyWitness, refutation
from properties.entropies.forms import ONE, blocks
from properties.entropies.language import Problem
from properties.entropies.proof.reduction import vanishing
from properties.entropies.witness.families import Family, functions_of, likeliest, varied
from properties.entropies.witness.reals import DENIAL, eliminations, real_values
from properties.entropies.witness.sums import added_up

MAX_ROWS = 1 << 16
_TOLERANCE = 1e-12
_MAX_LISTED = 60_000
_BATCH_FLOATS = 1 << 21
_MAX_PARTS = 1_500
# Effort is counted in floats handled.
_BRIEF_EFFORT, _EFFORT_OF_A_BATCH, _EFFORT_OF_A_TERM = 1_600_000, 10_000, 300
_WALKERS, _MOVES_PER_SLOT = 256, 12

WeightedRows = list[tuple[tuple[object, ...], int]]


class _EffortSpentError(Exception):
    """A brief search has done its share of work."""


def _is_listed(family: Family) -> bool:
    return bool(len(family.values) ** sum(family.slots) <= _MAX_LISTED)


def _marks(values: Array) -> Array:
    """One number for each row, to tell rows apart."""
    marks: Array = (values @ np.cos(np.arange(values.shape[1]))).round(9)
    return marks


class CounterexampleSearch:
    """A seeded search, which remembers what it saw so that it can combine distributions."""

    def __init__(self, problem: Problem, deadline: float) -> None:
        self.problem, self.deadline = problem, deadline
        self._random = np.random.default_rng(0)
        subsets = problem.subsets()
        self.groups = blocks(subsets) or [0]
        self._subsets = [[at for at, g in enumerate(self.groups) if g & s] for s in subsets]
        self._stages = eliminations(problem)
        relations = self._stages[-1]
        places = {subset: at for at, subset in enumerate((ONE, *subsets))}
        forms = np.zeros((len(relations), len(places)))
        for row, relation in zip(forms, relations, strict=True):
            row[[places[s] for s in relation.form]] = list(map(float, relation.form.values()))
        scales = np.abs(forms[:, 1:]).max(axis=1, initial=0)
        forms /= np.where(scales > 0, scales, 1)[:, None]
        self._constants, self._forms = forms[:, 0], forms[:, 1:].T
        self._strict = np.array([relation.strict for relation in relations], dtype=bool)
        self._equal = np.array([relation.sign == "==" for relation in relations], dtype=bool)
        self._of_goal = np.array([relation.source == DENIAL for relation in relations], dtype=bool)
        zeros = {zero.fact.text for zero in vanishing(problem)}
        self._vanishing = np.array([relation.text in zeros for relation in relations], dtype=bool)
        self._scalable = not self._constants.any() and self._of_goal.sum() <= 1
        self._effort_left = inf
        self._parts: dict[float, tuple[Array, Family, Array]] = {}

    def among_simplest(self) -> EntropyWitness | None:
        """Every function of up to four equally likely outcomes, as far as they are few."""
        return next(filter(None, map(self._among, self._simplest())), None)

    def _simplest(self) -> Iterator[Family]:
        families = (functions_of((1,) * outcomes, len(self.groups)) for outcomes in (1, 2, 3, 4))
        return filter(_is_listed, families)

    def short_search(self) -> EntropyWitness | None:
        """About a tenth of a second of search. It counts its work, so a busy machine agrees."""
        listed = chain(self._simplest(), likeliest(len(self.groups)))
        searches = map(self._among, listed), map(self.among_products, [_BRIEF_EFFORT // 16])
        for search in searches:
            self._effort_left = _BRIEF_EFFORT
            try:
                if witness := next(filter(None, search), None):
                    return witness
            except _EffortSpentError:
                pass
            finally:
                self._effort_left = inf
        return None

    def one_round(self) -> Iterator[EntropyWitness | None]:
        """One round of a longer search, with the outcome of each short stretch of it."""
        yield from map(self._among, varied(len(self.groups), self._random))
        yield self.among_products()

    def _among(self, family: Family) -> EntropyWitness | None:
        seen = self._listing(family) if _is_listed(family) else self._walk(family)
        return next(filter(None, (self._best(family, *batch) for batch in seen)), None)

    def _listing(self, family: Family) -> Iterator[tuple[Array, Array]]:
        options, slots = len(family.values), sum(family.slots)
        every = np.arange(options**slots)[:, None] // options ** np.arange(slots) % options
        width = sum(self._forms.shape) + slots * family.masks.shape[1]
        for choices in np.array_split(every, 1 + len(every) * width // _BATCH_FLOATS):
            yield choices, self._values(family, choices)

    def _spend(self, floats: int) -> None:
        self._effort_left -= floats + _EFFORT_OF_A_BATCH
        if self._effort_left < 0:
            raise _EffortSpentError
        if monotonic() > self.deadline:
            raise TimeoutError

    def _values(self, family: Family, choices: Array) -> Array:
        self._spend(len(choices) * (sum(self._forms.shape) + choices.shape[1]))
        values: Array = family.entropies(choices, self._subsets) @ self._forms
        return values

    def _shortfalls(self, values: Array, margin: float) -> Array:
        slack = values + self._constants
        short: Array = np.maximum(margin * self._strict - slack, slack * self._equal)
        return short

    def _walk(self, family: Family) -> Iterator[tuple[Array, Array]]:
        """Simulated annealing. Each walker weighs the goal against the facts in its own way."""
        options, slots = len(family.values), sum(family.slots)
        random, walkers = self._random, np.arange(_WALKERS)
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
            reached = greed * (short @ self._of_goal) + short @ ~self._of_goal
            taken = reached < energy + heat * random.exponential(size=_WALKERS)
            choices[taken], energy[taken] = moved[taken], reached[taken]

    def _hits(self, values: Array, costs: Array) -> Array:
        """The few cheapest rows that seem to be counterexamples."""
        hits = np.flatnonzero((self._shortfalls(values, 2 * _TOLERANCE) < _TOLERANCE).all(axis=1))
        return hits[np.argsort(costs[hits], kind="stable")][: 60 if self.problem.sums else 3]

    def _best(self, family: Family, choices: Array, values: Array) -> EntropyWitness | None:
        for at in self._hits(values, choices.sum(axis=1)):
            if witness := self._confirmed([family.table(choices[at])]):
                return witness
        self._remember(family, choices, values)
        return None

    def _remember(self, family: Family, choices: Array, values: Array) -> None:
        """Keep new distributions that could be part of a counterexample."""
        # What vanishes in the whole vanishes in each part. In any other equation, only functions
        # of fair bits are likely to cancel.
        zero = np.abs(values) < _TOLERANCE
        fair_bits = set(family.weights) == {1} and len(family.weights).bit_count() == 1
        usable = (zero | ~self._vanishing) & (zero | fair_bits | ~self._equal)
        rows = np.flatnonzero(usable.all(axis=1))
        marks = _marks(values[rows])
        room = (_MAX_PARTS - len(self._parts)) // 4
        fresh = np.unique(marks, return_index=True)[1]
        for at in [at for at in fresh if marks[at] not in self._parts][:room]:
            choice = choices[rows[at]].copy()
            if not self.problem.sums or self._joint([family.table(choice)]):
                self._parts[marks[at]] = values[rows[at]].copy(), family, choice

    def among_products(self, floats: int = _BATCH_FLOATS // 4) -> EntropyWitness | None:
        """Independent copies of distributions seen so far, whose entropies add: a beam search."""
        parts = [part for part in self._parts.values() if len(part[1].weights) > 1]
        if not parts or ((self._vanishing | self._of_goal).all() and self._scalable):
            return None
        steps = np.array([values for values, _, _ in parts])
        factors = np.array([len(family.weights) for _, family, _ in parts])
        most = min(MAX_ROWS, 4 * _BATCH_FLOATS // (1 + len(self._subsets)))
        width = min(max(floats // steps.size, 1), _WALKERS)
        sums, sizes, paths = 0 * steps[:1], np.ones(1, dtype=int), np.empty((1, 0), dtype=int)
        while len(sums):
            self._spend(len(sums) * steps.size)
            old, new = np.nonzero(np.outer(sizes, factors) <= most)
            sums, sizes = sums[old] + steps[new], sizes[old] * factors[new]
            paths = np.column_stack([paths[old], new])
            for at in self._hits(sums, sizes):
                if witness := self._confirmed([parts[p][1].table(parts[p][2]) for p in paths[at]]):
                    return witness
            order = np.lexsort((sizes, self._shortfalls(sums, 0.5).sum(axis=1).round(9)))
            kept = order[np.sort(np.unique(_marks(sums[order]), return_index=True)[1])[:width]]
            sums, sizes, paths = sums[kept], sizes[kept], paths[kept]
        return None

    def _confirmed(self, tables: Sequence[WeightedRows]) -> EntropyWitness | None:
        if (joint := self._joint(tables)) is None:
            return None
        self._spend(_EFFORT_OF_A_TERM * sum(len(fact.form) for fact in self.problem.facts))
        return refutation(self.problem, joint, real_values(self._stages, joint))

    def _joint(self, tables: Sequence[WeightedRows]) -> Joint | None:
        """The product of the tables, with values from 0 on, or with values that meet the sums."""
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
        outcomes = sorted(weights)
        if self.problem.sums:
            self._spend(_EFFORT_OF_A_BATCH)
        if (renumbered := added_up(outcomes, self.problem.sums)) is None:
            return None
        pairs = zip(renumbered, outcomes, strict=True)
        return Joint(names, {new: weights[old] // common for new, old in pairs})
