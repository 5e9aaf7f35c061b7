"""p(s, y) = Σ p(outcome) over the outcomes with that secret and view, by enumeration.

This serves a scheme with memory, a user who follows another, and points with no useful lattice.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice

from exact.errors import quoted
from exact.information.convolution import Packing
from exact.numbers.points.vector import Point, point_order
from exact.secrecy.joint_pmf.factored import FactoredPmf
from exact.secrecy.joint_pmf.outcomes import AnyBlock, Points, Secret, Sent, Spelling, Words
from exact.secrecy.relay import Relay
from exact.secrecy.results import MAX_CASES_SHOWN, Confusion
from exact.secrecy.tolerance import clusters

_RECENT = 1 << 16


class EnumeratedBlocks:
    """It has the methods of `IndependentUsers`. A view is the rank of what Ray sees.

    Only the view of each block is kept, and `blocks` lists them anew when they are needed.
    """

    def __init__(
        self,
        blocks: Callable[[], Iterable[tuple[AnyBlock, int]]],
        relay: Relay,
        spellings: Sequence[Spelling],
    ) -> None:
        self._blocks, self._relay = blocks, relay
        self._spell = [lru_cache(_RECENT)(partial(_spelt, own)) for own in spellings]
        plain = relay.modulus is None and set(relay.gains) == {1}
        receive = _plain_sum if plain else lru_cache(_RECENT)(relay.receive)
        numbers: dict[tuple[Points, tuple[Sent, ...]], int] = {}
        seen = []
        for block, _ in blocks():
            y = tuple(map(receive, zip(*block.points, strict=True)))
            sent = block.sent if relay.colluding else ()
            known = tuple(own for own in sent if own.user in relay.colluding)
            seen.append(numbers.setdefault((y, known), len(numbers)))
        views = list(numbers)
        del numbers
        if relay.tolerance:
            sums = sorted({total for y, _ in views for total in y}, key=point_order)
            leaders = clusters(sums, relay.tolerance, relay.modulus)
            merged = {total: sums[leader] for total, leader in zip(sums, leaders, strict=True)}
            views = [(tuple(map(merged.__getitem__, y)), known) for y, known in views]
        self._views = sorted(dict.fromkeys(views), key=lambda view: list(map(point_order, view[0])))
        place = {view: index for index, view in enumerate(self._views)}
        places = list(map(place.__getitem__, views))
        self._seen = list(map(places.__getitem__, seen))

    def _each(self) -> Iterator[tuple[int, tuple[AnyBlock, int]]]:
        return zip(self._seen, self._blocks(), strict=True)

    def shown(self, view: int) -> tuple[Points, tuple[Sent, ...]]:
        return self._views[view]

    def words(self, sender: int) -> Counter[str]:
        found: Counter[Words] = Counter()
        for block, weight in self._blocks():
            found[block.words[sender]] += weight
        taken: Counter[str] = Counter()
        for words, weight in found.items():
            taken["".join(self._spell[sender](words))] += weight
        return taken

    def likeness(self, senders: Sequence[int]) -> Hashable:
        return tuple(senders)

    def pmf(self, senders: Sequence[int]) -> FactoredPmf:
        """The whole pmf is one summand, and the other is 0."""
        pmfs: dict[Secret, dict[int, int]] = {}
        for view, (block, weight) in self._each():
            secret = tuple([self._spell[sender](block.words[sender]) for sender in senders])
            pmf = pmfs.setdefault(secret, {})
            pmf[view] = pmf.get(view, 0) + weight
        packing = Packing([[(0,), (1,), (len(self._views),)]])
        names = " and ".join(quoted(self._relay.users[sender]) for sender in senders)
        return FactoredPmf(pmfs, {(): {0: 1}}, packing, None, f"the secret of {names}")

    def cases(self, view: int) -> list[tuple[AnyBlock, int]]:
        cases = (case for seen, case in self._each() if seen == view)
        return list(islice(cases, MAX_CASES_SHOWN + 1))

    def first(self) -> tuple[int, AnyBlock]:
        view, (block, _) = next(self._each())
        return view, block

    def confusion(self, sender: int) -> Confusion | None:
        """The receiver knows y, and all the other users' points and words."""
        heard: dict[Hashable, Words] = {}
        numbers: dict[Hashable, int] = {}
        for view, (block, _) in self._each():
            words, known = block.words[sender], _without(block, sender)
            key = numbers.setdefault(known, len(numbers)) * len(self._views) + view
            if heard.setdefault(key, words) != words:
                alike = (own for seen, (own, _) in self._each() if seen == view)
                first = next(own for own in alike if _without(own, sender) == known)
                relay, y = self._relay, self._views[view][0]
                return Confusion(relay.receiver(sender), y, first, block, relay.users[sender])
        return None


def _spelt(spelling: Spelling, words: Words) -> Words:
    return tuple(map(spelling, words))


def _plain_sum(points: Points) -> Point:
    return sum(points[1:], points[0])


def _without(block: AnyBlock, sender: int) -> Hashable:
    points: tuple[tuple[Hashable, ...], ...] = block.points
    words = block.words
    return sum(points[:sender] + points[sender + 1 :] + words[:sender] + words[sender + 1 :], ())
