"""The law of one symbol when the users are independent, by convolution."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache, partial
from itertools import islice, product
from math import prod

from exact.errors import LimitError, quoted
from exact.information.chunks import Runner
from exact.information.convolution import Pmf
from exact.secrecy.joint_pmf.enumerated import Spelling
from exact.secrecy.joint_pmf.factored import FactoredPmf
from exact.secrecy.joint_pmf.indexing import LatticeIndex
from exact.secrecy.joint_pmf.outcomes import (
    MAX_OUTCOMES,
    MAX_WEIGHT_BITS,
    AnyBlock,
    Points,
    Sent,
    block_of,
)
from exact.secrecy.leakage.conditionals import Summand, mixture
from exact.secrecy.leakage.listed import Leakage, PmfByView, Secret
from exact.secrecy.relay import Relay
from exact.secrecy.results import MAX_CASES_SHOWN, Confusion
from exact.secrecy.scheme import Scheme, ways_to_send
from exact.secrecy.tolerance import clusters

MAX_PARTNER_SUMS = 1 << 22
MAX_MERGED_SUMS = 1 << 20
MAX_MERGED_PAIRS = 1 << 22

_Choice = tuple[int, ...]
"""For each of some users, the number of one of their ways to send."""


class IndependentUsers:
    """A view is the index of a sum.

    Ray subtracts what colluders send, so each of them may as well always send the first row.
    """

    def __init__(
        self, scheme: Scheme, relay: Relay, spellings: Sequence[Spelling], runner: Runner
    ) -> None:
        self._relay, self._spell, self._runner = relay, spellings, runner
        laws = [
            ways_to_send(rows[:1] if user in relay.colluding else rows)
            for user, rows in scheme.users.items()
        ]
        self._ways = [list(law) for law in laws]
        self._weights = [list(law.values()) for law in laws]
        arrivals = [relay.arrivals(k, (point for point, _ in law)) for k, law in enumerate(laws)]
        self._places = LatticeIndex(arrivals, relay.modulus)
        self._packing = self._places.packing
        self._indices = self._packing.indices
        self._lines = list(map(_line, self._indices, self._weights))
        self._side, self._sum_of = cache(self._side_of), cache(self._sum_between)
        self._completer = cache(lambda *run: self._places.completer(self._sum_of(*run)))
        self._found: dict[Hashable, Leakage] = {}
        self._choices: dict[int, list[_Choice]] = {}
        self._merged = self._merge() if relay.tolerance else None

    def shown(self, view: int) -> tuple[Points, tuple[Sent, ...]]:
        sent = self.first()[1].sent if self._relay.colluding else ()
        known = tuple(own for own in sent if own.user in self._relay.colluding)
        return (self._places.point(view),), known

    def words(self, sender: int) -> Counter[str]:
        side = self._side(sender)
        return Counter({word: sum(line.values()) for ((word,),), line in side.items()})

    def table(self, senders: Sequence[int], most: int) -> PmfByView:
        return self._sided(senders).table(most)

    def leakage(self, senders: Sequence[int], reading: str) -> Leakage:
        # Users who send alike leak alike.
        words = (tuple(self._spell[k](word) for _, word in self._ways[k]) for k in senders)
        lines = (tuple(own[k]) for k in senders for own in (self._indices, self._weights))
        key = reading, *words, *lines
        if key not in self._found:
            sided = self._sided(senders)
            self._found[key] = sided.leakage(reading, self._runner, partial(self._row, sided))
        return self._found[key]

    def ways(self, view: int) -> list[tuple[AnyBlock, int]]:
        if view not in self._choices:
            everyone = (self._split(total, 0, len(self._lines)) for total in self._members(view))
            found = list(islice((c for own in everyone for c in own), MAX_CASES_SHOWN + 1))
            self._choices[view] = sorted(found, key=lambda choice: choice[::-1])
        return [
            (self._block(choice), prod(map(list.__getitem__, self._weights, choice)))
            for choice in self._choices[view]
        ]

    def first(self) -> tuple[int, AnyBlock]:
        choice = (0,) * len(self._lines)
        return self._view(choice), self._block(choice)

    def confusion(self, sender: int) -> Confusion | None:
        """The others subtract their own points, so it does not matter which those are."""
        views = self._indices[sender]
        if self._merged is None and len(self._lines[sender]) == len(views):
            return None

        def choice(way: int) -> _Choice:
            return tuple(way * (k == sender) for k in range(len(self._lines)))

        if self._merged is not None:
            views = [self._view(choice(way)) for way in range(len(views))]
        ways, earliest = self._ways[sender], dict[int, int]()
        for way, view in enumerate(views):
            if ways[first := earliest.setdefault(view, way)][1] != ways[way][1]:
                (y, _), relay = self.shown(self._view(choice(way))), self._relay
                blocks = self._block(choice(first)), self._block(choice(way))
                return Confusion(relay.receiver(sender), y, *blocks, relay.users[sender])
        return None

    def _block(self, choice: _Choice) -> AnyBlock:
        sent = list(map(list.__getitem__, self._ways, choice))
        return block_of(self._relay.users, [(x,) for x, _ in sent], [(w,) for _, w in sent])

    def _view(self, choice: _Choice) -> int:
        total = 0
        for indices, way in zip(self._indices, choice, strict=True):
            total = self._packing.wrap(total + indices[way])
        return total if self._merged is None else self._merged[total]

    def _members(self, view: int) -> list[int]:
        if self._merged is None:
            return [view]
        return [total for total, leader in self._merged.items() if leader == view]

    def _side_of(self, user: int) -> Summand:
        lines: dict[str, dict[int, int]] = {}
        own = zip(self._ways[user], self._indices[user], self._weights[user], strict=True)
        for (_, word), index, weight in own:
            line = lines.setdefault(word, {})
            line[index] = line.get(index, 0) + weight
        return {((self._spell[user](word),),): line for word, line in lines.items()}

    def _sum(self, users: Sequence[int]) -> Pmf:
        if len(users) <= 1:
            return self._lines[users[0]] if users else {0: 1}
        lines = [self._lines[user] for user in users]
        bits, size = sum(sum(line.values()).bit_length() for line in lines), self._packing.size
        if size <= MAX_PARTNER_SUMS and min(size, prod(map(len, lines))) * bits > MAX_WEIGHT_BITS:
            raise LimitError(
                f"the sums of {self._names(users)} need weights with too many digits; "
                "use fewer users or rows"
            )
        reason = f"an audit can take {MAX_PARTNER_SUMS:,} of them"
        if min(prod(sorted(map(len, lines))[-2:]), size) <= MAX_PARTNER_SUMS:
            try:
                if len(total := self._packing.sum(lines)) <= MAX_PARTNER_SUMS:
                    return total
            except LimitError as error:
                reason = str(error)
        raise LimitError(f"the points of {self._names(users)} may have too many sums: {reason}")

    def _sum_between(self, start: int, stop: int) -> Pmf:
        return self._sum(range(start, stop))

    def _names(self, users: Sequence[int]) -> str:
        largest = max(users, key=lambda user: len(self._ways[user]))
        name = f"{quoted(self._relay.users[largest])} ({len(self._ways[largest]):,} rows)"
        return name if len(users) == 1 else f"{name} and {len(users) - 1:,} more of the users"

    def _sided(self, senders: Sequence[int]) -> FactoredPmf:
        """The last sender is one side. All other users are the other, unless they have no say."""
        rest = [user for user in range(len(self._lines)) if user not in senders]
        if len(senders) == 1:
            whose = f"the secret of {self._names(senders)}"
            whose += f" beside {self._names(rest)}" if rest else ""
            return FactoredPmf(
                self._side(senders[0]), {(): self._sum(rest)}, self._packing, self._merged, whose
            )
        whose = f"the joint secret of {self._names(senders)}"
        parts = [self._side(sender) for sender in senders[:-1]]
        longest = prod(max(map(len, part.values())) for part in parts)
        if parts[1:] and prod(map(len, parts)) * min(longest, self._packing.size) > MAX_OUTCOMES:
            raise LimitError(f"{whose} has too many values; audit one user at a time")
        own: Summand = {(): self._sum(rest)}
        for part in parts:
            pairs = product(own.items(), part.items())
            own = {start + end: self._packing.sum([a, b]) for (start, a), (end, b) in pairs}
        return FactoredPmf(own, self._side(senders[-1]), self._packing, self._merged, whose)

    def _row(self, sided: FactoredPmf, view: int) -> Mapping[Secret, int]:
        """The weight of each secret at one view."""
        row: Counter[Secret] = Counter()
        complete = self._places.completer(mixture((1, line) for line in sided.other.values()))
        members = self._members(view)
        needed: dict[int | None, list[tuple[Secret, int]]] = {}
        for start, line in sided.own.items():
            for (index, weight), total in product(line.items(), members):
                if (partner := complete(total, index)) is not None:
                    needed.setdefault(partner, []).append((start, weight))
        for end, line in sided.other.items():
            for partner in line.keys() & needed.keys():
                for start, weight in needed[partner]:
                    row[start + end] += weight * line[partner]
        return row

    def _split(self, total: int, start: int, stop: int) -> list[_Choice]:
        """The ways in which a run of users make a sum, up to one more than is ever shown."""
        if stop - start == 1:
            return [(way,) for way, index in enumerate(self._indices[start]) if index == total]
        middle = (start + stop) // 2
        complete: Callable[[int, int], int | None] = self._completer(middle, stop)
        found: list[_Choice] = []
        for left in self._sum_of(start, middle):
            if (right := complete(total, left)) is not None:
                halves = product(self._split(left, start, middle), self._split(right, middle, stop))
                found += (a + b for a, b in islice(halves, MAX_CASES_SHOWN + 1))
                if len(found) > MAX_CASES_SHOWN:
                    break
        return found

    def _merge(self) -> dict[int, int]:
        everyone, relay = range(len(self._lines)), self._relay
        assert relay.tolerance
        pairs = max(map(len, self._lines)) * len(self._sum(sorted(everyone, key=self._rows)[:-1]))
        fits = min(pairs, self._packing.size) <= MAX_MERGED_PAIRS
        if not fits or len(sums := sorted(self._sum(everyone))) > MAX_MERGED_SUMS:
            raise LimitError(
                f"a tolerance can merge {MAX_MERGED_SUMS:,} sums from {MAX_MERGED_PAIRS:,} pairs, "
                f"and {self._names(everyone)} make more; write the points exactly"
            )
        leaders = clusters(list(map(self._places.point, sums)), relay.tolerance, relay.modulus)
        return {total: sums[leader] for total, leader in zip(sums, leaders, strict=True)}

    def _rows(self, user: int) -> int:
        return len(self._lines[user])


def _line(indices: Sequence[int], weights: Sequence[int]) -> Pmf:
    line = dict(zip(indices, weights, strict=True))
    if len(line) == len(indices):
        return line
    return mixture((weight, {index: 1}) for index, weight in zip(indices, weights, strict=True))
