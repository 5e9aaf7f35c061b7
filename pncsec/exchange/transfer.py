"""Two files through the two-cycle protocol, a frame at a time."""

import os
import re
import stat
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from exact.chained.arrays import MAX_SIZE
from exact.errors import InputError, LimitError, check_choice
from exact.exchange.envelope import Filler, Inbox, Outbox
from exact.exchange.stations import ChainedStation, Mailbox, PaperStation
from exact.numbers.literals import as_count
from exact.paper.encoders import point_at
from exact.paper.labels import Labels
from exact.paper.rates import column_value
from exact.paper.schemes import encoder_of
from exact.paper.sizes import binary_sizes, paper_sizes
from exact.secrecy.joint_pmf.outcomes import PAIR
from pncsec.files.atomic import AnyPath, atomic_files

SCHEMES = ("chained", "tree", "coop")

_CHUNK_BYTES = 1 << 14
_OUTPUTS = ("at_alice.bin", "at_bob.bin", "relay.csv")

Channel = Callable[[Labels, Labels], tuple[Labels, Labels, Labels]]
"""From both users' labels to their sum, as the relay, Alice and Bob each take it to be."""


@dataclass(frozen=True)
class Exchange:
    """`secret_bits_per_symbol` counts the files' own bits, both directions summed."""

    symbols: int
    secret_bits_per_symbol: float
    at_alice: Path
    at_bob: Path
    transcript: Path | None


def exchange_files(
    alice_file: AnyPath,
    bob_file: AnyPath,
    out: AnyPath,
    *,
    scheme: str = "chained",
    ma: int = 4,
    mb: int = 16,
    snr_db: float | None = None,
    seed: int | None = None,
    transcript: bool = False,
    advance: Callable[[int], None] = lambda _: None,
) -> Exchange:
    """Give each user the other's file, as `at_alice.bin` and `at_bob.bin` in `out`.

    Only `chained` is secret, and a `seed` voids that. If a file arrives damaged,
    `DeliveryError` is raised and nothing is written. `advance` is told of bytes sent.
    """
    check_choice("scheme", scheme, SCHEMES)
    ma, mb = binary_sizes(ma, mb) if scheme == "chained" else paper_sizes(ma, mb)
    if max(ma, mb) > MAX_SIZE:
        raise LimitError(f"an exchange takes sizes up to {MAX_SIZE:,}")
    if seed is not None:
        as_count(seed, "the seed", 0, 1 << 128)
    *generators, noise = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(3))
    fillers = [os.urandom if seed is None else generator.bytes for generator in generators]
    channel: Channel = _noiseless
    if snr_db is not None:
        from floatsim.link.channel import Link

        channel = partial(Link(ma, mb, snr_db).sums, generator=noise)

    at_alice, at_bob, relay = (Path(out, name) for name in _OUTPUTS)
    sources = alice_file, bob_file
    targets = [at_alice, at_bob, relay] if transcript else [at_alice, at_bob]
    with ExitStack() as stack:
        inputs = [_opened(path, targets, stack) for path in sources]
        lengths = [length for _, length in inputs]
        senders = [i for i in (0, 1) if _can_send(scheme, PAIR[i], ma, mb, lengths[i])]
        outputs = stack.enter_context(atomic_files(*targets))
        mail = [
            Mailbox(
                Outbox(n, _chunks(file, n, advance), filler), Inbox(output.write), Filler(filler)
            )
            for (file, n), output, filler in zip(inputs, outputs[:2], fillers, strict=True)
        ]
        frames = _frames(scheme, ma, mb, mail, channel)
        if transcript:
            frames = _recorded(frames, ma + mb - 1, outputs[2])
        symbols = 0
        while any(mail[i].outbox.done < mail[i].outbox.total for i in senders):
            symbols += len(next(frames))
        for i in senders:
            mail[1 - i].inbox.check()
    if not transcript and _is_transcript(relay) and not any(map(relay.samefile, sources)):
        relay.unlink()
    rate = 8 * sum(lengths) / max(symbols, 1)
    return Exchange(symbols, rate, at_alice, at_bob, relay if transcript else None)


def _recorded(frames: Iterator[Labels], sums: int, file: BinaryIO) -> Iterator[Labels]:
    lines = np.array([f"{point_at(sums, label)}\n" for label in range(sums)], dtype="S")
    file.write(b"y\n")

    def record(seen: Labels) -> Labels:
        file.write(lines[seen].tobytes().replace(b"\0", b""))
        return seen

    return map(record, frames)


def _is_transcript(path: Path) -> bool:
    """Whether an earlier exchange wrote it: the header, then only sums, for a frame or more."""
    if not path.is_file() or not os.access(path, os.R_OK):
        return False
    with path.open("rb") as file:
        return bool(re.match(rb"y\n(\Z|(-?[0-9]+\n){10000})", file.read(1 << 18)))


def _noiseless(labels_a: Labels, labels_b: Labels) -> tuple[Labels, Labels, Labels]:
    sums = labels_a + labels_b
    return sums, sums, sums


def _frames(
    scheme: str, ma: int, mb: int, mail: list[Mailbox], channel: Channel
) -> Iterator[Labels]:
    """Run frame after frame, and yield what the relay saw of each."""
    alice, bob = (
        ChainedStation(ma, mb, user, box)
        if scheme == "chained"
        else PaperStation(ma, mb, user, box, cooperative=scheme == "coop")
        for user, box in zip(PAIR, mail, strict=True)
    )
    while True:
        sent_b = bob.send()
        if scheme == "coop" and isinstance(alice, PaperStation) and isinstance(bob, PaperStation):
            sent_a = alice.send(bob.announcement())
        else:
            sent_a = alice.send()
        seen, at_alice, at_bob = channel(sent_a, sent_b)
        alice.receive(at_alice)
        bob.receive(at_bob)
        yield seen


def _can_send(scheme: str, user: str, ma: int, mb: int, length: int) -> bool:
    if scheme == "chained" or column_value(f"rate_{encoder_of(scheme, user)}", ma, mb):
        return True
    if length:
        raise InputError(
            f"at ({ma}, {mb}) the {scheme} scheme gives {user} a rate of 0, so only an empty "
            "file can be sent; try --ma 8 --mb 32"
        )
    return False


def _opened(path: AnyPath, targets: list[Path], stack: ExitStack) -> tuple[BinaryIO, int]:
    try:
        details = os.stat(path)
        if not stat.S_ISREG(details.st_mode):
            raise InputError(f"{path} is not a regular file; its length must be known in advance")
        if any(target.exists() and target.samefile(path) for target in targets):
            raise InputError(f"{path} would be overwritten; choose another output folder")
        return stack.enter_context(open(path, "rb")), details.st_size
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _chunks(file: BinaryIO, length: int, advance: Callable[[int], None]) -> Iterator[bytes]:
    while length > 0 and (chunk := file.read(min(length, _CHUNK_BYTES))):
        length -= len(chunk)
        advance(len(chunk))
        yield chunk
    if length or file.read(1):
        raise InputError(f"{file.name} changed its length while it was being sent")
