"""For n i.i.d. symbols the leak adds and the guesses multiply: Iₙ = n·I and Vₙ = Vⁿ.

Here V is the Bayes vulnerability, the chance that the best guess is right.

The total variation is Σ max(Πp − Πq, 0), with p = P(s, y) and q = P(s)·P(y). It depends only on
the pmf of the likelihood ratio p/q, and two halves of the symbols meet in the middle.

The witness maximises Π P(s | y) − Π P(s). That is linear in each symbol's point (P(s), P(s | y)),
so only the upper convex hull of those points is kept, as the symbols are taken in one by one.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import islice
from math import lcm
from operator import add
from typing import TypeVar

from exact.errors import LimitError
from exact.secrecy.joint_pmf.factored import FactoredPmf, PmfByView
from exact.secrecy.joint_pmf.outcomes import Secret, SecretPmf, check_weights
from exact.secrecy.leakage.listed import given_lengths
from exact.secrecy.leakage.reducer import Leakage, Rise

MAX_SUPPORT = 1 << 20
MAX_PRODUCTS = 1 << 21

_Item = TypeVar("_Item")
_Ratio = tuple[int, int]
"""The weights under p and under q of all the outcomes with one likelihood ratio."""


def iid_leakage(one: Leakage, pmf: FactoredPmf, reading: str, symbols: int) -> Leakage:
    """From the leakage of one symbol. The witness's view has one of its views for each symbol."""
    total = pmf.total()
    check_weights(symbols * total.bit_length(), 1)
    leak, guesses = one.leak * symbols, (one.guess_before**symbols, one.guess_after**symbols)
    if one.secret:
        return Leakage(leak, *guesses, Fraction(0), None)
    parts = list(given_lengths(table_of_one(pmf, symbols, MAX_SUPPORT), reading))
    scale = lcm(*(sum(prior.values()) for prior, _ in parts))
    excess = _excess(_ratios(parts, scale), (total * scale).bit_length(), symbols)
    variation = Fraction(excess, (total * scale) ** symbols)
    return Leakage(leak, *guesses, variation, _witness(parts, total.bit_length(), symbols))


def table_of_one(pmf: FactoredPmf, symbols: int, most: int) -> PmfByView:
    try:
        return pmf.table(most)
    except LimitError as error:
        raise LimitError(f"with {symbols} symbols, {error}") from None


def too_many(symbols: int) -> LimitError:
    return LimitError(
        f"{symbols} symbols have too many outcomes to weigh, even with alike views merged; "
        "use fewer symbols"
    )


def _powers(
    one: list[_Item], times: Callable[[list[_Item]], list[_Item]], bits: int, symbols: int
) -> Iterator[list[_Item]]:
    """What stands for 1, 2, 3, ... symbols. `times` takes in one more, by trying all pairs.

    No weight will have more than `bits` bits.
    """
    power, products = one, 0
    while True:
        yield power
        if (products := products + len(power) * len(one)) > MAX_PRODUCTS:
            raise too_many(symbols)
        check_weights(bits, len(power) * len(one))
        power = times(power)


def _ratios(parts: list[tuple[SecretPmf, PmfByView]], scale: int) -> Iterator[_Ratio]:
    """p and q for each entry, in units of 1 / (Z·scale)."""
    for prior, rows in parts:
        factor = scale // sum(prior.values())
        for row in rows.values():
            seen = sum(row.values()) * factor
            yield from ((joint * scale, prior[secret] * seen) for secret, joint in row.items())


def _excess(entries: Iterable[_Ratio], bits: int, symbols: int) -> int:
    """Σ max(Πp − Πq, 0) over all tuples of entries. No sum of the q has more than `bits` bits."""
    one, half = _by_ratio(entries, bits), (symbols + 1) // 2

    def times(power: list[_Ratio]) -> list[_Ratio]:
        return _by_ratio(((p * a, q * b) for p, q in power for a, b in one), bits * half)

    powers = _powers(one, times, bits * half, symbols)
    left = right = next(powers)
    for _ in range(half - 1):
        left, right = right, next(powers)
    if symbols % 2 == 0:
        left = right
    # As the ratio on the left grows, ever smaller ones on the right make a product above 1.
    waiting, excess, joint, independent = list(right), 0, 0, 0
    for p, q in left:
        while waiting and p * waiting[-1][0] > q * waiting[-1][1]:
            a, b = waiting.pop()
            joint, independent = joint + a, independent + b
        excess += p * joint - q * independent
    return excess


def _by_ratio(entries: Iterable[_Ratio], bits: int) -> list[_Ratio]:
    """Merged and sorted by p/q. Unequal ratios differ by over 4^-bits, so the keys are exact."""
    merged: dict[int, _Ratio] = {}
    for p, q in entries:
        a, b = merged.get(key := (p << 2 * bits) // q, (0, 0))
        merged[key] = a + p, b + q
    return [merged[key] for key in sorted(merged)]


def _witness(parts: list[tuple[SecretPmf, PmfByView]], bits: int, symbols: int) -> Rise:
    one = _hull(rise for prior, rows in parts for rise in _likeliest(prior, rows))

    def followed(a: Rise, b: Rise) -> Rise:
        secret = tuple(map(add, a.secret, b.secret))
        return Rise(a.view + b.view, secret, a.prior * b.prior, a.posterior * b.posterior)

    def times(power: list[Rise]) -> list[Rise]:
        return _hull(followed(a, b) for a in power for b in one)

    hull = next(islice(_powers(one, times, bits * symbols, symbols), symbols - 1, None))
    return min(hull, key=lambda rise: (rise.prior - rise.posterior, _order(rise)))


def _likeliest(prior: SecretPmf, rows: PmfByView) -> Iterator[Rise]:
    """For each value of P(s), the first view and secret with the largest P(s | y)."""
    best: dict[int, tuple[int, int, int, Secret]] = {}
    for view, row in rows.items():
        seen = sum(row.values())
        for secret, joint in row.items():
            known = best.setdefault(prior[secret], (joint, seen, view, secret))
            margin = joint * known[1] - known[0] * seen
            if margin > 0 or (margin == 0 and (view, secret) < known[2:]):
                best[prior[secret]] = joint, seen, view, secret
    total = sum(prior.values())
    for before, (joint, seen, view, secret) in best.items():
        yield Rise((view,), secret, Fraction(before, total), Fraction(joint, seen))


def _hull(points: Iterable[Rise]) -> list[Rise]:
    """All that can be the first to maximise a·posterior − b·prior, by Andrew's monotone chain."""
    hull: list[Rise] = []
    for point in sorted(points, key=lambda rise: (rise.prior, -rise.posterior, _order(rise))):
        if not hull or point.posterior > hull[-1].posterior:
            while len(hull) > 1 and _is_needless(hull[-2], hull[-1], point):
                hull.pop()
            hull.append(point)
    return hull


def _is_needless(left: Rise, middle: Rise, right: Rise) -> bool:
    """Whether the middle lies under the chord, or on it and later than one of its ends."""
    height = (middle.posterior - left.posterior) * (right.prior - left.prior)
    chord = (right.posterior - left.posterior) * (middle.prior - left.prior)
    if height == chord:
        return _order(middle) > min(_order(left), _order(right))
    return height < chord


def _order(rise: Rise) -> tuple[tuple[int, ...], Secret]:
    """The order of a full listing, which breaks ties."""
    return rise.view, rise.secret
