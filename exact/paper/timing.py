"""The bound under timing errors, with no noise (Section III-D).

    y = (1 - α)·x_A + (1 - β)·x_B + α·x_A' + β·x_B'

The bound depends on which sums coincide, so α and β are never rounded. For a rational
delay d, α = d + sin(4πd)/(4π) is kept as rational multiples of numbers that are linearly
independent over the rationals: 1, and sin(πa)/(4π) for a reduced angle a. That rests on
two facts: π is transcendental (Lindemann), and two such sines have a rational ratio only if
they are equal or both rational, which Niven's theorem limits to 0, ±1/2 and ±1. The ledger's
witnesses do not rest on them: enclosures separate their sums.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import product
from typing import cast

from exact.errors import InputError, LimitError, quoted
from exact.information.counts import entropy_of_counts
from exact.numbers.factoring import common_denominator
from exact.numbers.literals import as_rational
from exact.numbers.log_number import LogNumber
from exact.paper.operations import Term
from exact.paper.sizes import as_size
from exact.secrecy.constellation import Constellation

MAX_PAIRS = 1 << 10

Coefficient = Mapping[Fraction, Fraction]
"""The multiple of sin(πa)/(4π) for each angle a. The key 0 holds the rational part."""

RATIONAL = Fraction(0)


def overlap(delay: Term, sin: Callable[[Term], Term], pi: Term) -> Term:
    """α for a delay in symbol periods: the share of the previous symbol. It needs f·T = 1."""
    return sin(4 * pi * delay) / (4 * pi) + delay


def as_share(value: object, what: str) -> Fraction:
    share = as_rational(value)
    if not 0 <= share <= 1:
        raise InputError(f"{what} must be from 0 to 1, not {quoted(value)}")
    return share


def exact_overlap(delay: object) -> Coefficient:
    """
    >>> {str(a): str(c) for a, c in exact_overlap("1/24").items()}
    {'0': '1/24', '1/2': '1/2'}
    """
    share = as_share(delay, "a delay, in symbol periods,")
    half_turns, angle = divmod(4 * share, 1)
    angle, sign = min(angle, 1 - angle), Fraction(-1) ** half_turns
    if angle == Fraction(1, 6):
        angle, sign = Fraction(1, 2), sign / 2
    return {RATIONAL: share, angle: sign} if angle else {RATIONAL: share}


def timing_bound(ma: int, mb: int, delay_a: object, delay_b: object) -> LogNumber:
    """[I(Y; X_A | X_B) − I(Y; X_A)]⁺ when the symbols arrive late. It is the same for Bob.

    Y = (1 − α)·X_A + (1 − β)·X_B + α·X_A′ + β·X_B′, where the primed symbols are the previous
    ones, and a delay d gives the overlap d + sin(4πd)/(4π).

    Args:
        ma: The size of Alice's PAM.
        mb: The size of Bob's PAM.
        delay_a: Alice's delay in symbol periods: an exact number from 0 to 1, such as `"1/4"`.
        delay_b: Bob's delay.

    Returns:
        The bound in bits per symbol, as a `LogNumber`.

    Raises:
        InputError: If a delay is not exact, or is out of range.
        LimitError: If M_A·M_B is above 1,024.

    Examples:
        >>> from pncsec import timing_bound
        >>> timing_bound(4, 16, "1/4", "1/4").digits(9)
        '0.324052047'
    """
    return overlap_bound(ma, mb, exact_overlap(delay_a), exact_overlap(delay_b))


def check_timing_sizes(ma: int, mb: int) -> None:
    if as_size(ma, "M_A") * as_size(mb, "M_B") > MAX_PAIRS:
        raise LimitError(f"timing errors are computed for M_A·M_B up to {MAX_PAIRS:,}")


def overlap_bound(ma: int, mb: int, alpha: Coefficient, beta: Coefficient) -> LogNumber:
    """The same bound, from α and β."""
    check_timing_sizes(ma, mb)
    # Whole stand-ins for the independent numbers, too far apart for sums to merge by chance.
    unit = common_denominator([*alpha.values(), *beta.values()])
    radix = 16 * unit * (int(ma) + int(mb))
    values = {a: unit * radix**place for place, a in enumerate(sorted({RATIONAL, *alpha, *beta}))}
    share_a, share_b = (
        int(sum(c * values[a] for a, c in share.items())) for share in (alpha, beta)
    )

    neither = _added(_added(Counter([0]), share_a, ma), share_b, mb)
    with_alice, with_bob = _added(neither, unit - share_a, ma), _added(neither, unit - share_b, mb)
    both = _added(with_alice, unit - share_b, mb)
    # Knowing a symbol only shifts y, so each conditional entropy is that of the other terms.
    bound = _entropy(with_alice) - _entropy(neither) - _entropy(both) + _entropy(with_bob)
    return max(bound, LogNumber(0))


def _added(law: Counter[int], gain: int, size: int) -> Counter[int]:
    shifts = [gain * cast(int, point) for point in Constellation.pam(size)]
    result: Counter[int] = Counter()
    for (value, weight), shift in product(law.items(), shifts):
        result[value + shift] += weight
    return result


def _entropy(law: Counter[int]) -> LogNumber:
    return entropy_of_counts(Counter(law.values()))
