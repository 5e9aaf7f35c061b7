"""Coq files that hold the models of `Spec.v` to what the real objects send on seeded inputs."""

import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, product
from operator import add
from typing import Any

import numpy as np

from exact.chained.arrays import Frames
from exact.chained.codes import PrimeReedSolomon
from exact.chained.protected import FrameLayout, ProtectedFrames
from exact.chained.scheme import MODES, ChainedScheme
from exact.chained.user import ChainedUser
from exact.paper.encoders import CoopEncoder, TreeEncoder
from exact.paper.labels import Bits, Labels, to_bits
from exact.paper.sizes import Signal, log_size, sizes_of
from exact.secrecy.constellation import Constellation
from exact.secrecy.joint_pmf.outcomes import PAIR
from exact.secrecy.queues import BitQueue, bit_text
from proofs.guards.bits import ArrayQueue, as_text

_QAM, _PSK = Constellation.qam, Constellation.psk

_CHAINED: list[tuple[Signal, Signal, int, int]] = [
    *((1 << a, 1 << b, 1 + (a + b) % 3, 6) for a, b in product((1, 2, 3, 5), repeat=2)),
    (2**8, 2**16, 4, 4),
    (2**16, 2**16, 3, 4),
    (2**16, 2**7, 2, 4),
    (4, 16, 31, 3),
    (2**64, 2**33, 2, 3),
    (2**100, 2**200, 1, 3),
    (_QAM(16), _QAM(16), 3, 4),
    (_QAM(4), _QAM(16), 2, 5),
    (_QAM(16), 4, 2, 5),
    (_PSK(8), _PSK(8), 3, 5),
    (_PSK(8), _PSK(4), 4, 5),
]
"""Alice's and Bob's constellations or PAM sizes, L and the number of rounds."""

_PROTECTED: list[tuple[Signal, Signal]] = [(4, 16), (16, 8), (_QAM(4), _QAM(16))]
_FRAMES = 3

_PAPER = [
    (1, 2),
    (1, 3),
    (2, 3),
    (2, 4),
    (3, 4),
    (3, 5),
    (4, 9),
    (8, 16),
    (15, 16),
    (40, 70),
    (5, 200),
]
_SYMBOLS = 8

_HEADER = """\
(** Generated. Each right side is what Python's own objects gave in this run. *)
From Pncsec Require Import Spec.
Open Scope Z_scope.
"""


_CHAINED_HEADER = """\
Import Chained.
Definition labels r := (map (fun x => (number (fst x), number (snd x))) (sent r), heard r).
Definition entry {A} (row : list A) default w := nth (Z.to_nat (number w)) row default.
Definition from_table a b sums := listed a b (fun x => entry (entry sums [] (fst x)) 0 (snd x)).
Definition recall (calls : list (bits * bits)) w := snd (hd ([], []) (preimage fst w calls)).
Definition replay c (got : list (list (Z * Z) * list (Z * Z))) : Noisy.link c := fun u air i _ =>
  let (a, b) := nth i (own u (nth (length air - 1) got ([], []))) (0, 0) in
  add c (digits (log_ma c) a, digits (log_mb c) b).

(** The second layout if the key can pad its parity. The rest of the key goes half to each. *)
Definition plan c (start steady : (user -> nat) -> Noisy.layout) (past : Noisy.past c) :=
  let k := snd (hd ([], O) past) in
  let parity l := (Noisy.parity_bits c (l (fun _ => O)) Alice
                   + Noisy.parity_bits c (l (fun _ => O)) Bob)%nat in
  let l := if (parity steady <=? k)%nat then steady else start in
  let rest := (k - parity l)%nat in l (fun u => own u (rest / 2, rest - rest / 2)%nat).
"""


def chained() -> str:
    draw = random.Random(0)
    protected = (_protected_run(*signals, draw) for signals in _PROTECTED)
    return _file(chain(_chained_runs(draw), protected), _CHAINED_HEADER)


def encoders() -> str:
    return _file(_encoded_symbols(random.Random(0)))


def _file(equations: Iterable[str], definitions: str = "") -> str:
    # Only the kernel evaluates the two sides, at Qed, which halves the time.
    proof = "Proof. match goal with |- _ = ?right => vm_cast_no_check (eq_refl right) end. Qed."
    return _HEADER + definitions + "".join(f"\nGoal {goal}.\n{proof}\n" for goal in equations)


def _list(items: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, items))}]"


def _bits(bits: str) -> str:
    return f"(Chained.digits {len(bits)} {int('0' + bits, 2):#x})"


def _text(bits: Bits) -> str:
    return _bits(as_text(bits))


def _pairs(alice: Iterable[int], bob: Iterable[int]) -> str:
    return _list(f"({a}, {b})" for a, b in zip(alice, bob, strict=True))


def _channel(alice: Signal, bob: Signal) -> str:
    """A table numbers the sums of the exact points, without the scheme's own fibres."""
    ma, mb, pair = sizes_of(alice, bob)
    if pair is None:
        return f"(pam_channel {log_size(ma)} {log_size(mb)})"
    seen: dict[object, int] = {}
    rows = (_list(seen.setdefault(x + y, len(seen)) for y in pair.bob) for x in pair.alice)
    return f"(from_table {log_size(ma)} {log_size(mb)} {_list(rows)})"


def _inputs(draw: random.Random, length: int) -> list[str]:
    """Alice's and Bob's secrets, and then their fillers."""
    return [bit_text(draw.getrandbits(length), length) for _ in range(4)]


