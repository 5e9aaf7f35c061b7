"""An exact test of the chained scheme's secrecy that needs no enumeration.

Run the real users. Then choose other secrets and, from the last round backwards, find the
filler under which they must give the very same sums. Run the real users on that. A pad
that is constant, stale or used twice gives other sums.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from exact.chained.scheme import MAX_BLOCK, MODES, ChainedScheme
from exact.chained.user import ChainedUser
from exact.secrecy.joint_pmf.outcomes import PAIR
from exact.secrecy.queues import BitQueue, bit_text
from proofs.guards import EVERY_LOG_SIZE, FAR_LOG_SIZES, LARGEST_LOG_SIZES, FaultError, Faults
from proofs.guards.fibres import Definition, Part, other_constellations

_Pair = tuple[str, str]
"""Alice's bits, and Bob's."""


class _Round(NamedTuple):
    labels: list[list[int]]
    sums: list[Any]
    part: Part
    taken: list[int]
    """How many secret bits each user took."""


class _Trial(Definition):
    def __init__(self, scheme: ChainedScheme, rounds: int, draw: Callable[[int], str]) -> None:
        super().__init__(scheme.ma, scheme.mb, scheme.superposition)
        self.scheme, self.rounds, self.draw = scheme, rounds, draw
        self.divided = scheme.mode == "joint"

    def check(self) -> None:
        inputs = [self.draw(self.rounds * self.scheme.block * width) for width in self.widths * 2]
        first = self._run(inputs[:2], inputs[2:])
        second = self._run(*self._other_inputs(first))
        if [seen.sums for seen in first] != [seen.sums for seen in second]:
            raise FaultError("other secrets cannot give the same sums")

    def _run(self, secrets: Sequence[str], fillers: Sequence[str]) -> list[_Round]:
        users = [ChainedUser(self.scheme, user) for user in PAIR]
        queues = [BitQueue(bits) for bits in (*secrets, *fillers)]
        rounds: list[_Round] = []
        for _ in range(self.rounds):
            left = [len(queue) for queue in queues]
            sent = [user.send(*queues[side::2]) for side, user in enumerate(users)]
            taken = [before - len(queue) for before, queue in zip(left, queues, strict=True)]
            sums = [x + y for x, y in zip(*sent, strict=True)]
            for side in (0, 1):
                heard = users[1 - side].receive(sums)
                if heard != secrets[side][len(secrets[side]) - left[side] :][: taken[side]]:
                    raise FaultError("the partner does not hear the secret bits")
                if taken[side] + taken[side + 2] != self.scheme.block * self.widths[side]:
                    raise FaultError("a label is not made of secret bits and filler")
            length = rounds[-1].part.bits if rounds else 0
            if (sum(taken[:2]) != length) if self.divided else (taken[:2] != [length] * 2):
                raise FaultError("the pads are not as long as the key")
            a, b = ([*map(self.points[side].index, sent[side])] for side in (0, 1))
            (part,) = self.parts(a, b, self.scheme.block)
            rounds.append(_Round([a, b], sums, part, taken[:2]))
        return rounds

    def _other_inputs(self, rounds: list[_Round]) -> tuple[_Pair, _Pair]:
        secrets, fillers, labels = ["", ""], ["", ""], rounds[-1].labels
        for turn in reversed(range(self.rounds)):
            taken = rounds[turn].taken
            bits = [
                (f"{{:0{width}b}}" * len(own)).format(*own)
                for own, width in zip(labels, self.widths, strict=True)
            ]
            chosen = [self.draw(count) for count in taken]
            pads = [_xor(bits[side], chosen[side]) for side in (0, 1)]
            if not self.divided:
                # One secret is free, and the other is the uniform one that hides it.
                pads = [pads[self.widths[0] % 2]] * 2
                chosen = [_xor(own, pads[0]) for own in bits]
            for side in (0, 1):
                secrets[side] = chosen[side] + secrets[side]
                fillers[side] = bits[side][taken[side] :] + fillers[side]
            if turn:
                key = pads[0] + pads[1] if self.divided else pads[0]
                labels = self._with_key(rounds[turn - 1], key)
        return (secrets[0], secrets[1]), (fillers[0], fillers[1])

    def _with_key(self, seen: _Round, key: str) -> list[list[int]]:
        """The labels with the same sums and part that give this key."""
        position, alice = seen.part.start + int(key or "0", 2), []
        for labels, size, _ in reversed([*map(self.fibre, *seen.labels)]):
            position, place = divmod(position, size)
            alice.append(labels[place])
        alice.reverse()
        left = (y - self.points[0][a] for y, a in zip(seen.sums, alice, strict=True))
        return [alice, [*map(self.points[1].index, left)]]


def _xor(bits: str, pad: str) -> str:
    return bit_text(int("0" + bits[: len(pad)], 2) ^ int("0" + pad, 2), len(pad))


def _schemes() -> Iterator[tuple[ChainedScheme, int]]:
    """Each with a number of rounds: every pair of sizes, every L up to 64, and the extremes."""
    for a, b, mode in product(EVERY_LOG_SIZE, EVERY_LOG_SIZE, MODES):
        yield ChainedScheme(1 << a, 1 << b, mode, 1 + (a + 2 * b) % 4), 6 if min(a, b) < 3 else 3
    for block in range(5, 65):
        mode = "joint" if block % 3 else "individual"
        yield ChainedScheme(2 << block % 6, 2 << block % 7, mode, block), 3
    for mode in MODES:
        for a, b in (*FAR_LOG_SIZES, LARGEST_LOG_SIZES):
            yield ChainedScheme(1 << a, 1 << b, mode, 1), 3
            yield ChainedScheme(1 << b, 1 << a, mode, 3), 3
        for a, b, block, rounds in (
            (16, 16, 100, 3),
            (7, 3, 300, 3),
            (2, 4, 1, 300),
            (16, 15, 1, 70),
        ):
            yield ChainedScheme(1 << a, 1 << b, mode, block), rounds
    for pair, (mode, block) in product(other_constellations(), zip(MODES, (7, 1), strict=True)):
        yield ChainedScheme.of(pair.alice, pair.bob, mode, block), 8
    yield ChainedScheme(4, 4, block=MAX_BLOCK), 2


def faults() -> Faults:
    """`ChainedUser` on `ChainedScheme`, as the audit and users' programs run it."""
    generator = random.Random(0)

    def draw(count: int) -> str:
        return bit_text(generator.getrandbits(count), count)

    for scheme, rounds in _schemes():
        try:
            _Trial(scheme, rounds, draw).check()
        except (FaultError, ValueError, IndexError) as error:
            found = {"ma": scheme.ma, "mb": scheme.mb, "mode": scheme.mode, "block": scheme.block}
            yield found | {"pam": scheme.superposition is None, "fault": str(error)}
