"""Two stations and the channel between them, a frame at a time. `exchange` and `verify` run it."""

import secrets
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from exact.chained.arrays import Frames
from exact.exchange.envelope import Filler, Inbox, Outbox
from exact.exchange.stations import ChainedStation, Mailbox, PaperStation
from exact.paper.labels import Labels
from exact.secrecy.joint_pmf.outcomes import PAIR

Channel = Callable[[Labels, Labels, int, np.random.Generator], tuple[Labels, Labels, Labels]]
"""From both users' labels, and the number of copies, to the sums that Ray, Alice and Bob take."""


class End(NamedTuple):
    """A user's message, and where the partner's message goes."""

    length: int
    chunks: Iterator[bytes]
    write: Callable[[bytes], object]


class Session:
    """With no `channel` every sum arrives as it is. A `seed` replaces the system's filler."""

    def __init__(
        self,
        frames: Frames,
        ends: Sequence[End],
        channel: Channel | None = None,
        scheme: str = "chained",
        seed: int | None = None,
    ) -> None:
        *generators, self._noise = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(3))
        sources = [secrets.token_bytes if seed is None else own.bytes for own in generators]
        self.mail = [
            Mailbox(Outbox(end.length, end.chunks, source), Inbox(end.write), Filler(source))
            for end, source in zip(ends, sources, strict=True)
        ]
        self._frames, self._channel, self._cooperative = frames, channel, scheme == "coop"
        self.stations = [
            ChainedStation(frames, user, box)
            if scheme == "chained"
            else PaperStation(frames.ma, frames.mb, user, box, self._cooperative)
            for user, box in zip(PAIR, self.mail, strict=True)
        ]

    def run_frame(self) -> Labels:
        """What Ray takes each sum to be, once for each time that it is sent."""
        alice, bob = self.stations
        copies = alice.copies() if isinstance(alice, ChainedStation) else 1
        b = bob.send()
        if self._cooperative and isinstance(alice, PaperStation) and isinstance(bob, PaperStation):
            a = alice.send(bob.announcement())
        else:
            a = alice.send()
        if self._channel is None:
            seen = at_alice = at_bob = self._frames.fibres.sum(a, b)
        else:
            seen, at_alice, at_bob = self._channel(a, b, copies, self._noise)
        alice.receive(at_alice)
        bob.receive(at_bob)
        return np.repeat(seen, copies)
