"""Every run of two `ChainedUser`s, for the auditor."""

from collections import Counter
from collections.abc import Iterable, Iterator
from copy import copy
from functools import cache
from itertools import product
from operator import add

from exact.chained.user import ChainedUser, Steps
from exact.secrecy.joint_pmf.outcomes import PAIR, Block, Outcomes, Points
from exact.secrecy.queues import BitQueue, bit_text

_Users = tuple[ChainedUser, ChainedUser]


def all_runs(scheme: Steps, widths: tuple[int, int], block: int, rounds: int) -> Outcomes:
    """The law of what is sent, when the secrets and the filler are fair bits."""
    known: dict[object, _Users] = {}

    @cache
    def moves(users: _Users, last: bool) -> list[tuple[Block, _Users]]:
        ways = (_ways(user, width, block) for user, width in zip(users, widths, strict=True))
        return [
            (Block(a, b, words_a, words_b), users if last else received(alice, bob, a, b))
            for (alice, a, words_a), (bob, b, words_b) in product(*ways)
        ]

    def received(alice: ChainedUser, bob: ChainedUser, a: Points, b: Points) -> _Users:
        after = copy(alice), copy(bob)
        for user in after:
            user.receive([x + y for x, y in zip(a, b, strict=True)])
        # Users in the same state go on alike, so each state is run once.
        return known.setdefault(tuple(tuple(vars(user).values()) for user in after), after)

    start = ChainedUser(scheme, PAIR[0]), ChainedUser(scheme, PAIR[1])
    runs: Iterable[tuple[Block, _Users]] = [(Block((), (), (), ()), start)]
    for turn in range(1, rounds + 1):
        runs = [
            (Block(*map(add, so_far, sent)), after)
            for so_far, users in runs
            for sent, after in moves(users, turn == rounds)
        ]
    return Counter(sent for sent, _ in runs)


def _ways(
    user: ChainedUser, width: int, block: int
) -> Iterator[tuple[ChainedUser, Points, tuple[str, ...]]]:
    """For each input: the user after sending, the points, and the secret word on each."""
    length = width * block
    probe = BitQueue("0" * length)
    copy(user).send(probe, BitQueue("0" * length))
    taken = length - len(probe)
    for inputs in range(1 << length):
        bits, sender = bit_text(inputs, length), copy(user)
        points = sender.send(BitQueue(bits[:taken]), BitQueue(bits[taken:]))
        yield sender, points, tuple(bits[:taken][i : i + width] for i in range(0, length, width))
