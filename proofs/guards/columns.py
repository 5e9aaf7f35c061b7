"""The columns of `rates`, against the formulas that are proved and against plain sums."""

from fractions import Fraction

from exact.numbers.log_number import LogNumber, log2
from exact.paper import formulas as f
from exact.paper.operations import PYTHON
from exact.paper.rates import rates
from exact.paper.schemes import ENCODERS
from proofs.guards import EVERY_LOG_SIZE, Faults, paper_pairs
from proofs.guards.encoders import level_depths


def faults() -> Faults:
    for ma, mb in paper_pairs():
        bounds = f.mean_guaranteed(PYTHON, ma, mb), f.mean_guaranteed(PYTHON, mb, ma)
        hat, chained = f.bound(PYTHON, ma, mb), f.rate_chained(PYTHON, ma, mb)
        expected = {"bound": hat, "bound_alice": bounds[0], "bound_bob": bounds[1]}
        swapped = {"bound": hat, "bound_alice": bounds[1], "bound_bob": bounds[0]}
        for encoder, bound in zip(ENCODERS, (*bounds, hat), strict=True):
            bits = sum(2 * k * (stop - start) for k, start, stop in level_depths(encoder, ma, mb))
            rate = Fraction(bits, ma if encoder == "alice" else mb)
            expected |= {f"rate_{encoder}": rate, f"gap_{encoder}": bound - rate}
        for sizes, values in (((ma, mb), expected), ((mb, ma), swapped)):
            values["rate_chained"] = chained
            row = rates(*sizes, values)
            for column in (name for name, value in values.items() if row[name] != value):
                yield {"ma": sizes[0], "mb": sizes[1], "column": column, "value": row[column]}
    yield from _wrong_factorials()


def _wrong_factorials() -> Faults:
    """Large factorials get their digits from the gamma and Barnes functions."""
    for n in (1 << bits for bits in (*EVERY_LOG_SIZE, 33, 64, 200)):
        for total, step in ((PYTHON.log2_factorial, 1), (PYTHON.log2_hyperfactorial, n)):
            error: LogNumber = (total(n) - total(n - 1)) / step - log2(n)
            if Fraction(error.digits(20)):
                yield {"n": n, "error": error}
