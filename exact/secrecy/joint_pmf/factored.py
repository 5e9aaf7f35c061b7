"""The leak of a table given by its two sides: listed if it is small, and on arrays if not."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from exact.errors import LimitError, quoted
from exact.information.chunks import Runner
from exact.information.convolution import Packing
from exact.secrecy.joint_pmf.outcomes import MAX_OUTCOMES
from exact.secrecy.leakage.conditionals import (
    Conditional,
    Summand,
    contexts,
    count_bound,
    is_dense,
    marginal,
)
from exact.secrecy.leakage.listed import (
    Leakage,
    PmfByView,
    Rise,
    Secret,
    have_one_length,
    run_together,
    shift_at,
    table_leakage,
)

SMALL_SUPPORT = 1 << 14
MAX_SECRETS = 1 << 18
MAX_EXTRA_WEIGHTS = 1 << 22
MAX_VIEWS = 1 << 24
MAX_LOGS = 1 << 25
MAX_STEPS = 1 << 32
_STEPS_PER_PRODUCT = 16


@dataclass(frozen=True)
class FactoredPmf:
    """`merged` leads from each sum to its view. `whose` names the secret in a refusal."""

    own: Summand
    other: Summand
    packing: Packing
    merged: Mapping[int, int] | None
    whose: str

    @cached_property
    def cells(self) -> int:
        """A bound on the pairs of a view and a secret that can occur."""
        first, second = (Counter(map(len, side.values())) for side in (self.own, self.other))
        return sum(
            min(m * n, self.packing.size) * a * b
            for (m, a), (n, b) in product(first.items(), second.items())
        )

    def table(self, most: int = MAX_OUTCOMES) -> PmfByView:
        self._check(self.cells, most, "listed outcomes")
        table: dict[int, dict[Secret, int]] = {}
        for (start, own), (end, other) in product(self.own.items(), self.other.items()):
            secret = start + end
            for index, weight in self.packing.convolve(own, other).items():
                row = table.setdefault(index if self.merged is None else self.merged[index], {})
                row[secret] = row.get(secret, 0) + weight
        return {view: table[view] for view in sorted(table)}

    def leakage(
        self, reading: str, runner: Runner, row_at: Callable[[int], Mapping[Secret, int]]
    ) -> Leakage:
        """`row_at` gives the weight of each secret at one view."""
        if self.cells <= SMALL_SUPPORT:
            return table_leakage(self.table(), reading)
        alike = all(map(have_one_length, self._sides))
        read = "word" if alike else reading
        try:
            sides = self._columns(read)
        except LimitError:
            if self.cells > MAX_OUTCOMES:
                raise
            found = table_leakage(self.table(), read)
            return replace(found, shift=_as_read(found.shift, reading))
        from exact.secrecy.leakage.vectorised import array_leakage

        figures, view = array_leakage(sides, self.packing, self.merged, runner)
        if view is None:
            return figures
        first, second = ([(s, sum(x.values())) for s, x in side.items()] for side in self._sides)
        shift = shift_at(
            view, row_at(view), {s + t: m * n for s, m in first for t, n in second}, read
        )
        return replace(figures, shift=_as_read(shift, reading))

    @property
    def _sides(self) -> tuple[Summand, Summand]:
        return self.own, self.other

    def _columns(self, reading: str) -> tuple[list[list[Conditional]], list[list[Conditional]]]:
        """The columns of each side, if arrays can weigh them within the limits."""
        self._check(len(self.own) * len(self.other), MAX_SECRETS, "values of the secret")
        own, other = (
            contexts(side, reading, MAX_EXTRA_WEIGHTS + 2 * sum(map(len, side.values())))
            for side in self._sides
        )
        if own is None or other is None:
            raise LimitError(
                f"the words of {self.whose} start one another in too many ways for the stream "
                "reading; use the word reading, or fewer rows"
            )
        firsts, seconds = ([column for group in side for column in group] for side in (own, other))
        self._check(len(firsts) * len(seconds), MAX_SECRETS, "values of the secret")

        first, second = marginal(firsts), marginal(seconds)
        rise = count_bound(first, second) * first.weight * (second.weight if seconds[1:] else 1)
        cost = max(integer_cost(self.packing.size), integer_cost(rise))
        views = min(len(first.line) * len(second.line), self.packing.size)
        self._check(len(self.merged or ()) or views, MAX_VIEWS // cost, "distinct sums")
        steps = logs = 0
        for first, second in product(firsts, seconds):
            pairs, dense = len(first.line) * len(second.line), is_dense(first, second)
            cells = first.span + second.span - 1 if dense else pairs
            shifted = len(first.line) == 1 and self.merged is None
            plain = shifted and dense and not self.packing.periodic
            steps += cells * (1 if plain else _STEPS_PER_PRODUCT)
            if not shifted:
                largest = count_bound(first, second)
                logs += min(cells, largest) * (2 * integer_cost(largest * _STEPS_PER_PRODUCT) - 1)
        self._check(steps * cost, MAX_STEPS, "steps")
        self._check(logs, MAX_LOGS, "distinct weights")
        return own, other

    def _check(self, count: int, most: int, what: str) -> None:
        if count > most:
            raise LimitError(
                f"this audit can take {most:,} {what}, and {self.whose} needs up to "
                f"{f'{count:,}' if count < 1 << 64 else quoted(count)}; use fewer rows or words, "
                "smaller weights, or points on a coarser lattice"
            )


def _as_read(shift: Rise | None, reading: str) -> Rise | None:
    if shift and reading == "stream":
        return replace(shift, secret=run_together(shift.secret))
    return shift


def integer_cost(bound: int) -> int:
    """The cost of an integer of this size, against one that fits in int64."""
    return 1 if bound < 1 << 63 else 4 + bound.bit_length() // 128
