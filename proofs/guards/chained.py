"""An exact test of the chained scheme's secrecy that needs no enumeration.

Run the real users. Then choose other secrets and, from the last round backwards, find the
filler under which they must give the very same sums. Run the real users on that. A pad
that is constant, stale or used twice gives other sums.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np

from exact.chained.arrays import Frames
from exact.chained.scheme import MAX_BLOCK, MODES, ChainedScheme
from exact.chained.user import ChainedUser
from exact.secrecy.joint_pmf.outcomes import PAIR
from exact.secrecy.queues import BitQueue, bit_text
from proofs.guards import EVERY_LOG_SIZE, FAR_LOG_SIZES, LARGEST_LOG_SIZES, Faults

_Pair = tuple[str, str]
"""Alice's bits, and Bob's."""

_WANTED = ((None, None), (5, None), (None, 0), (0, 7))


class _ArrayQueue(BitQueue):
    def take(self, count: int) -> Any:
        return np.frombuffer(super().take(count).encode(), np.uint8) & 1


class _Part(NamedTuple):
    """One block's fibres, by Alice's least label and their size, and its position's part."""

    lows: list[int]
    sizes: list[int]
    start: int
    bits: int


@dataclass(frozen=True)
class _Round:
    labels: tuple[list[int], list[int]]
    taken: tuple[int, int]
    """How many secret bits each user took."""
    parts: list[_Part] = field(default_factory=list)

    @cached_property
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
        users = [ChainedUser(self.scheme, user) for user in PAIR]
        queues = [(_ArrayQueue if arrays else BitQueue)(bits) for bits in (*secrets, *fillers)]
        rounds: list[_Round] = []
        for _ in range(self.rounds):
            left = [len(queue) for queue in queues]
            a, b = (user.send(*queues[side::2]) for side, user in enumerate(users))
            taken = [before - len(queue) for before, queue in zip(left, queues, strict=True)]
            sums = a + b if arrays else [x + y for x, y in zip(a, b, strict=True)]
            for side in (0, 1):
                heard = users[1 - side].receive(sums)
                heard = (heard + ord("0")).tobytes().decode() if arrays else heard
                if heard != secrets[side][len(secrets[side]) - left[side] :][: taken[side]]:
                    raise _FaultError("the partner does not hear the secret bits")
                if taken[side] + taken[side + 2] != self.symbols * self.widths[side]:
                    raise _FaultError("a label is not made of secret bits and filler")
            labels = [
                points.tolist() if arrays else [(x + size - 1) // 2 for x in points]
                for points, size in zip((a, b), self.sizes, strict=True)
            ]
            length = sum(part.bits for part in self._parts(rounds[-1])) if rounds else 0
            if (sum(taken[:2]) != length) if self.divided else (taken[:2] != [length] * 2):
                raise _FaultError("the pads are not as long as the key")
            rounds.append(_Round((labels[0], labels[1]), (taken[0], taken[1])))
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
                labels = self._with_key(rounds[turn - 1], "".join(pads[: 1 + self.divided]))
        return (secrets[0], secrets[1]), (fillers[0], fillers[1])

    def _parts(self, seen: _Round) -> list[_Part]:
        if not seen.parts:
            ma, mb = self.sizes
            lows = [y - mb + 1 if y >= mb else 0 for y in seen.sums]
            sizes = [
                (y + 1 if y < ma else ma) - low for y, low in zip(seen.sums, lows, strict=True)
            ]
            for first in range(0, len(lows), self.scheme.block):
                block, position = slice(first, first + self.scheme.block), 0
                for label, low, size in zip(
                    seen.labels[0][block], lows[block], sizes[block], strict=True
                ):
                    position = position * size + label - low
                bits = (position ^ prod(sizes[block])).bit_length() - 1
                seen.parts.append(_Part(lows[block], sizes[block], position >> bits << bits, bits))
        return seen.parts

    def _with_key(self, seen: _Round, key: str) -> tuple[list[int], list[int]]:
        """The labels with the same sums and parts that give this key."""
        alice: list[int] = []
        queue = BitQueue(key)
        for part in self._parts(seen):
            position, block = part.start + int(queue.take(part.bits) or "0", 2), []
            for low, size in zip(part.lows[::-1], part.sizes[::-1], strict=True):
                position, digit = divmod(position, size)
                block.append(low + digit)
            alice += reversed(block)
        return alice, [y - a for y, a in zip(seen.sums, alice, strict=True)]


def _xor(bits: str, pad: str) -> str:
    return bit_text(int("0" + bits[: len(pad)], 2) ^ int("0" + pad, 2), len(pad))


def _schemes() -> Iterator[tuple[ChainedScheme, int]]:
    """Each with a number of rounds: every pair of sizes, every L up to 64, and the extremes."""
    for a, b, mode in product(EVERY_LOG_SIZE, EVERY_LOG_SIZE, MODES):
        yield ChainedScheme(1 << a, 1 << b, mode, 1 + (a + 2 * b) % 4), 3 + 3 * (min(a, b) < 3)
    for block in range(5, 65):
        yield ChainedScheme(2 << block % 6, 2 << block % 7, MODES[block % 3 == 0], block), 3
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
    yield ChainedScheme(4, 4, block=MAX_BLOCK), 2


def _frames() -> Iterator[tuple[Frames, int]]:
    """Short frames at every pair of sizes, whole ones at each smaller size, and long runs."""
    for a, b in product(EVERY_LOG_SIZE, repeat=2):
        wanted = _WANTED[(a + b) % 7 % len(_WANTED)]
        yield Frames(1 << a, 1 << b, wanted.__iter__, 124 // min(a, b)), 3
    for a in EVERY_LOG_SIZE:
        yield Frames(1 << a, 1 << min(a + 2, 16), _WANTED[0].__iter__), 2
    for a, b in ((2, 4), (16, 16)):
        yield Frames(1 << a, 1 << b, _WANTED[0].__iter__, 62 // a), 70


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
    yield from _unfair_filler()


def _unfair_filler() -> Faults:
    """Every label bit is fair. By Hoeffding's bound, a false alarm has odds below 10^-20."""
    for scheme in (ChainedScheme(4, 4, block=2048), ChainedScheme(1 << 16, 1 << 16, block=256)):
        users, secret = [ChainedUser(scheme, user) for user in PAIR], BitQueue("0" * 9999)
        blocks = []
        for _ in range(3):
            a, b = (user.send(secret) for user in users)
            blocks += [a, b]
            for user in users:
                user.receive([x + y for x, y in zip(a, b, strict=True)])
        ones = [sum(((x + scheme.ma) // 2).bit_count() for x in block) for block in blocks]
        if len(set(blocks)) < len(blocks) or any(abs(count - 2048) > 328 for count in ones):
            yield {"ma": scheme.ma, "mb": scheme.mb, "fault": "the default filler is not fair"}
