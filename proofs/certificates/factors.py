"""The two factors of a secret scheme's joint pmf, P(K, Y)·P(S | K), for a solver to confirm.

They are left unnormalised, but for rows with `given`, because long fractions slow the solvers.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple

from exact.secrecy.joint_pmf.outcomes import Words
from proofs.certificates.layout import Coordinates, Glimpse, Layout

View = tuple[Glimpse, ...]

LENGTH_BASE = 2048
"""K has the words' lengths as its digits."""


class Factors(NamedTuple):
    """For one K: the words' weights at the view with fewest, and each view's multiple of them.

    `shared` says that this holds for the words themselves, and not only for the queues.
    """

    known: int
    views: dict[View, Fraction]
    words: dict[Words, Fraction]
    shared: bool


def factors(layout: Layout, senders: Sequence[int], given_length: bool) -> Iterator[Factors]:
    """In increasing order of K."""
    table: dict[int, dict[View, dict[Words, Fraction]]] = defaultdict(lambda: defaultdict(dict))
    for block in product(_symbols(layout), repeat=layout.symbols):
        view, sent, chances = zip(*block, strict=True)
        words = tuple(symbol[user] for user in senders for symbol in sent)
        known = sum(len(w) * LENGTH_BASE**k for k, w in enumerate(words)) if given_length else 0
        row = table[known][view]
        row[words] = row.get(words, 0) + prod(chances, start=Fraction(1))
    for known, rows in sorted(table.items()):
        pmf = min(rows.values(), key=len)
        mass = sum(pmf.values(), Fraction(0))
        views = {view: sum(row.values()) / mass for view, row in rows.items()}
        shared = all(
            p == views[y] * pmf.get(s, 0) for y, row in rows.items() for s, p in row.items()
        )
        yield Factors(known, views, pmf, shared)


def _symbols(layout: Layout) -> Iterator[tuple[Glimpse, Words, Fraction]]:
    draws = []
    for rows, gain in zip(layout.rows, layout.gains, strict=True):
        totals: dict[Coordinates, Fraction] = defaultdict(Fraction)
        for row in rows:
            totals[row.given] += row.weight
        arrivals = ([sum(c * row.point[j] for c, j in terms) for terms in gain] for row in rows)
        chances = (row.weight / (totals[row.given] if row.given else 1) for row in rows)
        draws.append(list(zip(rows, arrivals, chances, strict=True)))
    for drawn in product(*draws):
        chosen, arrived, weights = zip(*drawn, strict=True)
        if (k := layout.follower) is None or chosen[k].given == chosen[1 - k].point:
            total = layout.reduced(tuple(map(sum, zip(*arrived, strict=True))))
            told = tuple((chosen[user].point, chosen[user].word) for user in layout.colluding)
            yield (total, told), tuple(row.word for row in chosen), prod(weights, start=Fraction(1))
