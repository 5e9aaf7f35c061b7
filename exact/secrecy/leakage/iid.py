"""For n i.i.d. symbols, Iₙ = n·I and Vₙ = Vⁿ."""

from collections import Counter
from fractions import Fraction
from operator import add
from typing import Any

from exact.errors import LimitError
from exact.numbers.log_number import LogNumber
from exact.secrecy.joint_pmf.factored import PmfByView
from exact.secrecy.joint_pmf.outcomes import MAX_OUTCOMES, check_weights
from exact.secrecy.leakage.listed import given_lengths, listed_leakage, secret_marginal
from exact.secrecy.leakage.reducer import Leakage, Rise

_QUICK = 1 << 14

_Moves = dict[tuple[Fraction, Fraction], list[Any]]
"""For each prior and posterior of a secret: the first view and secret, and their weight."""


def too_many(symbols: int) -> LimitError:
    return LimitError(
        f"{symbols} symbols have too many outcomes to weigh, even with alike views merged; "
        "use fewer symbols"
    )


def iid_leakage(table: PmfByView, reading: str, symbols: int) -> Leakage:
    single, total = listed_leakage(table, reading), secret_marginal(table).total()
    check_weights(symbols * total.bit_length(), 1)
    guesses = single.guess_before**symbols, single.guess_after**symbols
    if single.witness is None:
        return Leakage(LogNumber(0), *guesses, Fraction(0), None)
    one: _Moves = {}
    for before, rows in given_lengths(table, reading):
        known = sum(before.values())
        for view, row in rows.items():
            seen = sum(row.values())
            for secret, weight in row.items():
                move = Fraction(before[secret], known), Fraction(weight, seen)
                _note(one, move, ((view,), secret), weight)
    found, sizes = one, [1, len(one)]
    for later in reversed(range(symbols - 1)):
        work = len(found) * len(one)
        # Once the work is not quick, go by the rate at which it grows.
        if work > _QUICK and work * sizes[-1] ** later > MAX_OUTCOMES * sizes[-2] ** later:
            raise too_many(symbols)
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
    shift = Rise(views, secret, *best)
    return Leakage(single.leak * symbols, *guesses, excess / total**symbols, shift)


def _note(known: _Moves, move: tuple[Fraction, Fraction], first: Any, weight: int) -> None:
    found = known.setdefault(move, [first, 0])
    found[:] = min(found[0], first), found[1] + weight
