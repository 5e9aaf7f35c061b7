"""I(X;Y|Z) = H(X,Z) + H(Y,Z) − H(X,Y,Z) − H(Z) for variables, without listing their joint pmf.

`methods.measures` chooses a method for each entropy. This is the pmf behind `Joint.of`, and its
support is listed only if it is read.
"""

from __future__ import annotations

from collections.abc import ItemsView, Iterator, Mapping, Sequence, ValuesView
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from exact.errors import LimitError, UndecidedError, quoted
from exact.information.arrays import dtype_for
from exact.information.chunks import Runner
from exact.information.inputs import Outcome
from exact.information.variables.encoding import Encoded
from exact.information.variables.methods import measures
from exact.information.variables.methods.enumeration import ArrayPmf, Enumeration
from exact.information.variables.methods.measures import Entropy, TriplePmf, essentials, pmf_of
from exact.information.variables.methods.nodes import (
    Node,
    Source,
    evaluate,
    outcomes_of,
    sources_of,
    walk,
)
from exact.information.variables.variable import Variable, encoded
from exact.numbers.log_number import LogNumber

MAX_LISTED = 1 << 22
LOOPED_OUTCOMES = 1 << 18
_MAX_REMEMBERED = 1 << 10

Positions = tuple[int, ...]
_DependenceFields = tuple[Outcome, Outcome, Outcome, Fraction, Fraction]


