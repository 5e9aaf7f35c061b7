"""Systematic codes on labels, built on the cyclic code with roots 1, g, ..., g^(r-1) modulo p.

The checks of a word c are c(x) mod G(x), where G has those roots. From the checks of an error
e come its power sums S_l = Σ e_j·g^(jl), and from those its locator, by Berlekamp-Massey.

Reed-Solomon corrects t wrong labels with 2t checks. A Lee-metric BCH code (Roth and Siegel)
corrects labels that are off by t steps in all with t + 1 checks, which suits PAM.

Parity is written in binary on whole symbols, so a pad of fair bits makes those symbols uniform.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, count, repeat
from math import prod
from typing import Any, Protocol

import numpy as np
from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

from exact.errors import DeliveryError
from exact.paper.labels import Labels, to_bits, to_labels

_PIECE = 2048


class Code(Protocol):
    """A word is data labels, and then `parity_symbols` labels of parity."""

    @property
    def parity_symbols(self) -> int: ...

    def parity(self, data: Labels) -> Labels: ...

    def correct(self, word: Labels) -> Labels:
        """The word that was sent, if the errors are few enough. Else it may raise."""


class _CyclicCode:
    def __init__(self, prime: int, length: int, checks: int) -> None:
        self.prime, self.ring = prime, fmpz_mod_poly_ctx(prime)
        orders = [(prime - 1) // int(factor) for factor, _ in fmpz(prime - 1).factor()]
        g = next(g for g in count(2) if all(pow(g, order, prime) != 1 for order in orders))
        powers = list(accumulate(repeat(g, length - 1), lambda x, y: x * y % prime, initial=1))
        self._places = {power: place for place, power in enumerate(powers)}
        self._roots = [pow(g, k, prime) for k in range(checks)]
        self._generator = prod(nmod_poly([-root, 1], prime) for root in self._roots)
        step = nmod_poly([0, 1], prime).pow_mod(_PIECE, self._generator)
        self._shifts = [step.pow_mod(k, self._generator) for k in range(length // _PIECE + 1)]

    def checks(self, word: Labels) -> Labels:
        """Piece by piece, which is twice as fast as one long division."""
        total = nmod_poly([], self.prime)
        for start, shift in zip(range(0, len(word), _PIECE), self._shifts, strict=False):
            total += nmod_poly(fmpz_poly(word[start : start + _PIECE].tolist()), self.prime) * shift
        found = [int(c) for c in (total % self._generator).coeffs()]
        return np.array(found + [0] * (len(self._roots) - len(found)))

    def power_sums(self, checks: Labels) -> list[int]:
        remainder = nmod_poly(checks.tolist(), self.prime)
        return [int(remainder(root)) for root in self._roots]

    def located(self, locator: Any, length: int) -> list[tuple[int, Any, int]]:
        """Each j for which g^j is a root, with that root and its multiplicity."""
        roots = [(self._places.get(int(x), length), x, times) for x, times in locator.roots()]
        _require(sum(times for place, _, times in roots if place < length) == locator.degree())
        return roots


@dataclass(frozen=True)
class PrimeReedSolomon:
    """Corrects `errors` wrong labels of `width` bits, in a word with up to `symbols` of data.

    A field element holds whole symbols, so one wrong label is one error. A check takes one
    more symbol than an element of data does, since p is not a power of two.
    """

    width: int
    symbols: int
    errors: int

    @cached_property
    def _group(self) -> int:
        """The fewest data symbols to an element at which the field is large enough."""
        return next(n for n in count(1) if self._length(n) < self._prime(n))

    def _length(self, group: int) -> int:
        return 2 * self.errors + -(-self.symbols // group)

    def _prime(self, group: int) -> int:
        return next(filter(_is_prime, count((1 << self.width * (group + 1)) - 1, -2)))

    @cached_property
    def _cyclic(self) -> _CyclicCode:
        return _CyclicCode(self._prime(self._group), self._length(self._group), 2 * self.errors)

    @property
    def parity_symbols(self) -> int:
        return 2 * self.errors * (self._group + 1)

    def parity(self, data: Labels) -> Labels:
        if not self.errors:
            return data[:0]
        shifted = np.pad(self._joined(data, self._group), (2 * self.errors, 0))
        return self._split(-self._cyclic.checks(shifted) % self._cyclic.prime, self._group + 1)

    def correct(self, word: Labels) -> Labels:
        if not self.errors:
            return word
        code, group, checks = self._cyclic, self._group, 2 * self.errors
        data, parity = np.split(word, [-self.parity_symbols])
        heard = np.concatenate([self._joined(parity, group + 1), self._joined(data, group)])
        sums = code.power_sums(code.checks(heard))
        locator = code.ring.minpoly(sums)
        _require((wrong := locator.degree()) <= self.errors)
        # Forney's formula: Σ S_l/x^(l+1) = Σ e_j/(x - g^j) = evaluator/locator.
        evaluator = (locator * code.ring([*reversed(sums[:wrong])])).right_shift(wrong)
        slope = locator.derivative()
        for place, root, times in code.located(locator, len(heard)):
            _require(times == 1)
            heard[place] -= int(evaluator(root) / slope(root))
        parity_elements, elements = np.split(heard % code.prime, [checks])
        data = self._split(elements, group)[: len(data)]
        _require(np.array_equal(self._joined(data, group), elements))
        return np.concatenate([data, self._split(parity_elements, group + 1)])

    def _joined(self, labels: Labels, group: int) -> Labels:
        rows = np.pad(labels, (0, -len(labels) % group)).reshape(-1, group)
        elements: Labels = rows @ (1 << self.width * np.arange(group))
        return elements

    def _split(self, elements: Labels, group: int) -> Labels:
        return (elements[:, None] >> self.width * np.arange(group)).ravel() & (1 << self.width) - 1


@dataclass(frozen=True)
class StepCode:
    """Corrects data labels that are off by `steps` in all, for half the checks of Reed-Solomon.

    One wrong label can change a check by any amount. So the checks travel in a short
    Reed-Solomon code, which corrects `parity_errors` wrong labels in the parity.
    """

    width: int
    symbols: int
    steps: int
    parity_errors: int

    @cached_property
    def _prime(self) -> int:
        return next(filter(_is_prime, count(max(self.symbols, 2 * self.steps) + 1)))

    @cached_property
    def _cyclic(self) -> _CyclicCode:
        return _CyclicCode(self._prime, self.symbols, self.steps + 1)

    @cached_property
    def _inner(self) -> PrimeReedSolomon:
        bits = (self.steps + 1) * self._prime.bit_length()
        return PrimeReedSolomon(self.width, -(-bits // self.width), self.parity_errors)

    @property
    def parity_symbols(self) -> int:
        return self._inner.symbols + self._inner.parity_symbols

    def parity(self, data: Labels) -> Labels:
        bits = to_bits(self._cyclic.checks(data), self._prime.bit_length())
        checks = to_labels(np.pad(bits, (0, -len(bits) % self.width)), self.width)
        return np.concatenate([checks, self._inner.parity(checks)])

    def correct(self, word: Labels) -> Labels:
        code, size = self._cyclic, self._prime.bit_length()
        data = word[: -self.parity_symbols].copy()
        parity = self._inner.correct(word[-self.parity_symbols :])
        checks = to_labels(to_bits(parity, self.width)[: (self.steps + 1) * size], size)
        locators = self._locators(code.power_sums(code.checks(data) - checks))
        for sign, locator in zip((1, -1), locators, strict=True):
            for place, _, steps in code.located(locator, len(data)):
                data[place] -= sign * steps
        _require(not (data >> self.width).any())
        return np.concatenate([data, parity])

    def _locators(self, sums: list[int]) -> tuple[Any, Any]:
        """Of the labels that are too high, and too low, from Π (1 - g^j·x)^e_j = high/low."""
        p, t, ring = self._prime, self.steps, self._cyclic.ring
        excess = (sums[0] + t) % p - t
        _require(excess <= t)
        # Newton's identities give the product's series. Zeros stand for its negative powers.
        series, powers = np.zeros(2 * t + 1, np.int64), np.array(sums)
        series[t] = 1
        for n in range(1, t + 1):
            series[t + n] = -int(series[t : t + n] @ powers[n:0:-1]) * pow(n, -1, p) % p
        low = ring.minpoly(series[t + excess + 1 :][: (t - excess) // 2 * 2].tolist())
        high = low.reverse().mul_low(ring(series[t:].tolist()), t + 1).reverse()
        _require(high.degree() - low.degree() == excess and high.degree() + low.degree() <= t)
        return high, low


def _is_prime(number: int) -> bool:
    return bool(fmpz(number).is_prime())


def _require(condition: bool) -> None:
    if not condition:
        raise DeliveryError("a frame had more errors than its code corrects")
