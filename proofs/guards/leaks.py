"""The leak columns, against Ray's posterior built pair by pair, and against their limits."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate, product

from exact.numbers.log_number import LogNumber
from exact.paper.rates import column_value
from exact.paper.schemes import ENCODERS
from proofs.guards import Faults

LIMITS = {
    "alice": {2: "0.020382627", 4: "0.020382627"},
    "bob": {2: "0.077811579", 4: "0.240899491"},
    "coop": {2: "0.077811579", 4: "0.240899491"},
}
"""Where leak·M_B/M_A settles as M_A grows, by M_B/M_A. The last serves every larger ratio."""

_PLAIN_LOG_SIZES = ((1, 2), (1, 3), (2, 3), (3, 4), (3, 9), (4, 4096), (5, 7), (7, 8), (7, 200))


def faults() -> Faults:
    for (log_ma, log_mb), encoder in product(_PLAIN_LOG_SIZES, ENCODERS):
        ma, mb = 1 << log_ma, 1 << log_mb
        if (value := column_value(f"leak_{encoder}", ma, mb)) != plain_leak(encoder, ma, mb):
            yield {"ma": ma, "mb": mb, "column": f"leak_{encoder}", "value": value}
    yield from off_the_limit((48, 200), (2, 1 << 70))


def off_the_limit(log_sizes: Iterable[int], ratios: Iterable[int]) -> Faults:
    """Where M_A is too large to list, all nine decimals of the limit must have been reached."""
    for log_ma, ratio, encoder in product(log_sizes, ratios, ENCODERS):
        ma, mb = 1 << log_ma, ratio << log_ma
        value = column_value(f"leak_{encoder}", ma, mb)
        if Fraction((value * ratio).digits(9)) != Fraction(LIMITS[encoder][min(ratio, 4)]):
            yield {"ma": ma, "mb": mb, "column": f"leak_{encoder}", "value": value}


def plain_leak(encoder: str, ma: int, mb: int) -> LogNumber:
    """Only the 2·M_A sums at each end are listed. Between them, every word is there equally."""
    sums = ma + mb - 1
    cells: Counter[int] = Counter()
    for total in {*range(min(2 * ma, sums)), *range(sums - 2 * ma, sums)}:
        changes, fibre = [0] * (ma + 1), range(max(total - mb + 1, 0), min(total + 1, ma))
        for alice in fibre:
            bob = total - alice
            depth = min(alice, ma - 1 - alice) if encoder == "alice" else min(bob, mb - 1 - bob)
            words = 1 << max(min(depth + (encoder == "coop"), ma).bit_length() - 1, 0)
            word = (bob if encoder == "bob" else alice) % words
            changes[word * ma // words] += words
            changes[(word + 1) * ma // words] -= words
        cells.update(accumulate(changes))
        cells[len(fibre)] -= ma
    return LogNumber.from_logs(((h, h * count) for h, count in cells.items() if h), ma * ma * mb)