class LazyPmf(Mapping[Outcome, int]):
    """Its measures are those of `Joint`, with variables given by their positions.

    A small pmf is listed as nested loops over its sources would list it, and a large one in the
    order of its nodes' values.
    """

    def __init__(self, variables: Mapping[str, Variable], runner: Runner) -> None:
        self.variables, self._runner = dict(variables), runner
        self._all = tuple(range(len(variables)))
        self._by_column = list(variables.items())
        self._entropies: dict[frozenset[int], Entropy] = {}
        self._kept: measures.Kept = {}

    def __getitem__(self, outcome: Outcome) -> int:
        return self._listed[outcome]

    def __iter__(self) -> Iterator[Outcome]:
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)

    def items(self) -> ItemsView[Outcome, int]:
        return self._listed.items()

    def values(self) -> ValuesView[int]:
        return self._listed.values()

    def __reduce__(self) -> tuple[Any, ...]:
        """Functions are stored as their tables, so a lambda is no obstacle."""
        codes = {name: self._encoded(column) for column, name in enumerate(self.variables)}
        # Pickling recurses, and stays shallow if it meets operands first.
        return _restored, (walk(self._nodes(self._all)), codes)

    def marginal(self, columns: Positions) -> Mapping[Outcome, int]:
        return self._decoded(columns, self._pmf(columns))

    def entropy(self, columns: Positions) -> LogNumber:
        return self._entropy(columns).bits

    def mutual_information(self, x: Positions, y: Positions, z: Positions) -> LogNumber:
        xyz, xz, yz, context = map(self.entropy, (x + y + z, x + z, y + z, z))
        leak = xz + yz - xyz - context
        try:
            independent = not leak
        except UndecidedError:
            independent = self._triple_pmf(x, y, z).rise() is None
        return LogNumber(0) if independent else leak

    def vulnerability(self, x: Positions, z: Positions) -> Fraction:
        try:
            return self._triple_pmf(x, (), z).vulnerability()
        except LimitError:
            both, context = self._entropy(x + z), self._entropy(z)
            if both.size and context.size:
                return Fraction(context.size, both.size)
            raise

    def total_variation(self, x: Positions, y: Positions, z: Positions) -> Fraction:
        if not self.mutual_information(x, y, z):
            return Fraction(0)
        if chances := self._if_uniform(x, y, z):
            return 1 - chances[0] / chances[1]
        nodes = essentials(*map(self._nodes, (x, y, z)))
        with self._naming(x + y + z):
            # The distance is symmetric, so X too can shed its independent uniform part.
            triple = TriplePmf.of(*essentials(nodes[1], nodes[0], nodes[2]), self._runner)
            return triple.total_variation()

    def dependence(self, x: Positions, y: Positions, z: Positions) -> _DependenceFields | None:
        if not self.mutual_information(x, y, z):
            return None
        # Ties go to the first row, so a law that can be listed is read in its listed order.
        if self._full_pmf is not None:
            return self._witness(self._full_pmf, self._all, x, y, z)
        if chances := self._if_uniform(x, y, z):
            return (*self._at({}, x, y, z), *chances)
        groups = essentials(*map(self._nodes, (x, y, z)))
        nodes = [node for group in groups for node in group]
        with self._naming(x + y + z):
            if sources_of(nodes) == sources_of(self._nodes(x + y + z)):
                pmf = pmf_of(self._nodes(x + y + z), self._runner)
                return self._witness(pmf, x + y + z, x, y, z)
            triple = TriplePmf.of(*groups, self._runner)
            rise = triple.rise()
            assert rise is not None
            values = [int(triple.pmf.column(place)[rise.row]) for place in range(len(nodes))]
            outcome = measures.outcome_with(nodes, values, self._runner)
        return (*self._at(outcome, x, y, z), rise.prior, rise.posterior)

    def _if_uniform(
        self, x: Positions, y: Positions, z: Positions
    ) -> tuple[Fraction, Fraction] | None:
        """The prior and the posterior, if all four marginals are uniform on their supports."""
        xyz, xz, yz, context = (self._entropy(c).size for c in (x + y + z, x + z, y + z, z))
        return (Fraction(context, xz), Fraction(yz, xyz)) if all((xyz, xz, yz, context)) else None

    def _triple_pmf(self, x: Positions, y: Positions, z: Positions) -> TriplePmf:
        groups = essentials(*map(self._nodes, (x, y, z)))
        with self._naming(x + y + z):
            return TriplePmf.of(*groups, self._runner)

    def _witness(self, pmf: ArrayPmf, columns: Positions, *xyz: Positions) -> _DependenceFields:
        places = self._places(columns)
        rise = TriplePmf(pmf, *([p for c in group for p in places[c]] for group in xyz)).rise()
        assert rise is not None
        row = ArrayPmf(pmf.key, pmf.keys[[rise.row]], pmf.weights[[rise.row]])
        values = dict(zip(columns, next(iter(self._decoded(columns, row))), strict=True))
        value, observed, known = (tuple(values[column] for column in group) for group in xyz)
        return value, observed, known, rise.prior, rise.posterior

    def _at(
        self, outcome: Mapping[Source, int], *xyz: Positions
    ) -> tuple[Outcome, Outcome, Outcome]:
        """The values at one outcome. A source that it leaves out takes its first value."""
        nodes = self._nodes(sum(xyz, ()))
        indices = {
            source: np.full((1, 1), outcome.get(source, 0), dtype_for(source.high))
            for source in sources_of(nodes)
        }
        arrays = evaluate(walk(nodes), indices)
        value, observed, known = (
            tuple(c.decode([arrays[n][0] for n in c.nodes])[0] for c in map(self._encoded, group))
            for group in xyz
        )
        return value, observed, known

    def _entropy(self, columns: Positions) -> Entropy:
        key = frozenset(columns)
        if (found := self._entropies.get(key)) is None:
            if len(self._entropies) > _MAX_REMEMBERED:
                self._entropies.clear()
            nodes = self._nodes(tuple(sorted(key)))
            with self._naming(columns):
                found = self._entropies[key] = measures.entropy(nodes, self._runner, self._kept)
        return found

    @cached_property
    def _listed(self) -> dict[Outcome, int]:
        return self._decoded(self._all, self._full_pmf or self._pmf(self._all))

    @cached_property
    def _full_pmf(self) -> ArrayPmf | None:
        """The pmf of all the variables, if it is small enough to list."""
        with suppress(LimitError):
            return self._pmf(self._all)
        return None

    def _pmf(self, columns: Positions) -> ArrayPmf:
        nodes = self._nodes(columns)
        with self._naming(columns):
            if outcomes_of(nodes) <= LOOPED_OUTCOMES:
                return Enumeration(nodes, sources_first=False).pmf_in_loop_order()
            return pmf_of(nodes, self._runner, MAX_LISTED)

    def _decoded(self, columns: Positions, pmf: ArrayPmf) -> dict[Outcome, int]:
        places = self._places(columns)
        values = [self._encoded(c).decode(list(map(pmf.column, places[c]))) for c in columns]
        outcomes = zip(*values, strict=True) if columns else [()]
        return dict(zip(outcomes, pmf.weights.tolist(), strict=True))

    def _places(self, columns: Positions) -> dict[int, range]:
        places, start = {}, 0
        for column in columns:
            places[column] = range(start, start := start + len(self._encoded(column).nodes))
        return places

    def _nodes(self, columns: Positions) -> list[Node]:
        return [node for column in columns for node in self._encoded(column).nodes]

    def _encoded(self, column: int) -> Encoded:
        variable = self._by_column[column][1]
        if variable.encoded is not None:
            return variable.encoded
        with self._naming((column,)):
            return encoded(variable, self._runner)

    @contextmanager
    def _naming(self, columns: Sequence[int]) -> Iterator[None]:
        """Blame a refusal on the variable that rests on the most outcomes."""

        def outcomes(column: int) -> int:
            code = self._by_column[column][1].encoded
            return outcomes_of(code.nodes) if code else 0

        try:
            yield
        except LimitError as error:
            name = quoted(self._by_column[max(columns, key=outcomes)][0])
            raise LimitError(f"the variable {name} makes this too large: {error}") from None


def _restored(_: list[Node], codes: Mapping[str, Encoded]) -> LazyPmf:
    variables = {name: Variable() for name in codes}
    for name, variable in variables.items():
        variable.encoded = codes[name]
    return LazyPmf(variables, Runner())
