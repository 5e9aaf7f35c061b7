"""How much Ray's view says about the secret, under each of the three readings."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exact.errors import LimitError
from exact.information.joint import Joint, Outcome
from exact.numbers.log_number import LogNumber
from exact.secrecy.prefixes import PrefixCells

MAX_CELLS = 1 << 23

Words = tuple[str, ...]
Sent = Mapping[tuple[Hashable, Words, Words], int]
"""Weights of (view, first user's words, second user's words). A lone user's partner has none."""

_Table = Mapping[tuple[str, str], int]


@dataclass(frozen=True)
class Shift:
    """A view that makes one value of the secret more likely than it was."""

    view: Any
    secret: tuple[Words, Words]
    prior: Fraction
    posterior: Fraction


@dataclass(frozen=True)
class Leakage:
    """`shift` is None exactly when the view is independent of the secret."""

    leak: LogNumber
    guess_before: Fraction
    guess_after: Fraction
    total_variation: Fraction
    shift: Shift | None


def word_leakage(sent: Sent, *, lengths_known: bool) -> Leakage:
    """I(Y; word), or I(Y; word | K) if Ray knows the lengths."""
    weights: dict[Outcome, int] = {
        (view, (first, second), (*map(len, first + second),) if lengths_known else ()): weight
        for (view, first, second), weight in sent.items()
    }
    joint = Joint(("Y", "S", "K"), weights)
    found: Any = joint.dependence("S", "Y", "K")
    return Leakage(
        joint.mutual_information("S", "Y", "K"),
        joint.vulnerability("S", "K"),
        joint.vulnerability("S", ("Y", "K")),
        joint.total_variation("S", "Y", "K"),
        found and Shift(found.observed[0], found.value[0], found.prior, found.posterior),
    )


def draws_evenly(words: Mapping[str, int]) -> bool:
    """Whether these words, each followed by fair bits, make a fair queue."""
    table = {(word, ""): weight for word, weight in words.items()}
    return len({density for _, _, density in _Grid(table, _depths(table)).cells(table)}) == 1


def stream_leakage(sent: Sent) -> Leakage:
    """I(Y; queue), where a queue is the words that were sent, followed by fair bits.

    Given y, the queue has a density against the fair law that is constant on a few
    cells. With f for that density in units of weight, the leak is the mean over the
    cells of Σ_y f·log f, less the same for the prior and for y alone.
    """
    tables: defaultdict[Hashable, Counter[tuple[str, str]]] = defaultdict(Counter)
    overall: Counter[tuple[str, str]] = Counter()
    for (view, first, second), weight in sent.items():
        words = "".join(first), "".join(second)
        tables[view][words] += weight
        overall[words] += weight
    total, depths = sum(overall.values()), _depths(overall)
    prefixes = 1 << sum(depths)

    whole = _Grid(overall, depths)
    _check_cells(len(whole))
    prior = list(whole.cells(overall))
    fair = all(density == total for _, _, density in prior)
    # Against a fair prior each y needs only the cells of its own words.
    grids = {view: _Grid(table, depths) if fair else whole for view, table in tables.items()}
    _check_cells(sum(map(len, grids.values())))
    prior_at = {cell: density for cell, _, density in prior}

    logs: Counter[int] = Counter({total: total * prefixes})
    for _, size, density in prior:
        logs[density] -= density * size
    guessed = excess = 0
    best, rise, best_weight = None, 0, 1
    for view, table in tables.items():
        weight, peak = sum(table.values()), 0
        logs[weight] -= weight * prefixes
        for cell, size, density in grids[view].cells(table):
            before = total if fair else prior_at[cell]
            logs[density] += density * size
            peak = max(peak, density)
            surplus = density * total - before * weight
            if surplus > 0:
                excess += surplus * size
                if surplus * best_weight > rise * weight:
                    best, rise, best_weight = (view, cell, before, density), surplus, weight
        guessed += peak

    leak, shift, scale = LogNumber(0), None, total * prefixes
    if best is not None:
        view, cell, before, density = best
        after = Fraction(density, best_weight * prefixes)
        shift = Shift(view, grids[view].member(cell), Fraction(before, scale), after)
        leak = LogNumber.from_logs((item for item in logs.items() if item[0]), scale)
    guess_before = Fraction(max(prior_at.values()), scale)
    return Leakage(
        leak, guess_before, Fraction(guessed, scale), Fraction(excess, total * scale), shift
    )


def _depths(table: _Table) -> tuple[int, int]:
    return max(len(u) for u, _ in table), max(len(v) for _, v in table)


def _check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise LimitError(
            f"the stream reading can weigh {MAX_CELLS:,} cases, and this one needs {count:,}; "
            "audit one user at a time, or use fewer symbols"
        )


class _Grid:
    """The cells of two queues at once."""

    def __init__(self, table: _Table, depths: tuple[int, int]) -> None:
        self._rows = PrefixCells((u for u, _ in table), depths[0])
        self._columns = PrefixCells((v for _, v in table), depths[1])

    def __len__(self) -> int:
        return len(self._rows.words) * len(self._columns.words)

    def cells(self, table: _Table) -> Iterator[tuple[tuple[int, int], int, int]]:
        """Each non-empty cell, its size, and Σ weight·2^length over the words that start it."""
        rows, columns = self._rows, self._columns
        densities: list[list[int]] = []
        for i, u in enumerate(rows.words):
            along: list[int] = []
            for v, parent in zip(columns.words, columns.parents, strict=True):
                own = table.get((u, v), 0) << (len(u) + len(v))
                along.append(own + along[parent] if parent >= 0 else own)
            if i:
                along = [a + b for a, b in zip(along, densities[rows.parents[i]], strict=True)]
            densities.append(along)
            if rows.sizes[i]:
                for j, size in enumerate(columns.sizes):
                    if size:
                        yield (i, j), rows.sizes[i] * size, along[j]

    def member(self, cell: tuple[int, int]) -> tuple[Words, Words]:
        return (self._rows.member(cell[0]),), (self._columns.member(cell[1]),)
