"""An exact test of the chained scheme's secrecy that needs no enumeration.

Run the real users. Then choose other secrets and, from the last round backwards, find the
filler under which they must give the very same sums. Run the real users on that. A pad
that is constant, stale or used twice gives other sums.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

import numpy as np

from exact.chained.arrays import FRAME_SYMBOLS, Frames
from exact.chained.scheme import MAX_BLOCK, MODES, ChainedScheme
from exact.chained.user import USERS, ChainedUser
from exact.secrecy.queues import BitQueue, bit_text
from proofs.guards import EVERY_LOG_SIZE, FAR_LOG_SIZES, LARGEST_LOG_SIZES, Faults

_Pair = tuple[str, str]
"""Alice's bits, and Bob's."""

_WANTED = ((None, None), (5, None), (None, 0), (0, 7))


class _ArrayQueue(BitQueue):
    def take(self, count: int) -> Any:
        return np.frombuffer(super().take(count).encode(), np.uint8) & 1


@dataclass(frozen=True)
class _Round:
    labels: tuple[list[int], list[int]]
    taken: tuple[int, int]
    """How many secret bits each user took."""

    @property
    def sums(self) -> list[int]:
        return [a + b for a, b in zip(*self.labels, strict=True)]


class _FaultError(Exception):
    pass


@dataclass
class _Trial:
    scheme: ChainedScheme | Frames
    symbols: int
    rounds: int
    divided: bool
    draw: Callable[[int], str]

    def __post_init__(self) -> None:
        self.sizes = self.scheme.ma, self.scheme.mb
        self.widths = [size.bit_length() - 1 for size in self.sizes]

    def check(self) -> None:
        inputs = [self.draw(self.rounds * self.symbols * width) for width in self.widths * 2]
        first = self._run(inputs[:2], inputs[2:])
        second = self._run(*self._other_inputs(first))
        if [seen.sums for seen in first] != [seen.sums for seen in second]:
            raise _FaultError("other secrets cannot give the same sums")

    def _run(self, secrets: Sequence[str], fillers: Sequence[str]) -> list[_Round]:
        arrays = isinstance(self.scheme, Frames)
        users = [ChainedUser(self.scheme, user) for user in USERS]
        queues = [(_ArrayQueue if arrays else BitQueue)(bits) for bits in (*secrets, *fillers)]
        rounds: list[_Round] = []
        for _ in range(self.rounds):
            left = [len(queue) for queue in queues]
            a, b = (user.send(*queues[side::2]) for side, user in enumerate(users))
            taken = [before - len(queue) for before, queue in zip(left, queues, strict=True)]
            sums = a + b if arrays else [x + y for x, y in zip(a, b, strict=True)]
            for side in (0, 1):
                heard = "".join(map(str, users[1 - side].receive(sums)))
                if heard != secrets[side][len(secrets[side]) - left[side] :][: taken[side]]:
                    raise _FaultError("the partner does not hear the secret bits")
                if taken[side] + taken[side + 2] != self.symbols * self.widths[side]:
                    raise _FaultError("a label is not made of secret bits and filler")
            labels = [
                points.tolist() if arrays else [(x + size - 1) // 2 for x in points]
                for points, size in zip((a, b), self.sizes, strict=True)
            ]
            length = sum(bits for _, bits in self._parts(rounds[-1])) if rounds else 0
            if (sum(taken[:2]) != length) if self.divided else (taken[:2] != [length] * 2):
                raise _FaultError("the pads are not as long as the key")
            rounds.append(_Round((labels[0], labels[1]), (taken[0], taken[1])))
        return rounds

    def _other_inputs(self, rounds: list[_Round]) -> tuple[_Pair, _Pair]:
        secrets, fillers, labels = ["", ""], ["", ""], rounds[-1].labels
        for turn in reversed(range(self.rounds)):
            taken = rounds[turn].taken
            bits = [
                "".join(bit_text(label, width) for label in own)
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
                labels = self._with_key(rounds[turn - 1], "".join(pads[: 1 + self.divided]))
        return (secrets[0], secrets[1]), (fillers[0], fillers[1])

    def _fibres(self, seen: _Round) -> Iterator[list[range]]:
        """For each block, the labels of Alice's that can give each of its sums."""
        ma, mb = self.sizes
        fibres = [range(max(y - mb + 1, 0), min(y + 1, ma)) for y in seen.sums]
        return (fibres[i : i + self.scheme.block] for i in range(0, len(fibres), self.scheme.block))

    def _parts(self, seen: _Round) -> Iterator[tuple[int, int]]:
        """For each block, where its position's part starts, and its bits of key."""
        labels = iter(seen.labels[0])
        for fibres in self._fibres(seen):
            position = 0
            for fibre in fibres:
                position = position * _size(fibre) + next(labels) - fibre.start
            bits = (position ^ prod(map(_size, fibres))).bit_length() - 1
            yield position >> bits << bits, bits

    def _with_key(self, seen: _Round, key: str) -> tuple[list[int], list[int]]:
        """The labels with the same sums and parts that give this key."""
        alice: list[int] = []
        queue = BitQueue(key)
        for fibres, (start, bits) in zip(self._fibres(seen), self._parts(seen), strict=True):
            position, block = start + int(queue.take(bits) or "0", 2), []
            for fibre in reversed(fibres):
                position, digit = divmod(position, _size(fibre))
                block.append(fibre[digit])
            alice += reversed(block)
        return alice, [y - a for y, a in zip(seen.sums, alice, strict=True)]


