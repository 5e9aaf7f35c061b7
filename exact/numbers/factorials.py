"""Products too long to multiply out, kept as symbols under a logarithm."""

from dataclasses import dataclass
from functools import lru_cache
from math import prod

from flint import acb, arb, ctx

from exact.errors import LimitError
from exact.numbers.factoring import primes_up_to

MAX_EXPANDED = 1 << 22
_MULTIPLIED_OUT = 64


@dataclass(frozen=True)
class Factorial:
    """The product of `a` for a = 1..n or, if `hyper`, of `a ** a`."""

    n: int
    hyper: bool = False

    def natural_log(self) -> arb:
        """A ball around the logarithm, at flint's working precision."""
        return _remembered_log(self, ctx.prec)

    def _natural_log(self) -> arb:
        if self.n <= _MULTIPLIED_OUT:
            return arb(prod(a**a if self.hyper else a for a in range(1, self.n + 1))).log()
        log_factorial = arb(self.n + 1).lgamma()
        if not self.hyper:
            return log_factorial
        return self.n * log_factorial - acb(self.n + 1).log_barnes_g().real

    def prime_powers(self) -> dict[int, int]:
        """The prime factorisation, by counting the multiples of each prime power.

        >>> Factorial(4).prime_powers(), Factorial(4, hyper=True).prime_powers()
        ({2: 3, 3: 1}, {2: 10, 3: 3})
        """
        if self.n > MAX_EXPANDED:
            raise LimitError("exact forms are written out for sizes up to 2^22; ask for digits")
        return {prime: self.exponent_of(prime) for prime in primes_up_to(self.n)}

    def exponent_of(self, prime: int) -> int:
        exponent, power = 0, prime
        while multiples := self.n // power:
            exponent += power * multiples * (multiples + 1) // 2 if self.hyper else multiples
            power *= prime
        return exponent


@lru_cache(maxsize=4096)
def _remembered_log(product: Factorial, _precision: int) -> arb:
    return product._natural_log()
