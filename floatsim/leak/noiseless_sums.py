"""The joint pmf p(y, s, c) of a scheme's noiseless sum, a secret and Ray's side information.

For independent groups of users it is a convolution in y, p(·, s₁, s₂) = p(·, s₁) ∗ p(·, s₂),
computed in floats as a sparse Kronecker product whose equal sums are then merged.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import product
from math import prod

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import entr

from exact.errors import LimitError
from exact.numbers.points.vector import Point, real_parts
from exact.secrecy.leakage.prefixes import PrefixCells
from exact.secrecy.relay import Relay
from exact.secrecy.scheme import Scheme, pmf_of_rows
from floatsim.statistics import Floats

MAX_CASES = 1 << 24
RESOLUTION = 1e-13
"""Sums that are closer than this share of their range are one signal."""

Integers = NDArray[np.int64]
Sending = tuple[tuple[Point, str], ...]


@dataclass(frozen=True)
class UserGroup:
    """Users who are independent of all others, and the joint pmf of their points and words."""

    users: tuple[str, ...]
    support: list[Sending]
    probabilities: Floats
    arrivals: list[Floats]
    """For each user, the real and imaginary parts of what arrives, along the support."""


@dataclass(frozen=True)
class NoiselessPmf:
    """p(y, s, c): `joint` has a row for each sum in `signals`, and a column for each (s, c).

    A context c is what Ray knows besides the sum; `contexts` numbers that of each column.
    `colluder_leak` is what the colluders' rows tell of the secret with no sum at all.
    """

    signals: Floats
    joint: sparse.csc_array
    contexts: Integers
    colluder_leak: float

    @cached_property
    def given_secret(self) -> tuple[sparse.csc_array, Floats]:
        """p(y | s, c) in each column, and p(s, c)."""
        return _conditioned(self.joint)

    @cached_property
    def given_context(self) -> tuple[sparse.csc_array, Floats]:
        """p(y | c) in each column, and p(c)."""
        columns = np.arange(len(self.contexts))
        grouping = sparse.csc_array((np.ones(len(columns)), (columns, self.contexts)))
        return _conditioned(sparse.csc_array(self.joint @ grouping))


def _conditioned(joint: sparse.csc_array) -> tuple[sparse.csc_array, Floats]:
    probabilities = np.asarray(joint.sum(axis=0))
    pmfs = joint.copy()
    pmfs.data /= np.repeat(probabilities, np.diff(joint.indptr))
    return pmfs, probabilities


def as_floats(points: Iterable[Point]) -> Floats:
    """One row for each point, with the real and the imaginary part of each component."""
    try:
        found = np.array([[float(part) for part in real_parts(point)] for point in points])
        if np.abs(found).max() < 1e100:
            return found
    except OverflowError:
        pass
    raise LimitError("a point beyond 1e100 is too large for floats")


def independent_groups(scheme: Scheme, relay: Relay) -> list[UserGroup]:
    pmfs: dict[tuple[str, ...], dict[Sending, int]] = {}
    if scheme.follower is None:
        for user, rows in scheme.users.items():
            pmfs[user,] = {(own,): weight for own, weight in pmf_of_rows(rows).items()}
    else:
        pmfs[relay.users] = {
            tuple((sent.points[0], sent.words[0]) for sent in block.sent): weight
            for block, weight in scheme.outcomes().items()
        }
    groups = []
    for users, pmf in pmfs.items():
        total = sum(pmf.values())
        arrivals = [
            as_floats(relay.arrivals(relay.users.index(user), (sent[place][0] for sent in pmf)))
            for place, user in enumerate(users)
        ]
        groups.append(
            UserGroup(users, list(pmf), np.array([w / total for w in pmf.values()]), arrivals)
        )
    return groups


def noiseless_pmf(
    scheme: Scheme, relay: Relay, groups: Sequence[UserGroup], user: str, reading: str
) -> NoiselessPmf:
    """p(y, s, c) for this user's secret. Independent colluders only shift y, and are left out."""
    audited = [relay.users[place] for place in relay.senders(user)]
    readings = {
        name: reading if scheme.users[name][0].message is None else "word" for name in audited
    }
    each = [
        _of_group(group, readings, relay.colluding)
        for group in groups
        if not set(group.users) <= set(relay.colluding)
    ]
    found = reduce(_convolved, sorted(each, key=lambda one: len(one.contexts)))
    return replace(found, signals=_in_fewest_axes(found.signals))


def _in_fewest_axes(signals: Floats) -> Floats:
    """The same shape in as few axes as it needs, since the noise is alike in all directions."""
    offsets = signals - signals[0]
    turned = offsets @ np.linalg.svd(offsets, full_matrices=False)[2].T
    needed = np.abs(turned).max(axis=0) > RESOLUTION / 2 * np.abs(signals).max()
    needed[0] = True
    found: Floats = turned[:, needed]
    return found