def _equation(run: str, inputs: Sequence[str], rounds: Iterable[str]) -> str:
    outcome = "({}, {}, ({}, {}))".format(*map(_bits, inputs))
    return f"map labels ({run}\n  {outcome})\n  = {_list(rounds)}"


def _chained_runs(draw: random.Random) -> Iterator[str]:
    def label(signal: Signal, x: Any) -> int:
        return (x + signal - 1) // 2 if isinstance(signal, int) else signal.points.index(x)

    for (alice, bob, block, rounds), mode in product(_CHAINED, MODES):
        scheme = ChainedScheme.of(alice, bob, mode, block)
        inputs = _inputs(draw, rounds * block * log_size(max(scheme.ma, scheme.mb)))
        queues, seen = [BitQueue(bits) for bits in inputs], []
        users = [ChainedUser(scheme, user) for user in PAIR]
        for _ in range(rounds):
            a, b = (user.send(*queues[side::2]) for side, user in enumerate(users))
            heard = [_bits(user.receive(list(map(add, a, b)))) for user in users]
            sent = _pairs((label(alice, x) for x in a), (label(bob, x) for x in b))
            seen.append("({}, ({}, {}))".format(sent, *heard))
        model = f"(Build_scheme {_channel(alice, bob)} {block} {str(mode == 'joint').lower()})"
        yield _equation(f"run {model} {rounds}", inputs, seen)


@dataclass(frozen=True)
class _RecordedCode(PrimeReedSolomon):
    """The model takes any code. It is given this one as the list of its calls."""

    calls: list[str] = field(compare=False)

    def parity(self, data: Labels) -> Labels:
        return self._recorded(data, super().parity(data))

    def correct(self, word: Labels) -> Labels:
        return self._recorded(word, super().correct(word))

    def _recorded(self, given: Labels, result: Labels) -> Labels:
        sides = (_text(to_bits(labels, self.width)) for labels in (given, result))
        self.calls.extend(["({}, {})".format(*sides)] if len(result) else [])
        return result


def _protected_run(alice: Signal, bob: Signal, draw: random.Random) -> str:
    """A repeated frame, and then frames with parity, in which each user gets one wrong sum."""
    ma, mb, pair = sizes_of(alice, bob)
    block, calls = Frames(ma, mb).block, list[str]()

    def layout(blocks: int, copies: int, errors: int) -> tuple[FrameLayout, str]:
        a, b = (_RecordedCode(log_size(m), blocks * block, errors, calls) for m in (ma, mb))
        checks = f"(own u ({a.parity_symbols}, {b.parity_symbols})%nat)"
        code = f"Noisy.Build_code {checks} {errors} (recall calls) (recall calls)"
        model = f"(Noisy.Build_layout {blocks} {block} {copies} (fun u => {code}))"
        return FrameLayout(blocks * block, copies, (a, b)), model

    (start, first), (steady, second) = layout(1, 3, 0), layout(2, 1, 1)
    frames = ProtectedFrames(
        ma, mb, superposition=pair, start=start, steady=steady, most_frames=_FRAMES
    )
    inputs = _inputs(draw, _FRAMES * steady.symbols * log_size(max(ma, mb)))
    queues, seen, got = [ArrayQueue(BitQueue(bits)) for bits in inputs], [], []
    users = [ChainedUser(frames, user) for user in PAIR]
    for _ in range(_FRAMES):
        copies = frames.copies(users[0].key_bits)
        a, b = (user.send(*queues[side::2]) for side, user in enumerate(users))
        wrong = np.zeros((2, len(a)), np.int64)
        wrong[0, draw.randrange(len(a))] = wrong[1, -1] = copies == steady.copies
        arrived = (a, b ^ wrong[0]), (a ^ wrong[1], b)
        sums = (frames.fibres.sum(*labels) for labels in arrived)
        heard = [_text(user.receive(y)) for user, y in zip(users, sums, strict=True)]
        got.append("({}, {})".format(*(_pairs(*labels) for labels in arrived)))
        seen.append("({}, ({}, {}))".format(_pairs(a.repeat(copies), b.repeat(copies)), *heard))
    run = f"Noisy.run c (plan c {first} {second})\n  (replay c {_list(got)}) {_FRAMES}"
    known = f"let c := {_channel(alice, bob)} in\n  let calls := {_list(calls)} in\n  "
    return _equation(known + run, inputs, seen)


def _encoded_symbols(draw: random.Random) -> Iterator[str]:
    def near_an_end(width: int) -> int:
        depth = draw.getrandbits(draw.randint(1, width))
        return draw.choice((depth, (1 << width) - 1 - depth))

    for (a, b), name, _ in product(_PAPER, ("TreeAlice", "TreeBob", "CoopAlice"), range(_SYMBOLS)):
        width = b if name == "TreeBob" else a
        public, secret = bit_text(near_an_end(width), width), bit_text(draw.getrandbits(a), a)
        partner, queues = 2 * near_an_end(b) - (1 << b) + 1, (BitQueue(public), BitQueue(secret))
        if name == "CoopAlice":
            coop = CoopEncoder(1 << a, 1 << b)
            point = coop.encode(*queues, coop.level(partner))
        else:
            point = TreeEncoder(1 << a, 1 << b, name.removeprefix("Tree").lower()).encode(*queues)
        call = f"paper_encode {name} {a} {b} ({partner}) {_bits(public)} {_bits(secret)}"
        yield f"{call}\n  = ({point}, {a - len(queues[1])}%nat)"
