"""Coq files that hold the models of `Spec.v` to what the real objects send on seeded inputs."""

import random
from collections.abc import Iterable, Iterator
from itertools import product

from exact.chained.scheme import MODES, ChainedScheme
from exact.chained.user import ChainedUser
from exact.paper.encoders import CoopEncoder, TreeEncoder
from exact.secrecy.joint_pmf.outcomes import PAIR
from exact.secrecy.queues import BitQueue, bit_text

_CHAINED = [
    *((a, b, 1 + (a + b) % 3, 6) for a, b in product((1, 2, 3, 5), repeat=2)),
    *(
        (8, 16, 4, 4),
        (16, 16, 3, 4),
        (16, 7, 2, 4),
        (2, 4, 31, 3),
        (64, 33, 2, 3),
        (100, 200, 1, 3),
    ),
]
"""m_A, m_B, L and the number of rounds."""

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


def chained() -> str:
    return _file(_chained_runs(random.Random(0)))


def encoders() -> str:
    return _file(_encoded_symbols(random.Random(0)))


def _file(equations: Iterable[str]) -> str:
    proof = "Proof. vm_compute. reflexivity. Qed."
    return _HEADER + "".join(f"\nGoal {equation}.\n{proof}\n" for equation in equations)


def _list(items: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, items))}]"


def _bits(bits: str) -> str:
    return f"(Chained.digits {len(bits)} {int('0' + bits, 2):#x})"


def _chained_runs(draw: random.Random) -> Iterator[str]:
    for (a, b, block, rounds), mode in product(_CHAINED, MODES):
        length = rounds * block * max(a, b)
        inputs = [bit_text(draw.getrandbits(length), length) for _ in range(4)]
        queues, seen = [BitQueue(bits) for bits in inputs], []
        users = [ChainedUser(ChainedScheme(1 << a, 1 << b, mode, block), user) for user in PAIR]
        for _ in range(rounds):
            sent = [user.send(*queues[side::2]) for side, user in enumerate(users)]
            sums = [x + y for x, y in zip(*sent, strict=True)]
            heard = [_bits(user.receive(sums)) for user in users]
            seen.append("({}, {}, ({}, {}))".format(*map(_list, sent), *heard))
        scheme = f"(Chained.Build_scheme {a} {b} {block} {str(mode == 'joint').lower()})"
        run = "Chained.run {} {} ({}, {}, ({}, {}))".format(scheme, rounds, *map(_bits, inputs))
        yield f"map (fun r => (Chained.sent r, Chained.heard r))\n  ({run})\n  = {_list(seen)}"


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
