"""One user's end of an exchange. A station knows its own symbols and the forwarded sums."""

from dataclasses import dataclass, replace

from exact.chained.arrays import FRAME_SYMBOLS, Frames
from exact.chained.user import ChainedUser
from exact.exchange.envelope import HEADER_BITS, Filler, Inbox, Outbox
from exact.paper.encoders import CoopEncoder, TreeEncoder
from exact.paper.labels import Labels, level_table, secret_places, to_bits, to_labels
from exact.paper.sizes import log_size


@dataclass
class Mailbox:
    outbox: Outbox
    inbox: Inbox
    filler: Filler


class ChainedStation:
    """A `ChainedUser` between a mailbox and the channel."""

    def __init__(self, frames: Frames, user: str, mail: Mailbox) -> None:
        self._is_alice, self._mail, self._frames = user == "alice", mail, frames
        self._user = ChainedUser(replace(frames, wanted=self._wanted), user)

    def copies(self) -> int:
        """How many times each symbol of the next frame is sent. Ray is told."""
        return self._frames.copies(self._user.key_bits)

    def send(self) -> Labels:
        sent: Labels = self._user.send(self._mail.outbox, self._mail.filler)
        return sent

    def receive(self, sums: Labels) -> None:
        self._mail.inbox.put(self._user.receive(sums))

    def _wanted(self) -> tuple[int | None, int | None]:
        # Only a length whose header has gone across is known at both ends.
        own, other = (
            None if box.total is None or box.done < HEADER_BITS else box.total - box.done
            for box in (self._mail.outbox, self._mail.inbox)
        )
        return (own, other) if self._is_alice else (other, own)


class PaperStation:
    """The tree or the cooperative scheme, with filler for the public bits. Both leak.

    Drawing a whole label and overwriting its last K bits gives the law of the walk down
    the tree, because each level is made of whole subtrees.
    """

    def __init__(self, ma: int, mb: int, user: str, mail: Mailbox, cooperative: bool) -> None:
        self._mail, self._is_alice, self._cooperative = mail, user == "alice", cooperative
        alice = (CoopEncoder(ma, mb), mb) if cooperative else (TreeEncoder(ma, mb, "alice"), ma)
        self._alice_levels = level_table(*alice)
        self._bob_levels = level_table(TreeEncoder(ma, mb, "bob"), mb)
        self._width, self._partner_width = map(log_size, (ma, mb) if self._is_alice else (mb, ma))

    def send(self, told: Labels | None = None) -> Labels:
        """`told` is what Bob announces to a cooperating Alice."""
        bits = self._mail.filler.take(FRAME_SYMBOLS * self._width)
        own = self._alice_levels if self._is_alice else self._bob_levels
        places = secret_places(
            own[to_labels(bits, self._width)] if told is None else told, self._width
        )
        bits[places] = self._mail.outbox.take(int(places.sum()))
        self._sent = to_labels(bits, self._width)
        return self._sent

    def announcement(self) -> Labels:
        """⌊s(x_B)⌋ for the frame that Bob has just drawn."""
        return self._alice_levels[self._sent]

    def receive(self, sums: Labels) -> None:
        other = sums - self._sent
        if self._is_alice:
            levels = self._bob_levels[other]
        else:
            levels = self.announcement() if self._cooperative else self._alice_levels[other]
        width = self._partner_width
        self._mail.inbox.put(to_bits(other, width)[secret_places(levels, width)])
