"""The columns of `rates`, against the formulas that are proved and against plain sums."""

from fractions import Fraction
from typing import Any

from exact.numbers.log_number import LogNumber, log2
from exact.paper import formulas as f
from exact.paper.operations import PYTHON
from exact.paper.rates import rates
from exact.paper.schemes import ENCODERS
from proofs.guards import EVERY_LOG_SIZE, Faults, paper_pairs
from proofs.guards.encoders import level_depths

_OTHER_PAIRS = [
    pair
    for size in (1 << bits for bits in (*EVERY_LOG_SIZE, 64, 200))
    for pair in ((size, size), (size + 1, size + 1), (size + 1, 3 * size), (3, size + 5))
]


def faults() -> Faults:
    for ma, mb in (*paper_pairs(), *_OTHER_PAIRS):
        for sizes in ((ma, mb), (mb, ma)):
            expected = _expected(*sizes)
            row = rates(*sizes, expected)
            for column in (name for name, value in expected.items() if row[name] != value):
                yield {"ma": sizes[0], "mb": sizes[1], "column": column, "value": row[column]}
    yield from _wrong_factorials()


def _expected(ma: int, mb: int) -> dict[str, Any]:
    small, large = sorted((ma, mb))
    bounds = f.mean_guaranteed(PYTHON, ma, mb), f.mean_guaranteed(PYTHON, mb, ma)
    hat = f.bound(PYTHON, small, large)
    expected = {"bound": hat, "bound_alice": bounds[0], "bound_bob": bounds[1]}
    if ma.bit_count() == mb.bit_count() == 1:
        expected["rate_chained"] = f.rate_chained(PYTHON, small, large)
        for encoder, bound in zip(ENCODERS, (*bounds, hat), strict=True) if ma < mb else ():
            bits = sum(2 * k * (stop - start) for k, start, stop in level_depths(encoder, ma, mb))
            rate = Fraction(bits, ma if encoder == "alice" else mb)
            expected |= {f"rate_{encoder}": rate, f"gap_{encoder}": bound - rate}
    return expected


def _wrong_factorials() -> Faults:
    """Large factorials get their digits from the gamma and Barnes functions."""
    for n in (1 << bits for bits in (*EVERY_LOG_SIZE, 33, 64, 200)):
        for total, step in ((PYTHON.log2_factorial, 1), (PYTHON.log2_hyperfactorial, n)):
            error: LogNumber = (total(n) - total(n - 1)) / step - log2(n)
            if Fraction(error.digits(20)):
                yield {"n": n, "error": error}
