"""One user's end of an exchange. A station knows its own symbols and the forwarded sums."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from exact.chained.arrays import (
    Bits,
    Labels,
    frame_key,
    level_table,
    longest_block,
    secret_places,
    to_bits,
    to_labels,
)
from exact.paper.encoders import CoopEncoder, TreeEncoder
from exact.paper.sizes import log_size
from pncsec.exchange.envelope import HEADER_BITS, Inbox, Outbox, RandomBytes, random_bits

FRAME_SYMBOLS = 1 << 14


@dataclass
class Mailbox:
    outbox: Outbox
    inbox: Inbox
    filler: RandomBytes = field(repr=False)


class ChainedStation:
    """The chained scheme, with the keys of one frame's blocks padding the next frame.

    It always divides the key. A framed stream is never uniform, so sharing the whole key
    as in `individual` mode would let Ray test guesses against the digests.
    """

    def __init__(self, ma: int, mb: int, user: str, mail: Mailbox) -> None:
        self._is_alice, self._mail = user == "alice", mail
        self._width, self._partner_width = map(log_size, (ma, mb) if self._is_alice else (mb, ma))
        block = longest_block(ma, mb)
        self._symbols = FRAME_SYMBOLS // block * block
        self._key_of = partial(frame_key, ma, mb, block)
        self._key: Bits = np.zeros(0, dtype=np.uint8)

    def send(self) -> Labels:
        pad, self._partner_pad = self._pads()
        filler = random_bits(self._mail.filler, self._symbols * self._width - len(pad))
        bits = np.concatenate([self._mail.outbox.take(len(pad)) ^ pad, filler])
        self._sent = to_labels(bits, self._width)
        return self._sent

    def receive(self, sums: Labels) -> None:
        other, pad = sums - self._sent, self._partner_pad
        carrying = other[: -(-len(pad) // self._partner_width)]
        self._mail.inbox.put(to_bits(carrying, self._partner_width)[: len(pad)] ^ pad)
        pair = (self._sent, other) if self._is_alice else (other, self._sent)
        self._key = self._key_of(*pair)

    def _pads(self) -> tuple[Bits, Bits]:
        """Ours and the partner's: half each, but what one cannot use goes to the other."""
        key = self._key
        # Only a length whose header has gone across is known at both ends.
        wanted = [
            len(key) if box.total is None or box.done < HEADER_BITS else box.total - box.done
            for box in (self._mail.outbox, self._mail.inbox)
        ]
        alice, bob = wanted if self._is_alice else reversed(wanted)
        cut = min(alice, max(len(key) // 2, len(key) - bob))
        return (key[:cut], key[cut:]) if self._is_alice else (key[cut:], key[:cut])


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
        bits = random_bits(self._mail.filler, FRAME_SYMBOLS * self._width)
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
