"""The columns of `rates`, against the formulas that are proved and against plain sums."""

from fractions import Fraction
from math import prod
from typing import Any

from exact.numbers.log_number import LogNumber, log2
from exact.paper import formulas as f
from exact.paper.operations import PYTHON
from exact.paper.rates import COLUMNS, Rates, rates
from exact.paper.schemes import ENCODERS
from exact.secrecy.constellation import Constellation
from exact.secrecy.superposition import Superposition
from proofs.guards import EVERY_LOG_SIZE, Faults, paper_pairs
from proofs.guards.encoders import level_depths
from proofs.guards.fibres import Definition, other_constellations

_OTHER_PAIRS = [
    pair
    for size in (1 << bits for bits in (*EVERY_LOG_SIZE, 64, 200))
    for pair in (
        *((size, size), (size + 1, size + 1), (size + 1, 3 * size), (3, size + 5)),
        *((size, size + size // 2), (size, 3 * size), (size, 4 * size + 1), (3 * size, 8 * size)),
    )
]


def faults() -> Faults:
    for ma, mb in (*paper_pairs(), *_OTHER_PAIRS):
        for sizes in ((ma, mb), (mb, ma)):
            expected = _expected(*sizes)
            yield from _differences(rates(*sizes, expected), expected)
    for pair in (*other_constellations(), Superposition(*map(Constellation.psk, (4, 6)))):
        yield from _differences(rates(pair.alice, pair.bob), _listed(pair))
    yield from _wrong_factorials()


def _differences(row: Rates, expected: dict[str, Any]) -> Faults:
    for column in (name for name, value in expected.items() if row[name] != value):
        yield {"ma": row.ma, "mb": row.mb, "column": column, "value": row[column]}


def _listed(pair: Superposition) -> dict[str, Any]:
    """Each mean over the pairs of points. The paper's encoders exist only for PAM."""
    ma, mb = len(pair.alice), len(pair.bob)
    definition = Definition(ma, mb, pair)
    sizes = [[definition.fibre(a, b)[1] for b in range(mb)] for a in range(ma)]
    pairs = [a for a in range(ma) for _ in range(mb)], [*range(mb)] * ma
    key_bits = Fraction(sum(part.bits for part in definition.parts(*pairs, 1)), ma * mb)
    return dict.fromkeys(COLUMNS) | {
        "bound": log2(prod(map(prod, sizes))) / (ma * mb),
        "bound_alice": log2(prod(map(min, sizes))) / ma,
        "bound_bob": log2(prod(map(min, zip(*sizes, strict=True)))) / mb,
        "rate_chained": key_bits if ma.bit_count() == mb.bit_count() == 1 else None,
    }


def _expected(ma: int, mb: int) -> dict[str, Any]:
    small, large = sorted((ma, mb))
    bounds = f.mean_guaranteed(PYTHON, ma, mb), f.mean_guaranteed(PYTHON, mb, ma)
    hat = f.bound(PYTHON, small, large)
    binary = ma.bit_count() == mb.bit_count() == 1
    # A column must be empty at sizes that its theorem does not cover.
    expected = dict.fromkeys(() if binary and ma < mb else COLUMNS)
    expected |= {"bound": hat, "bound_alice": bounds[0], "bound_bob": bounds[1]}
    if binary:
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
