"""The paper's encoders, at both ends of each of their levels and in between."""

import random
from collections.abc import Iterator
from functools import partial

from exact.paper.encoders import CoopEncoder, Label, TreeEncoder
from exact.paper.schemes import ENCODERS
from exact.secrecy.queues import BitQueue, bit_text
from proofs.guards import Faults, paper_pairs

_LEVELS_TRIED = 17
_EVERY_LEVEL = 1 << 64, 1 << 66


def level_depths(encoder: str, ma: int, mb: int) -> Iterator[tuple[int, int, int]]:
    """Each level, with the range of its points' distances from the nearer end."""
    half, top = (ma if encoder == "alice" else mb) // 2, ma.bit_length() - 1
    starts = [0, *(min((1 << k) - (encoder == "coop"), half) for k in range(1, top + 1)), half]
    return ((k, starts[k], starts[k + 1]) for k in range(top + 1) if starts[k] < starts[k + 1])


def faults() -> Faults:
    generator = random.Random(0)
    for ma, mb in paper_pairs():
        for encoder in ENCODERS:
            size, levels = ma if encoder == "alice" else mb, list(level_depths(encoder, ma, mb))
            if len(levels) > _LEVELS_TRIED and (ma, mb) != _EVERY_LEVEL:
                levels = [levels[1], generator.choice(levels), levels[-1]]
            for level, start, stop in levels:
                inside = generator.randrange(start, stop)
                depths = {start, inside, stop - 1} if size.bit_length() < 999 else {inside}
                for depth in sorted(depths):
                    label = generator.choice((depth, size - 1 - depth))
                    if not _sends(encoder, ma, mb, label, level, generator):
                        yield {"ma": ma, "mb": mb, "encoder": encoder, "label": label, "K": level}


def _sends(encoder: str, ma: int, mb: int, label: int, level: int, draw: random.Random) -> bool:
    """Whether the label's own bits lead to its point, the last `level` from the secret queue."""
    if encoder == "coop":
        coop = CoopEncoder(ma, mb)
        if coop.level(2 * label - mb + 1) != level:
            return False
        size, label = ma, draw.randrange(ma)
        encode, decode = partial(coop.encode, level=level), partial(coop.decode, level=level)
    else:
        tree = TreeEncoder(ma, mb, encoder)
        size, encode, decode = tree.size, partial(tree.encode), partial(tree.decode)
    bits = bit_text(label, size.bit_length() - 1)
    parts = Label(bits[: len(bits) - level], bits[len(bits) - level :])
    spare = bit_text(draw.getrandbits(len(bits)), len(bits))
    public, secret = BitQueue(parts.public + spare), BitQueue(parts.secret + spare)
    point = 2 * label - size + 1
    sent = encode(public, secret), len(public), len(secret), decode(point)
    return sent == (point, len(spare), len(spare), parts)
