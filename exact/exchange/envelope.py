"""A message as a stream of secret bits: its length, its bytes, and its digest."""

import hashlib
import zlib
from collections.abc import Callable, Iterator

import numpy as np

from exact.errors import DeliveryError
from exact.paper.labels import Bits, unpacked

RandomBytes = Callable[[int], bytes]

HEADER_BITS = 8 * 12
_DIGEST_BYTES = 32


class Filler:
    """Random bits without end."""

    def __init__(self, source: RandomBytes) -> None:
        self._source = source

    def take(self, count: int) -> Bits:
        return unpacked(self._source((count + 7) // 8))[:count]


def _header(length: int) -> bytes:
    field = length.to_bytes(8)
    return field + zlib.crc32(field).to_bytes(4)


def _stream_bits(length: int) -> int:
    return HEADER_BITS + 8 * (length + _DIGEST_BYTES)


class Outbox:
    """Gives out the stream a few bits at a time, and filler once it is over."""

    def __init__(self, length: int, chunks: Iterator[bytes], filler: RandomBytes) -> None:
        self.total = _stream_bits(length)
        self.done = 0
        self._pieces, self._filler = self._framed(length, chunks), filler
        self._waiting: Bits = np.zeros(0, dtype=np.uint8)

    @staticmethod
    def _framed(length: int, chunks: Iterator[bytes]) -> Iterator[bytes]:
        yield _header(length)
        digest = hashlib.sha256()
        for chunk in chunks:
            digest.update(chunk)
            yield chunk
        yield digest.digest()

    def take(self, count: int) -> Bits:
        while len(self._waiting) < count:
            piece = next(self._pieces, None) or self._filler(count // 8 + 1)
            self._waiting = np.concatenate([self._waiting, unpacked(piece)])
        bits, self._waiting = self._waiting[:count], self._waiting[count:]
        self.done = min(self.done + count, self.total)
        return bits


class Inbox:
    """Passes the message's bytes to `write`. `total` is None until the header is in."""

    def __init__(self, write: Callable[[bytes], object]) -> None:
        self.total: int | None = None
        self.done = 0
        self._write, self._digest = write, hashlib.sha256()
        self._waiting: Bits = np.zeros(0, dtype=np.uint8)
        self._unwritten, self._trailer = 0, b""

    def put(self, bits: Bits) -> None:
        self.done += len(bits)
        self._waiting = np.concatenate([self._waiting, bits])
        if self.total is None and self.done < HEADER_BITS:
            return
        whole = len(self._waiting) // 8 * 8
        data, self._waiting = np.packbits(self._waiting[:whole]).tobytes(), self._waiting[whole:]
        if self.total is None:
            self._unwritten = int.from_bytes(data[:8])
            if not data.startswith(_header(self._unwritten)):
                raise DeliveryError("a file's header arrived damaged")
            self.total, data = _stream_bits(self._unwritten), data[HEADER_BITS // 8 :]
        body, rest = data[: self._unwritten], data[self._unwritten :]
        self._unwritten -= len(body)
        self._digest.update(body)
        self._write(body)
        self._trailer = (self._trailer + rest)[:_DIGEST_BYTES]
        self.done = min(self.done, self.total)

    def check(self) -> None:
        if self._trailer != self._digest.digest():
            raise DeliveryError("a file's SHA-256 digest does not match")
