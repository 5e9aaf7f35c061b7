"""The whole posterior P(s | y) = p(s, y) / p(y), by Bayes' rule, for small schemes."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import prod
from typing import Any

from exact.errors import LimitError
from exact.numbers.points.vector import point_order
from exact.secrecy.audit import secret_text, setting_of
from exact.secrecy.joint_pmf.outcomes import Auditable, Points, Secret, Sent
from exact.secrecy.leakage.listed import secret_marginal
from exact.secrecy.leakage.prefixes import as_queues, depths_of
from exact.secrecy.queues import bit_text

MAX_POSTERIORS = 1 << 16


@dataclass(frozen=True)
class View:
    """One y: the sums and what colluders tell, with P(y), and P(s | y) for each secret."""

    y: Points
    known: tuple[Sent, ...]
    probability: Fraction
    posterior: tuple[Fraction, ...]


@dataclass(frozen=True)
class Posteriors:
    """`prior`, and the posterior of each view, follow the order of `secrets`."""

    secrets: tuple[str, ...]
    prior: tuple[Fraction, ...]
    views: tuple[View, ...]


def posteriors(
    scheme: Auditable, user: str = "joint", reading: str = "stream", **options: Any
) -> Posteriors:
    """Ray's posterior at each sum. `options` are those of `audit`.

    The secrets are the starts of the queue under `stream`, and otherwise the words. A
    colluder who is independent of the others only shifts the sums, and sends the first row.

    >>> from pncsec import tree_scheme
    >>> found = posteriors(tree_scheme(4, 16), "bob")
    >>> print(found.views[4].y, found.secrets[0], found.views[4].posterior[0])
    (-10,) 00 7/16
    """
    setting = setting_of(scheme, [user], [reading], **options)
    senders = setting.relay.senders(user)
    one = setting.source.pmf(senders).table(4 * MAX_POSTERIORS)
    _check(sum(map(len, one.values())) ** setting.draws)
    table: dict[tuple[int, ...], Mapping[Secret, int]] = {}
    for views in product(one, repeat=setting.draws):
        row = table[views] = dict[Secret, int]()
        for chosen in product(*(one[view].items() for view in views)):
            words = zip(*(secret for secret, _ in chosen), strict=True)
            row[tuple(sum(own, ()) for own in words)] = prod(weight for _, weight in chosen)
    if reading == "stream":
        depths = depths_of(as_queues({secret: 1 for row in table.values() for secret in row}))
        _check(len(table) * max(map(len, table.values())))
        table = {views: _starts(row, depths, len(table)) for views, row in table.items()}
    overall = secret_marginal(table)
    _check(len(table) * len(overall))
    secrets = sorted(overall)

    def chances(weights: Mapping[Secret, int]) -> tuple[Fraction, ...]:
        total = sum(weights.values())
        return tuple(Fraction(weights.get(secret, 0), total) for secret in secrets)

    total = overall.total()
    found = [
        View(*setting.shown(views), Fraction(sum(own.values()), total), chances(own))
        for views, own in table.items()
    ]
    found.sort(key=lambda view: list(map(point_order, view.y)))
    texts = tuple(secret_text(setting.read(secret, senders)) for secret in secrets)
    return Posteriors(texts, chances(overall), tuple(found))


def _starts(row: Mapping[Secret, int], depths: tuple[int, ...], views: int) -> Counter[Secret]:
    """Each word followed by all the fair bits that fill it out to the longest."""
    starts: Counter[Secret] = Counter()
    for words, weight in as_queues(row).items():
        free = [depth - len(word) for depth, word in zip(depths, words, strict=True)]
        _check(views << sum(free))
        for tails in product(*(range(1 << count) for count in free)):
            filled = zip(words, map(bit_text, tails, free), strict=True)
            starts[tuple((word + tail,) for word, tail in filled)] += weight << sum(map(len, words))
    return starts


def _check(cells: int) -> None:
    if cells > MAX_POSTERIORS:
        raise LimitError(
            f"posteriors are listed for up to {MAX_POSTERIORS:,} pairs of a sum and a secret, "
            "and this scheme has more; audit one user, or use fewer rows or symbols"
        )
