"""How much Ray's view says about the secret, under each reading, from a listed table."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import gcd, prod
from typing import Any

from exact.errors import LimitError
from exact.information.joint import Joint, Outcome
from exact.numbers.log_number import LogNumber
from exact.secrecy.joint_pmf.outcomes import Words
from exact.secrecy.leakage.prefixes import PrefixCells

MAX_PREFIX_CELLS = 1 << 23

Secret = tuple[Words, ...]
"""The words of each audited user."""
PmfByView = Mapping[Any, Mapping[Secret, int]]
"""For each view, in order, the weight of each secret."""
Queues = Mapping[Words, int]
"""Weights of the bits taken from each audited user's queue."""


@dataclass(frozen=True)
class Rise:
    """A view that makes one value of the secret more likely than it was."""

    view: Any
    secret: Secret
    prior: Fraction
    posterior: Fraction


@dataclass(frozen=True)
class Leakage:
    """`shift` is the first of the largest, and None exactly when nothing leaks."""

    leak: LogNumber
    guess_before: Fraction
    guess_after: Fraction
    total_variation: Fraction
    shift: Rise | None


@dataclass(frozen=True)
class PosteriorClass:
    """Weights of what was taken from the queues, in lowest terms. It is seen `times` times."""

    weights: tuple[tuple[Words, int], ...]
    times: int

    @classmethod
    def of(cls, queues: Queues) -> "PosteriorClass":
        shared = gcd(*queues.values())
        return cls(tuple((words, queues[words] // shared) for words in sorted(queues)), shared)

    @property
    def total(self) -> int:
        return sum(weight for _, weight in self.weights)

    @property
    def depths(self) -> tuple[int, ...]:
        return depths_of(dict(self.weights))


def table_leakage(table: PmfByView, reading: str) -> Leakage:
    if reading == "stream":
        return stream_leakage({view: as_queues(secrets) for view, secrets in table.items()})
    joint = _word_law(table, reading)
    found: Any = joint.dependence("S", "Y", "K")
    return Leakage(
        joint.mutual_information("S", "Y", "K"),
        joint.vulnerability("S", "K"),
        joint.vulnerability("S", ("Y", "K")),
        joint.total_variation("S", "Y", "K"),
        found and Rise(found.observed[0], found.value[0], found.prior, found.posterior),
    )


def shift_at(
    view: Any, row: Mapping[Secret, int], overall: Mapping[Secret, int], reading: str
) -> Rise | None:
    """The shift of a view that is known to have the largest, from its row of the table."""
    if reading == "stream":
        # All other views, taken as one, raise no secret more than this one does.
        rest = {s: weight - row.get(s, 0) for s, weight in overall.items() if weight != row.get(s)}
        return table_leakage({view: row, None: rest}, reading).shift
    moved = moves(row, overall, by_lengths(overall, reading), reading)
    secret, prior, posterior = min(moved, key=lambda move: (move[1] - move[2], move[0]))
    return Rise(view, secret, prior, posterior)


def moves(
    row: Mapping[Secret, int],
    overall: Mapping[Secret, int],
    contexts: Mapping[tuple[int, ...], int],
    reading: str,
) -> Iterator[tuple[Secret, Fraction, Fraction]]:
    """Each word that a view allows, with its prior and its posterior."""
    seen = by_lengths(row, reading)
    for secret, weight in row.items():
        known = lengths(secret, reading)
        yield secret, Fraction(overall[secret], contexts[known]), Fraction(weight, seen[known])


def by_lengths(weights: Mapping[Secret, int], reading: str) -> Mapping[tuple[int, ...], int]:
    if reading != "given-length":
        return {(): sum(weights.values())}
    totals: Counter[tuple[int, ...]] = Counter()
    for secret, weight in weights.items():
        totals[lengths(secret, reading)] += weight
    return totals


def have_one_length(secrets: Collection[Secret]) -> bool:
    """If so, the words are all of the queue that matters, and every reading is the same."""
    users = (zip(*own, strict=True) for own in zip(*secrets, strict=True))
    return all(len(set(map(len, words))) == 1 for symbols in users for words in symbols)


def run_together(secret: Secret) -> Secret:
    """Each user's words as the start of a queue."""
    return tuple(("".join(words),) for words in secret)


def _word_law(table: PmfByView, reading: str) -> Joint:
    """The law of the view Y, the words S, and what Ray knows of their lengths, K."""
    known = {secret: lengths(secret, reading) for secrets in table.values() for secret in secrets}
    weights: dict[Outcome, int] = {
        (view, secret, known[secret]): secrets[secret]
        for view, secrets in table.items()
        for secret in sorted(secrets)
    }
    return Joint(("Y", "S", "K"), weights)


def lengths(secret: Secret, reading: str) -> tuple[int, ...]:
    """What Ray knows of the words beforehand."""
    return tuple(len(w) for words in secret for w in words) if reading == "given-length" else ()


def as_queues(secrets: Mapping[Secret, int]) -> Queues:
    queues: dict[Words, int] = {}
    for secret, weight in secrets.items():
        taken = tuple(map("".join, secret))
        queues[taken] = queues.get(taken, 0) + weight
    return queues


def draws_evenly(words: Mapping[str, int]) -> bool:
    """Whether these words, each followed by fair bits, make a fair queue."""
    queues: Queues = {(word,): weight for word, weight in words.items()}
    return (
        len({density for _, _, density in QueuePartition(queues, depths_of(queues)).cells(queues)})
        == 1
    )


def stream_leakage(tables: Mapping[Any, Queues]) -> Leakage:
    """I(Y; queue), where a queue is the words that were sent, followed by fair bits.

    Given y, the queue has a density against the fair law that is constant on a few
    cells. With f for that density in units of weight, the leak is the mean over the
    cells of Σ_y f·log f, less the same for the prior and for y alone.
    """
    overall: Counter[Words] = Counter()
    for table in tables.values():
        overall.update(table)
    total, depths = sum(overall.values()), depths_of(overall)
    prefixes = 1 << sum(depths)

    whole = QueuePartition(overall, depths)
    _check_cells(whole.size)
    prior = list(whole.cells(overall))
    fair = all(density == total for _, _, density in prior)
    # Against a fair prior each y needs only the cells of its own words.
    grids = {
        view: QueuePartition(table, depths) if fair else whole for view, table in tables.items()
    }
    _check_cells(sum(grid.size for grid in grids.values()))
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
        shift = Rise(view, grids[view].member(cell), Fraction(before, scale), after)
        leak = LogNumber.from_logs((item for item in logs.items() if item[0]), scale)
    guess_before = Fraction(max(prior_at.values()), scale)
    return Leakage(
        leak, guess_before, Fraction(guessed, scale), Fraction(excess, total * scale), shift
    )


def depths_of(queues: Queues) -> tuple[int, ...]:
    return tuple(max(map(len, words)) for words in zip(*queues, strict=True))


def _check_cells(count: int) -> None:
    if count > MAX_PREFIX_CELLS:
        raise LimitError(
            f"the stream reading can weigh {MAX_PREFIX_CELLS:,} cases, and this one needs "
            f"{count:,}; audit one user at a time, or use fewer symbols"
        )


class QueuePartition:
    """The cells of several queues at once, numbered with the last queue varying fastest."""

    def __init__(self, queues: Queues, depths: tuple[int, ...]) -> None:
        self._axes = list(map(PrefixCells, zip(*queues, strict=True), depths))
        self.size = prod(len(axis.words) for axis in self._axes)

    def cells(self, queues: Queues) -> Iterator[tuple[int, int, int]]:
        """Each non-empty cell, its size, and Σ weight·2^length over the words that start it."""
        starts = product(*(axis.words for axis in self._axes))
        densities = [queues.get(words, 0) << sum(map(len, words)) for words in starts]
        stride, sizes = self.size, [1]
        for axis in self._axes:
            count = len(axis.words)
            stride //= count
            back = [(index - parent) * stride for index, parent in enumerate(axis.parents)]
            for cell in range(self.size):
                if index := cell // stride % count:
                    densities[cell] += densities[cell - back[index]]
            sizes = [size * own for size in sizes for own in axis.sizes]
        return ((cell, size, densities[cell]) for cell, size in enumerate(sizes) if size)

    def starts(self) -> Iterator[tuple[int, list[Words]]]:
        """Each non-empty cell's size, and all the words that start it."""
        lines = [
            [(size, axis.starts(index)) for index, size in enumerate(axis.sizes) if size]
            for axis in self._axes
        ]
        for cell in product(*lines):
            yield prod(size for size, _ in cell), list(product(*(words for _, words in cell)))

    def member(self, cell: int) -> Secret:
        starts = []
        for axis in reversed(self._axes):
            cell, index = divmod(cell, len(axis.words))
            starts.append((axis.member(index),))
        return tuple(reversed(starts))
