"""Integer helpers: printing, primes, and bases of pairwise coprime integers."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from functools import cache
from itertools import compress
from math import gcd, isqrt, lcm, prod

from flint import fmpz

from exact.errors import LimitError

FACTOR_BITS = 64
MAX_UNFACTORED = 2_000
MAX_DENOMINATOR_DIGITS = 20_000
MAX_TABLE_DIGITS = 300_000_000
_MAX_REFINING = 3_000_000


def decimal_text(value: int | Fraction) -> str:
    """Like `str`, but free of Python's cap of 4,300 digits."""
    text = str(fmpz(value.numerator))
    return text if value.denominator == 1 else f"{text}/{fmpz(value.denominator)}"


def is_power_of_two(n: int) -> bool:
    return n > 0 and n & (n - 1) == 0


def primes_up_to(n: int) -> list[int]:
    """
    >>> primes_up_to(12)
    [2, 3, 5, 7, 11]
    """
    sieve = bytearray(2) + b"\1" * (n - 1)
    for p in range(2, isqrt(n) + 1):
        if sieve[p]:
            sieve[p * p :: p] = bytes((n - p * p) // p + 1)
    return list(compress(range(n + 1), sieve))


def common_denominator(values: Iterable[int | Fraction]) -> int:
    denominators = [value.denominator for value in values]
    most = min(MAX_DENOMINATOR_DIGITS, MAX_TABLE_DIGITS // max(len(denominators), 1))
    common = 1
    for denominator in set(denominators):
        common = lcm(common, denominator)
        if common.bit_length() > most * 10 // 3:
            raise LimitError(
                f"the common denominator of these {len(denominators):,} weights has more than "
                f"{most:,} digits; use whole-number weights or shorter decimals"
            )
    return common


def whole_multiples(values: Collection[int | Fraction]) -> tuple[list[int], int]:
    """The numerators over the common denominator, and that denominator.

    >>> whole_multiples([Fraction(1, 2), Fraction(2, 3)])
    ([3, 4], 6)
    """
    scale = common_denominator(values)
    return [value.numerator * scale // value.denominator for value in values], scale


def coprime_powers(powers: Mapping[int, int]) -> dict[int, int]:
    """Rewrite the product of `base ** exponent` over pairwise coprime bases.

    Bases of up to 64 bits become primes. Larger ones are split by their common
    divisors alone, which is enough to decide whether the product is 1.

    >>> coprime_powers({15: 2, 9: -1})
    {5: 2}
    """
    primes: Counter[int] = Counter()
    large: list[tuple[int, int]] = []
    if sum(base.bit_length() > FACTOR_BITS for base in powers) > MAX_UNFACTORED:
        raise LimitError(f"more than {MAX_UNFACTORED:,} integers are too large to factor")
    for base, exponent in powers.items():
        rough = _rough_part(base) if base.bit_length() > FACTOR_BITS else 1
        if rough.bit_length() > FACTOR_BITS:
            large.append((rough, exponent))
            base //= rough
        for prime, multiplicity in fmpz(base).factor():
            primes[int(prime)] += exponent * multiplicity
    found = [(prime, exponent) for prime, exponent in primes.items() if exponent]
    return dict(sorted(_refine(found, large) if large else found))


@cache
def _small_prime_product() -> int:
    return prod(primes_up_to(1 << 14))


def _rough_part(n: int) -> int:
    shared = gcd(n, _small_prime_product())
    while shared > 1:
        n //= shared
        shared = gcd(n, shared)
    return n


def _refine(basis: list[tuple[int, int]], large: list[tuple[int, int]]) -> list[tuple[int, int]]:
    seen = prod((fmpz(base) for base, _ in basis), start=fmpz(1))
    work = 0
    for entry in large:
        # Most numbers share nothing with the rest, and one gcd shows it.
        shares, seen = seen.gcd(entry[0]) > 1, seen * entry[0]
        pending = [entry] if shares else []
        basis += [] if shares else [entry]
        while pending:
            base, exponent = pending.pop()
            if base == 1 or exponent == 0:
                continue
            work += (len(basis) + 8) * (1 + base.bit_length() // 256)
            if work > _MAX_REFINING:
                raise LimitError("these integers share too many large factors to be split quickly")
            clash = next((i for i, (other, _) in enumerate(basis) if gcd(base, other) > 1), None)
            if clash is None:
                basis.append((base, exponent))
                continue
            other, other_exponent = basis.pop(clash)
            shared = gcd(base, other)
            pending += [
                (base // shared, exponent),
                (other // shared, other_exponent),
                (shared, exponent + other_exponent),
            ]
    return basis