def _of_group(group: UserGroup, readings: dict[str, str], colluding: Sequence[str]) -> NoiselessPmf:
    colluders = [place for place, user in enumerate(group.users) if user in colluding]
    audited = {place: readings[user] for place, user in enumerate(group.users) if user in readings}
    secrets = [
        _secret_given_word({sent[place][1] for sent in group.support}, reading)
        for place, reading in audited.items()
    ]
    options = [
        [found[sent[place][1]] for place, found in zip(audited, secrets, strict=True)]
        for sent in group.support
    ]
    _check_cases(sum(prod(map(len, choices)) for choices in options))
    contexts: dict[tuple[Hashable, Hashable], int] = {}
    columns: dict[tuple[int, Hashable], int] = {}
    entries = []
    for row, (sent, choices) in enumerate(zip(group.support, options, strict=True)):
        lengths = [len(sent[at][1]) for at, how in audited.items() if how == "given-length"]
        context = contexts.setdefault(
            ((*lengths,), tuple(sent[at] for at in colluders)), len(contexts)
        )
        for chosen in product(*choices):
            column = columns.setdefault((context, tuple(name for name, _ in chosen)), len(columns))
            entries.append((row, column, prod(share for _, share in chosen)))
    rows, places, shares = (np.array(column) for column in zip(*entries, strict=True))
    signals, merged = _distinct(np.sum(group.arrivals, axis=0))
    joint = sparse.csc_array((group.probabilities[rows] * shares, (merged[rows], places)))
    joint.eliminate_zeros()
    known = list(contexts)
    labels = [(*known[context], secret) for context, secret in columns]
    colluder_leak = _information(labels, np.asarray(joint.sum(axis=0), float)) if colluders else 0.0
    return NoiselessPmf(
        signals, joint, np.array([context for context, _ in columns]), colluder_leak
    )


def _information(cases: Sequence[tuple[Hashable, ...]], probabilities: Floats) -> float:
    """I(second; third | first)."""

    def entropy(*places: int) -> float:
        pmf: defaultdict[Hashable, float] = defaultdict(float)
        for case, chance in zip(cases, probabilities, strict=True):
            pmf[tuple(case[place] for place in places)] += chance
        return float(entr(list(pmf.values())).sum() / np.log(2))

    return entropy(0, 1) + entropy(0, 2) - entropy(0, 1, 2) - entropy(0)


def _secret_given_word(words: set[str], reading: str) -> dict[str, list[tuple[str, float]]]:
    """p(s | word). Under the stream reading, the queue goes on with fair bits after the word."""
    if reading != "stream":
        return {word: [(word, 1)] for word in words}
    cells = PrefixCells(words, max(map(len, words)))
    found: dict[str, list[tuple[str, float]]] = {word: [] for word in cells.words}
    for index, (cell, size) in enumerate(zip(cells.words, cells.sizes, strict=True)):
        for start in cells.starts(index) if size else ():
            found[start].append((cell, size / (1 << cells.depth - len(start))))
    return found


def _convolved(first: NoiselessPmf, second: NoiselessPmf) -> NoiselessPmf:
    _check_cases(first.joint.nnz * second.joint.nnz)
    _check_cases(first.signals.size * len(second.signals) // 2)
    sums = first.signals[:, None] + second.signals
    signals, merged = _distinct(sums.reshape(-1, sums.shape[2]))
    pairs = sparse.coo_array(sparse.kron(first.joint, second.joint, format="coo"))
    shape = len(signals), pairs.shape[1]
    joint = sparse.csc_array((pairs.data, (merged[pairs.row], pairs.col)), shape=shape)
    contexts = np.add.outer(first.contexts * (second.contexts.max() + 1), second.contexts)
    joint.eliminate_zeros()
    return NoiselessPmf(
        signals, joint, contexts.ravel(), first.colluder_leak + second.colluder_leak
    )


def _distinct(signals: Floats) -> tuple[Floats, Integers]:
    """The signals that floats can tell apart, and where each given one is among them."""
    merged = np.zeros(len(signals), np.int64)
    near = RESOLUTION * np.abs(signals).max()
    count = 1
    for axis in signals.T:
        values = np.unique(axis)
        starts = values[1:][np.diff(values) > near]
        merged = merged * (len(starts) + 1) + np.searchsorted(starts, axis, side="right")
        count *= len(starts) + 1
        if count > MAX_CASES:
            used, merged = np.unique(merged, return_inverse=True)
            count = len(used)
    example = np.full(count, -1)
    example[merged] = np.arange(len(signals))
    return signals[example[example >= 0]], (np.cumsum(example >= 0) - 1)[merged]


def _check_cases(count: int) -> None:
    if count > MAX_CASES:
        raise LimitError(
            f"a leak under noise can weigh {MAX_CASES:,} cases of points and secrets, and this "
            f"one needs {count:,}; take one user at a time, or a smaller scheme"
        )