def _size(fibre: range) -> int:
    return fibre.stop - fibre.start


def _xor(bits: str, pad: str) -> str:
    return bit_text(int("0" + bits[: len(pad)], 2) ^ int("0" + pad, 2), len(pad))


def _schemes() -> Iterator[tuple[ChainedScheme, int]]:
    """Every pair of sizes in both modes, with block lengths in turn, and then the extremes."""
    for a, b, mode in product(EVERY_LOG_SIZE, EVERY_LOG_SIZE, MODES):
        yield ChainedScheme(1 << a, 1 << b, mode, 1 + (a + 2 * b) % 5), 3 + 5 * (min(a, b) < 3)
    for mode in MODES:
        for a, b in (*FAR_LOG_SIZES, LARGEST_LOG_SIZES):
            yield ChainedScheme(1 << a, 1 << b, mode, 1), 3
            yield ChainedScheme(1 << b, 1 << a, mode, 3), 3
        for a, b, block in ((2, 4, 31), (1, 1, 64), (16, 16, 100), (7, 3, 300)):
            yield ChainedScheme(1 << a, 1 << b, mode, block), 3
        yield ChainedScheme(4, 16, mode), 300
    yield ChainedScheme(4, 4, block=MAX_BLOCK), 2


def _frames() -> Iterator[tuple[Frames, int]]:
    for a, b in product(EVERY_LOG_SIZE, repeat=2):
        wanted = _WANTED[(a + b) % 7 % len(_WANTED)]
        yield Frames(1 << a, 1 << b, wanted.__iter__, 124 // min(a, b)), 3
    for sizes in ((4, 16), (1 << 16, 1 << 15)):
        yield Frames(*sizes, _WANTED[0].__iter__, FRAME_SYMBOLS), 2


def faults() -> Faults:
    """`ChainedUser` on text, as the audit and users run it, and on arrays, as `exchange` does."""
    generator = random.Random(0)

    def draw(count: int) -> str:
        return bit_text(generator.getrandbits(count), count)

    trials = [_Trial(s, s.block, n, s.mode == "joint", draw) for s, n in _schemes()]
    for trial in [*trials, *(_Trial(s, s.symbols, n, True, draw) for s, n in _frames())]:
        try:
            trial.check()
        except (_FaultError, ValueError, IndexError) as error:
            scheme = trial.scheme
            mode = getattr(scheme, "mode", "exchange")
            yield {"ma": scheme.ma, "mb": scheme.mb, "mode": mode, "block": scheme.block} | {
                "fault": str(error)
            }
    # With a fair generator, this fails once in 2^127 runs.
    blocks = [ChainedUser(ChainedScheme(2, 2, block=128), "alice").send(BitQueue()) for _ in "12"]
    if blocks[0] == blocks[1]:
        yield {"ma": 2, "mb": 2, "fault": "the default filler repeats"}
