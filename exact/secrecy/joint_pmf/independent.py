"""p(s, y) for one symbol of independent users, by convolution: Y = Σₖ gₖ·Xₖ.

The users are split into two independent summands, and each of those is convolved here. The witness
needs the outcomes with one sum, which are found by meeting in the middle.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cache
from itertools import islice, product
from math import prod

from exact.errors import LimitError, quoted
from exact.information.convolution import Pmf, summed_by_key
from exact.secrecy.joint_pmf.factored import FactoredPmf, Summand, sums_seen_as
from exact.secrecy.joint_pmf.indexing import LatticeIndex
from exact.secrecy.joint_pmf.outcomes import (
    MAX_OUTCOMES,
    MAX_WEIGHT_BITS,
    AnyBlock,
    Points,
    Sent,
    Spelling,
    block_of,
)
from exact.secrecy.relay import Relay
from exact.secrecy.results import MAX_CASES_SHOWN, Confusion
from exact.secrecy.scheme import Scheme, as_columns
from exact.secrecy.tolerance import clusters

MAX_PARTNER_SUMS = 1 << 22
MAX_MERGED_SUMS = 1 << 20
MAX_MERGED_PAIRS = 1 << 22

_Choice = tuple[int, ...]
"""For each of some users, the number of one of their distinct rows."""


class IndependentUsers:
    """A view is the index of a sum.

    Ray subtracts what colluders send, so each of them may as well always send the first row.
    """

    def __init__(self, scheme: Scheme, relay: Relay, spellings: Sequence[Spelling]) -> None:
        self._relay, self._spell = relay, spellings
        users = scheme.users.items()
        columns = (
            as_columns(rows[:1] if user in relay.colluding else rows) for user, rows in users
        )
        self._points, self._words, self._weights = zip(*columns, strict=True)
        arrivals = [relay.arrivals(user, points) for user, points in enumerate(self._points)]
        self._lattice = LatticeIndex(arrivals, relay.modulus)
        self._packing = self._lattice.packing
        self._indices = self._packing.indices
        self._pmfs = list(map(summed_by_key, self._indices, self._weights))
        self._summand, self._sum = cache(self._summand_of), cache(self._sum_of)
        self.cases = cache(self._cases)
        self._everyone = range(len(users))
        self._merged = self._merge() if relay.tolerance else None

    def pmf(self, senders: Sequence[int]) -> FactoredPmf:
        """One summand is the last sender, and the other is the sum of all other users."""
        rest = tuple(user for user in self._everyone if user not in senders)
        noise: Summand = {(): self._sum_of(rest)}
        if len(senders) == 1:
            whose = f"the secret of {self._names(senders)}"
            whose += f" beside {self._names(rest)}" if rest else ""
            return FactoredPmf(self._summand(senders[0]), noise, self._packing, self._merged, whose)
        whose = f"the joint secret of {self._names(senders)}"
        *parts, last = map(self._summand, senders)
        first = self._together([noise, *parts], whose)
        return FactoredPmf(first, last, self._packing, self._merged, whose)

    def likeness(self, senders: Sequence[int]) -> Hashable:
        """Equal for users who send alike, and so leak alike."""
        words = (tuple(map(self._spell[user], self._words[user])) for user in senders)
        return *words, *(tuple(own[k]) for k in senders for own in (self._indices, self._weights))

    def words(self, sender: int) -> Counter[str]:
        """The prior of one user's word."""
        summand = self._summand(sender)
        return Counter({word: sum(pmf.values()) for ((word,),), pmf in summand.items()})

    def shown(self, view: int) -> tuple[Points, tuple[Sent, ...]]:
        """The sum that a view stands for, and what the colluders tell."""
        sent = self.first()[1].sent if self._relay.colluding else ()
        known = tuple(own for own in sent if own.user in self._relay.colluding)
        return (self._lattice.point(view),), known

    def first(self) -> tuple[int, AnyBlock]:
        """The first outcome, and its view."""
        choice = (0,) * len(self._everyone)
        return self._view(choice), self._block(choice)

    def confusion(self, sender: int) -> Confusion | None:
        """Two words at one view. The others subtract their own points, so any of those will do."""
        views, words = self._indices[sender], self._words[sender]
        if self._merged is None and len(self._pmfs[sender]) == len(views):
            return None

        def choice(row: int) -> _Choice:
            return tuple(row if user == sender else 0 for user in self._everyone)

        if self._merged is not None:
            views = [self._view(choice(row)) for row in range(len(views))]
        earliest: dict[int, int] = {}
        for row, view in enumerate(views):
            if words[first := earliest.setdefault(view, row)] != words[row]:
                (y, _), relay = self.shown(self._view(choice(row))), self._relay
                blocks = self._block(choice(first)), self._block(choice(row))
                return Confusion(relay.receiver(sender), y, *blocks, relay.users[sender])
        return None

    def _cases(self, view: int) -> list[tuple[AnyBlock, int]]:
        """The outcomes with this view and their weights, up to one more than is ever shown."""
        sums = sums_seen_as(view, self._merged)
        choices = (choice for total in sums for choice in self._split(total, self._everyone))
        return [
            (self._block(choice), prod(map(list.__getitem__, self._weights, choice)))
            for choice in sorted(islice(choices, MAX_CASES_SHOWN + 1), key=lambda own: own[::-1])
        ]

    def _split(self, total: int, users: range) -> list[_Choice]:
        """The choices of rows that give this sum. It stops once there are too many to show."""
        if len(users) == 1:
            return [(row,) for row, index in enumerate(self._indices[users[0]]) if index == total]
        earlier, later = users[: len(users) // 2], users[len(users) // 2 :]
        lefts, rights, found = self._sum(earlier), self._sum(later), list[_Choice]()
        for left, right in zip(lefts, self._packing.subtract(total, lefts), strict=True):
            if right in rights:
                halves = product(self._split(left, earlier), self._split(right, later))
                found += (a + b for a, b in islice(halves, MAX_CASES_SHOWN + 1))
                if len(found) > MAX_CASES_SHOWN:
                    break
        return found

    def _block(self, choice: _Choice) -> AnyBlock:
        points, words = (
            [(own[row],) for own, row in zip(column, choice, strict=True)]
            for column in (self._points, self._words)
        )
        return block_of(self._relay.users, points, words)

    def _view(self, choice: _Choice) -> int:
        total = 0
        for indices, row in zip(self._indices, choice, strict=True):
            total = self._packing.wrap(total + indices[row])
        return total if self._merged is None else self._merged[total]

    def _summand_of(self, user: int) -> Summand:
        pmfs: dict[str, dict[int, int]] = {word: {} for word in dict.fromkeys(self._words[user])}
        rows = zip(self._words[user], self._indices[user], self._weights[user], strict=True)
        for word, index, weight in rows:
            pmf = pmfs[word]
            pmf[index] = pmf.get(index, 0) + weight
        return {((self._spell[user](word),),): pmf for word, pmf in pmfs.items()}

    def _together(self, parts: Sequence[Summand], whose: str) -> Summand:
        """Independent summands as one, whose secret is all of theirs."""
        longest = prod(max(map(len, part.values())) for part in parts)
        if parts[2:] and prod(map(len, parts)) * min(longest, self._packing.size) > MAX_OUTCOMES:
            raise LimitError(f"{whose} has too many values; audit one user at a time")
        total, *later = parts
        for part in later:
            pairs = product(total.items(), part.items())
            total = {start + end: self._packing.convolve(p, q) for (start, p), (end, q) in pairs}
        return total

    def _sum_of(self, users: Sequence[int]) -> Pmf:
        """The pmf of the sum of these users' points."""
        pmfs = [self._pmfs[user] for user in users]
        if len(pmfs) <= 1:
            return pmfs[0] if pmfs else {0: 1}
        bits, size = sum(sum(pmf.values()).bit_length() for pmf in pmfs), self._packing.size
        if size <= MAX_PARTNER_SUMS and min(size, prod(map(len, pmfs))) * bits > MAX_WEIGHT_BITS:
            raise LimitError(
                f"the sums of {self._names(users)} need weights with too many digits; "
                "use fewer users or rows"
            )
        reason = f"an audit can take {MAX_PARTNER_SUMS:,} of them"
        if min(prod(sorted(map(len, pmfs))[-2:]), size) <= MAX_PARTNER_SUMS:
            try:
                if len(total := self._packing.sum(pmfs)) <= MAX_PARTNER_SUMS:
                    return total
            except LimitError as error:
                reason = str(error)
        raise LimitError(f"the points of {self._names(users)} may have too many sums: {reason}")

    def _merge(self) -> dict[int, int]:
        """For each sum, the least sum of its cluster."""
        everyone, relay = self._everyone, self._relay
        assert relay.tolerance
        *others, largest = sorted(everyone, key=lambda user: len(self._pmfs[user]))
        pairs = len(self._pmfs[largest]) * len(self._sum_of(others))
        fits = min(pairs, self._packing.size) <= MAX_MERGED_PAIRS
        if not fits or len(sums := sorted(self._sum_of(everyone))) > MAX_MERGED_SUMS:
            raise LimitError(
                f"a tolerance can merge {MAX_MERGED_SUMS:,} sums from {MAX_MERGED_PAIRS:,} pairs, "
                f"and {self._names(everyone)} make more; write the points exactly"
            )
        leaders = clusters(list(map(self._lattice.point, sums)), relay.tolerance, relay.modulus)
        return {total: sums[leader] for total, leader in zip(sums, leaders, strict=True)}

    def _names(self, users: Sequence[int]) -> str:
        largest = max(users, key=lambda user: len(self._words[user]))
        name = f"{quoted(self._relay.users[largest])} ({len(self._words[largest]):,} rows)"
        return name if len(users) == 1 else f"{name} and {len(users) - 1:,} more of the users"
