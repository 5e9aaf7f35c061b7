"""The leak of several independent symbols, from the table of one.

Views that leave the same posterior are merged, a symbol at a time. The first of them
stands for all, so the witness is the one that a full listing gives.
"""

from collections import Counter
from fractions import Fraction
from math import gcd
from operator import add
from typing import Any

from exact.errors import LimitError, quoted
from exact.numbers.log_number import LogNumber
from exact.secrecy.leakage import (
    Leakage,
    Secret,
    Shift,
    Table,
    as_queues,
    lengths,
    stream_leakage,
    table_leakage,
)
from exact.secrecy.outcomes import Words, check_weights

MAX_MERGED = 1 << 22
_QUICK = 1 << 15

_Posterior = tuple[tuple[Words, int], ...]
_Classes = dict[_Posterior, list[Any]]
"""For each posterior in lowest terms: its first view, and the multiple of it that is seen."""
_Moves = dict[tuple[Fraction, Fraction], list[Any]]
"""For each prior and posterior of a secret: the first view and secret, and their weight."""


def repeated_leakage(table: Table, reading: str, symbols: int) -> Leakage:
    """The view of the witness is a tuple, with one of the table's views for each symbol."""
    secrets = {secret for own in table.values() for secret in own}
    total = sum(sum(own.values()) for own in table.values())
    if reading == "stream" and len({lengths(secret, "given-length") for secret in secrets}) > 1:
        return _stream(table, total, symbols)
    # Words of one length are all of the queue that matters, so every reading is the same.
    return _words(table, reading, total, symbols)


def _check_growth(sizes: list[int], total: int, symbols: int) -> None:
    """Before one more symbol. Once the work is not quick, go by the rate at which it grows."""
    work, later = sizes[-1] * sizes[1], symbols - len(sizes)
    if work > _QUICK and sizes[-1] > sizes[-2]:
        work = work * sizes[-1] ** later // sizes[-2] ** later
    if work > MAX_MERGED:
        raise LimitError(
            f"an audit of several symbols can weigh {MAX_MERGED:,} outcomes once alike views are "
            f"merged, and {symbols} symbols need about {quoted(work)}; use fewer symbols"
        )
    check_weights(symbols * total.bit_length(), sizes[-1] * sizes[1])


def _stream(table: Table, total: int, symbols: int) -> Leakage:
    one: _Classes = {}
    for view, secrets in table.items():
        _merge(one, dict(as_queues(secrets)), (view,), 1)
    classes, sizes = one, [1, sum(map(len, one))]
    for _ in range(symbols - 1):
        _check_growth(sizes, total, symbols)
        longer: _Classes = {}
        extended: dict[Words, dict[Words, Words]] = {}
        endings = {words for posterior in one for words, _ in posterior}
        for posterior, (views, times) in classes.items():
            for start, _ in posterior:
                if start not in extended:
                    extended[start] = {end: tuple(map(add, start, end)) for end in endings}
            for last, (view, last_times) in one.items():
                queues: dict[Words, int] = {}
                for start, weight in posterior:
                    follow = extended[start]
                    for end, last_weight in last:
                        queues[follow[end]] = queues.get(follow[end], 0) + weight * last_weight
                _merge(longer, queues, views + view, times * last_times)
        classes = longer
        sizes.append(sum(map(len, classes)))
    return stream_leakage(
        {views: {w: n * times for w, n in own} for own, (views, times) in classes.items()}
    )


def _merge(classes: _Classes, queues: dict[Words, int], views: tuple[Any, ...], times: int) -> None:
    shared = gcd(*queues.values())
    posterior = tuple((words, queues[words] // shared) for words in sorted(queues))
    classes.setdefault(posterior, [views, 0])[1] += times * shared


def _words(table: Table, reading: str, total: int, symbols: int) -> Leakage:
    """The leak adds up and the guesses multiply. The rest needs only how priors move."""
    single = table_leakage(table, reading)
    guesses = single.guess_before**symbols, single.guess_after**symbols
    if single.shift is None:
        return Leakage(LogNumber(0), *guesses, Fraction(0), None)
    moves = one = _moves(table, reading)
    sizes = [1, len(one)]
    for _ in range(symbols - 1):
        _check_growth(sizes, total, symbols)
        longer: _Moves = {}
        for (prior, posterior), ((views, secret), weight) in moves.items():
            for (last_prior, last_posterior), ((view, last), last_weight) in one.items():
                first = views + view, tuple(map(add, secret, last))
                move = prior * last_prior, posterior * last_posterior
                _note(longer, move, first, weight * last_weight)
        moves = longer
        sizes.append(len(moves))
    rises = {move: found for move, found in moves.items() if move[1] > move[0]}
    # Each term is the weight of a view times a prior, so few denominators occur.
    expected: Counter[int] = Counter()
    for (prior, posterior), (_, weight) in rises.items():
        term = weight - weight * prior / posterior
        expected[term.denominator] += term.numerator
    excess = sum((Fraction(n, d) for d, n in expected.items()), Fraction(0))
    best = min(rises, key=lambda move: (move[0] - move[1], rises[move][0]))
    views, secret = rises[best][0]
    if reading == "stream":
        secret = tuple(("".join(words),) for words in secret)
    shift = Shift(views, secret, *best)
    return Leakage(single.leak * symbols, *guesses, excess / total**symbols, shift)


def _moves(table: Table, reading: str) -> _Moves:
    priors: Counter[Secret] = Counter()
    for secrets in table.values():
        priors.update(secrets)
    known = {secret: lengths(secret, reading) for secret in priors}
    contexts: Counter[tuple[int, ...]] = Counter()
    for secret, weight in priors.items():
        contexts[known[secret]] += weight
    moves: _Moves = {}
    for view, secrets in table.items():
        seen: Counter[tuple[int, ...]] = Counter()
        for secret, weight in secrets.items():
            seen[known[secret]] += weight
        for secret, weight in secrets.items():
            context = known[secret]
            move = Fraction(priors[secret], contexts[context]), Fraction(weight, seen[context])
            _note(moves, move, ((view,), secret), weight)
    return moves


def _note(moves: _Moves, move: tuple[Fraction, Fraction], first: Any, weight: int) -> None:
    found = moves.setdefault(move, [first, 0])
    found[:] = min(found[0], first), found[1] + weight
