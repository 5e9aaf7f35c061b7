"""The leak I(S;Y) of Y = h·X_A + X_B at every gain h ≠ 0, by the singular fade states.

Two pairs share a sum only if h·(a − a′) = b′ − b. So there are finitely many gains at which any
do: the quotients of two differences. At all others Y reveals the pair (`generic-gain`).

The pmf of the secret and the pair does not depend on h. A gain only merges pairs into sums.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from exact.errors import InputError, LimitError, check_choice, quoted
from exact.information.arrays import Array, Tally, integers
from exact.information.convolution import Pmf
from exact.information.counts import log_sum
from exact.numbers.log_number import LogNumber
from exact.numbers.points.vector import Point, Scalar, Vector, components, divided, point_order
from exact.secrecy.audit import READINGS, spelling_of
from exact.secrecy.joint_pmf.outcomes import Secret
from exact.secrecy.leakage.conditionals import Conditional, conditionals, marginal, mixture
from exact.secrecy.relay import Relay
from exact.secrecy.scheme import Scheme, count_blocks, each_block

MAX_POINTS = 256
MAX_QUOTIENTS = 1 << 18
MAX_STEPS = 1 << 32
"""For the quotients of differences, times the entries of the pmf of the secret and the pair."""

_FEW_LOGS = 256

_Steps = tuple[Array, Array]
"""The indices of the points x and x′ of one user that have a given difference."""


@dataclass(frozen=True)
class Gain:
    """What Ray learns at one gain.

    Attributes:
        gain: The exact gain h, whose text `audit` takes. None stands for every unlisted gain.
        leak: I(S;Y), in bits per symbol.
        bound: H(X_A | Y), which is also H(X_B | Y).

    Examples:
        >>> from pncsec import gains, tree_scheme
        >>> (equal,) = [row for row in gains(tree_scheme(2, 8), "bob").rows if row.gain == 1]
        >>> print(equal.secret, equal.leak, equal.bound)
        False 3*log2(3)/16 - 1/4 7/8
    """

    gain: Scalar | None
    leak: LogNumber
    bound: LogNumber

    @property
    def secret(self) -> bool:
        """Whether the leak is exactly 0."""
        return not self.leak


@dataclass(frozen=True)
class GainTable:
    """A scheme's leak at every non-zero gain.

    Attributes:
        user: Whose secret it is about, or `"joint"`.
        vary: Whose points the gain multiplies.
        reading: What the secret is, as in `audit`.
        rows: Each gain at which two sums coincide, by real and then imaginary part.
        generic: The one verdict for all other non-zero gains.

    Examples:
        >>> from pncsec import gains, tree_scheme
        >>> table = gains(tree_scheme(4, 16), "bob")
        >>> print(len(table.rows), table.generic.leak)
        66 5/4
    """

    user: str
    vary: str
    reading: str
    rows: tuple[Gain, ...]
    generic: Gain


def gains(
    scheme: Scheme,
    user: str = "joint",
    reading: str = "stream",
    *,
    vary: str | None = None,
    report: Callable[[int, int], None] | None = None,
) -> GainTable:
    """The exact leak I(S;Y) of Y = h·X_A + X_B, for one symbol and every complex gain h ≠ 0.

    Args:
        scheme: A `Scheme` of two users.
        user: Whose secret, or `"joint"` for both together.
        reading: What the secret is, as in `audit`.
        vary: The user whose points h multiplies. By default Alice, or else the first user.
        report: Called as `report(done, total)` while the gains are gone through.

    Returns:
        Each gain at which two sums coincide, and one verdict for all the others.

    Raises:
        InputError: The scheme has memory or not two users, or a name is unknown.
        LimitError: The constellations are too large.

    Examples:
        >>> from pncsec import gains, tree_scheme
        >>> best = min(gains(tree_scheme(4, 16), "bob").rows, key=lambda row: row.leak)
        >>> best.gain, best.leak.digits(9)
        (-1, '0.058015015')
    """
    if not isinstance(scheme, Scheme) or type(scheme).outcomes is not Scheme.outcomes:
        raise InputError(f"gains needs a Scheme with no memory, not {quoted(scheme)}")
    users = tuple(scheme.users)
    if len(users) != 2:
        raise InputError(f"gains needs a scheme of two users, and this one has {len(users)}")
    vary = ("alice" if "alice" in users else users[0]) if vary is None else vary
    check_choice("user", user, (*users, "joint"))
    check_choice("user to vary", vary, users)
    check_choice("reading", reading, READINGS)

    order = sorted(range(2), key=lambda place: users[place] != vary)
    varied, fixed = (_points(scheme, users[place]) for place in order)
    first, second = _differences(varied), _differences(fixed)
    quotients = 4 * len(first) * len(second)
    if quotients > MAX_QUOTIENTS:
        raise LimitError(
            f"gains can try {MAX_QUOTIENTS:,} quotients of a difference of each user's points, "
            f"and these make {quotients:,}; audit single gains instead"
        )
    most = min(MAX_STEPS // max(quotients, 1), 1 << 22)
    contexts = None
    if count_blocks(scheme) <= most:
        senders = Relay.of(users).senders(user)
        pmfs = _pmf_of_pairs(scheme, senders, order, varied, fixed)
        contexts = conditionals(pmfs, reading, most)
    if contexts is None:
        raise LimitError(
            f"with these points, gains can weigh {most:,} cases of a secret and a pair of points, "
            "and this scheme has more; audit single gains instead"
        )

    pairs = np.arange(len(varied) * len(fixed))
    by_secret = _ConditionalEntropy([part for context in contexts for part in context], len(pairs))
    by_context = _ConditionalEntropy(list(map(marginal, contexts)), len(pairs))
    alone = _ConditionalEntropy(
        [Conditional(1, mixture([(1, pmf) for pmf in pmfs.values()]))], len(pairs)
    )
    pair_entropy = alone.entropy(pairs)

    def verdict(gain: Scalar | None, sums: Array) -> Gain:
        """I(S;Y | K) = H(Y | K) − H(Y | S), and H(X_A | Y) = H(X_A, X_B) − H(Y)."""
        entropy = alone.entropy(sums)
        known = by_context.entropy(sums) if len(contexts) > 1 else entropy
        return Gain(gain, known - by_secret.entropy(sums), pair_entropy - entropy)

    singular, rows = _singular_gains(first, second), []
    for done, gain in enumerate(sorted(singular, key=point_order), 1):
        row = verdict(gain, _sums(singular[gain], len(varied), len(fixed)))
        # With `given`, the pairs that would share a sum may never be sent.
        if scheme.follower is None or row.bound > 0:
            rows.append(row)
        if report:
            report(done, len(singular))
    return GainTable(user, vary, reading, tuple(rows), verdict(None, pairs))


def _points(scheme: Scheme, user: str) -> dict[Point, int]:
    points = {row.point for row in scheme.users[user]}
    if len(points) > MAX_POINTS:
        raise LimitError(
            f"gains takes {MAX_POINTS} points for each user, and {quoted(user)} has "
            f"{len(points):,}; audit single gains instead"
        )
    return {point: index for index, point in enumerate(sorted(points, key=point_order))}


def _differences(points: Iterable[Point]) -> dict[Point, _Steps]:
    """Each difference x − x′ with x′ < x. The others are their negatives."""
    found: defaultdict[Point, list[tuple[int, int]]] = defaultdict(list)
    for (lower, before), (higher, point) in combinations(enumerate(points), 2):
        found[point - before].append((higher, lower))
    return {step: (np.array(ends)[:, 0], np.array(ends)[:, 1]) for step, ends in found.items()}


def _singular_gains(
    varied: Mapping[Point, _Steps], fixed: Mapping[Point, _Steps]
) -> dict[Scalar, list[tuple[_Steps, _Steps]]]:
    """For each h, the points with h·a + b = h·a′ + b′ and a′ < a, as (a, a′) and (b, b′)."""
    found = defaultdict(list)
    for step, own in varied.items():
        axis = next(k for k, part in enumerate(components(step)) if part != 0)
        inverse = divided(1, components(step)[axis])
        for other, (higher, lower) in fixed.items():
            gain = components(other)[axis] * inverse
            if not isinstance(step, Vector) or gain * step == other:
                found[gain].append((own, (lower, higher)))
                found[-gain].append((own, (higher, lower)))
    return {divided(gain, 1): steps for gain, steps in found.items()}


def _sums(coincidences: Iterable[tuple[_Steps, _Steps]], rows: int, columns: int) -> Array:
    """A name for each pair's sum: the index of the first pair that has that sum."""
    first = np.arange(rows * columns)
    for (a, earlier), (b, partner) in coincidences:
        pairs = a[:, None] * columns + b
        first[pairs] = np.minimum(first[pairs], earlier[:, None] * columns + partner)
    return first


