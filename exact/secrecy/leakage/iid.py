"""The leak of several independent symbols, from the table of one.

Views that leave the same posterior are merged. The first of them stands for all, so the
witness is the one that a full listing gives.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import product
from operator import add
from typing import Any

from exact.errors import LimitError
from exact.information.chunks import Runner
from exact.numbers.log_number import LogNumber
from exact.secrecy.joint_pmf.factored import SMALL_SUPPORT, integer_cost
from exact.secrecy.joint_pmf.outcomes import MAX_OUTCOMES, Words, check_weights
from exact.secrecy.leakage.listed import (
    Leakage,
    PmfByView,
    PosteriorClass,
    Queues,
    Rise,
    Secret,
    as_queues,
    by_lengths,
    have_one_length,
    moves,
    run_together,
    shift_at,
    stream_leakage,
    table_leakage,
)

MAX_DENSITIES = 1 << 30
MAX_DISTINCT_DENSITIES = 1 << 23
MAX_QUEUE_BITS = 20
MAX_IID_SUPPORT = 1 << 17
_QUICK = 1 << 14

_Moves = dict[tuple[Fraction, Fraction], list[Any]]
"""For each prior and posterior of a secret: the first view and secret, and their weight."""


def iid_leakage(table: PmfByView, reading: str, symbols: int, runner: Runner) -> Leakage:
    """The view of the witness is a tuple, with one of the table's views for each symbol."""
    overall: Counter[Secret] = Counter()
    for secrets in table.values():
        overall.update(secrets)
    if reading == "stream" and not have_one_length(overall):
        return _stream(table, as_queues(overall), symbols, runner)
    return _words(table, overall, reading, symbols)


def _too_many(symbols: int) -> LimitError:
    return LimitError(
        f"{symbols} symbols have too many outcomes to weigh, even with alike views merged; "
        "use fewer symbols"
    )


def _stream(table: PmfByView, overall: Queues, symbols: int, runner: Runner) -> Leakage:
    merged: dict[object, tuple[int, PosteriorClass]] = {}
    for view, secrets in table.items():
        own = PosteriorClass.of(as_queues(secrets))
        first, known = merged.get(own.weights, (view, replace(own, times=0)))
        merged[own.weights] = first, replace(own, times=known.times + own.times)
    views, classes = zip(*merged.values(), strict=True)
    prior = PosteriorClass.of(overall)
    listed = sum(len(own.weights) for own in classes) ** symbols
    bits = sum(prior.depths) * symbols
    tallest = max(own.total for own in classes) ** symbols << bits
    bound, cells = tallest * prior.total**symbols, len(classes) ** symbols << bits
    fits = (
        bits <= MAX_QUEUE_BITS
        and cells * integer_cost(max(bound, sum(overall.values()) ** symbols)) ** 2 <= MAX_DENSITIES
        and min(cells, tallest) * integer_cost(tallest) ** 2 <= MAX_DISTINCT_DENSITIES
    )
    if listed > SMALL_SUPPORT and fits:
        from exact.secrecy.leakage.iid_arrays import density_leakage

        figures, best = density_leakage(classes, prior, symbols, bound, runner)
        if best is None:
            return figures
        seen = tuple(views[index] for index in best)
        row = _in_turn([as_queues(table[view]) for view in seen])
        everything = _in_turn([overall] * symbols)
        shift = shift_at(seen, _as_secrets(row), _as_secrets(everything), "stream")
        return replace(figures, shift=shift)
    if listed > MAX_OUTCOMES:
        raise _too_many(symbols)
    check_weights(symbols * sum(overall.values()).bit_length(), listed)
    rows = [{words: weight * own.times for words, weight in own.weights} for own in classes]
    chosen = zip(product(views, repeat=symbols), product(rows, repeat=symbols), strict=True)
    return stream_leakage({seen: _in_turn(own) for seen, own in chosen})


def _in_turn(symbols: Sequence[Queues]) -> Queues:
    """What is taken from the queues by one symbol after another."""

    def followed(earlier: Queues, later: Queues) -> Queues:
        queues: dict[Words, int] = {}
        for (start, first), (end, second) in product(earlier.items(), later.items()):
            words = tuple(map(add, start, end))
            queues[words] = queues.get(words, 0) + first * second
        return queues

    return reduce(followed, symbols)


def _as_secrets(queues: Queues) -> Mapping[Secret, int]:
    return {tuple(zip(words, strict=True)): weight for words, weight in queues.items()}


def _words(table: PmfByView, overall: Mapping[Secret, int], reading: str, symbols: int) -> Leakage:
    """The leak adds up and the guesses multiply. The rest needs only how priors move."""
    single, total = table_leakage(table, reading), sum(overall.values())
    check_weights(symbols * total.bit_length(), 1)
    guesses = single.guess_before**symbols, single.guess_after**symbols
    if single.shift is None:
        return Leakage(LogNumber(0), *guesses, Fraction(0), None)
    one: _Moves = {}
    contexts = by_lengths(overall, reading)
    for view, row in table.items():
        for secret, prior, posterior in moves(row, overall, contexts, reading):
            _note(one, (prior, posterior), ((view,), secret), row[secret])
    found, sizes = one, [1, len(one)]
    for later in reversed(range(symbols - 1)):
        work = len(found) * len(one)
        # Once the work is not quick, go by the rate at which it grows.
        if work > _QUICK and work * sizes[-1] ** later > MAX_OUTCOMES * sizes[-2] ** later:
            raise _too_many(symbols)
        check_weights(symbols * total.bit_length(), work)
        longer: _Moves = {}
        for (prior, posterior), ((views, secret), weight) in found.items():
            for (last_prior, last_posterior), ((view, last), last_weight) in one.items():
                first = views + view, tuple(map(add, secret, last))
                move = prior * last_prior, posterior * last_posterior
                _note(longer, move, first, weight * last_weight)
        found = longer
        sizes.append(len(found))
    rises = {move: kept for move, kept in found.items() if move[1] > move[0]}
    # Each term is the weight of a view times a prior, so few denominators occur.
    terms: Counter[int] = Counter()
    for (prior, posterior), (_, weight) in rises.items():
        term = weight - weight * prior / posterior
        terms[term.denominator] += term.numerator
    excess = sum((Fraction(n, d) for d, n in terms.items()), Fraction(0))
    best = min(rises, key=lambda move: (move[0] - move[1], rises[move][0]))
    views, secret = rises[best][0]
    shift = Rise(views, run_together(secret) if reading == "stream" else secret, *best)
    return Leakage(single.leak * symbols, *guesses, excess / total**symbols, shift)


def _note(known: _Moves, move: tuple[Fraction, Fraction], first: Any, weight: int) -> None:
    found = known.setdefault(move, [first, 0])
    found[:] = min(found[0], first), found[1] + weight