def _pmf_of_pairs(
    scheme: Scheme,
    senders: Sequence[int],
    order: Sequence[int],
    varied: Mapping[Point, int],
    fixed: Mapping[Point, int],
) -> dict[Secret, Pmf]:
    """p(s, pair), where a pair is numbered by the varied user's point and then the other's."""
    spellings = list(map(spelling_of, scheme.users.values()))
    pmfs: defaultdict[Secret, dict[int, int]] = defaultdict(dict)
    for block, weight in each_block(scheme):
        (a,), (b,) = (block.points[place] for place in order)
        secret = tuple(tuple(spellings[k].get(w, w) for w in block.words[k]) for k in senders)
        pair = varied[a] * len(fixed) + fixed[b]
        pmfs[secret][pair] = pmfs[secret].get(pair, 0) + weight
    return dict(pmfs)


class _ConditionalEntropy:
    """H(Y | G) = (Σ P log P − Σ T log T) / Z, where T(g, y) has the marginal P(g) and total Z."""

    def __init__(self, groups: Sequence[Conditional], pairs: int) -> None:
        sizes = [len(group.pmf) for group in groups]
        self._offsets = np.repeat(np.arange(len(groups)) * pairs, sizes)
        self._pairs = np.array([pair for group in groups for pair in group.pmf])
        self._weights = integers([weight for group in groups for weight in group.pmf.values()])
        counts = [group.count for group in groups]
        self._counts = integers(counts) if max(counts) > 1 else None
        self._width, self._size = pairs, len(groups) * pairs
        self._total = sum(group.count * group.total for group in groups)
        self._prior = log_sum([group.total for group in groups], counts)

    def entropy(self, sums: Array) -> LogNumber:
        tally = Tally(self._size, self._total, len(self._pairs))
        tally.add(self._offsets + sums[self._pairs], self._weights)
        cells, weights = tally.result()
        counts = None if self._counts is None else self._counts[cells // self._width]
        return (self._prior - log_sum(weights, counts, _FEW_LOGS)) / self._total
