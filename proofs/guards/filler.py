"""The real sources of filler, which the theorems take to be fair, fresh and independent.

No run can show that bits are random. So each source must ask the operating system whenever it
is drawn from, also late in a long run, and its bits must pass tests of bias and of repetition.
Fair bits fail one of those tests with odds below 10^-15.
"""

import random
import re
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from math import isqrt
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from exact.chained.arrays import MAX_SIZE, Frames
from exact.chained.planning import FRAME_SYMBOLS
from exact.chained.scheme import ChainedScheme
from exact.chained.user import ChainedUser
from exact.errors import DeliveryError
from exact.exchange.session import Channel, End, Session
from exact.paper.labels import Bits
from exact.paper.sizes import log_size
from exact.secrecy import queues
from exact.secrecy.joint_pmf.outcomes import PAIR
from exact.secrecy.queues import BitQueue, bit_text
from proofs.guards import Faults
from proofs.guards.bits import as_array

_NOT_THE_SYSTEM = "the filler does not come from the operating system"
_WINDOW = re.compile(rb"Z(.{16})", re.DOTALL)
"""The 128 bits after a marker. A repeated stretch has its markers in the same places."""


def unfairness(bits: Bits) -> str | None:
    """The limits are Hoeffding's on the ones, and Bernstein's on each value of a byte."""
    shifted = [np.packbits(bits[shift:])[:-1] for shift in range(8)]
    mean = len(shifted[0]) // 256
    skew = abs(np.bincount(shifted[0], minlength=256) - mean).max()
    if abs(2 * int(bits.sum()) - len(bits)) > 10 * isqrt(len(bits)) or skew > 10 * isqrt(mean) + 50:
        return "the filler is not fair"
    windows = [window for data in shifted for window in _WINDOW.findall(data.tobytes())]
    return "the filler repeats itself" if len(set(windows)) < len(windows) else None


def _asks_the_system(draw: Callable[[], object]) -> bool:
    """Watch the calls that a draw makes, in a thread, so as to disturb no other profiler."""
    called: set[object] = set()

    def watched() -> None:
        sys.setprofile(lambda _, __, function: called.add(getattr(function, "__name__", None)))
        draw()

    with ThreadPoolExecutor(1) as thread:
        thread.submit(watched).result()
    return "urandom" in called


def _of_users(scheme: ChainedScheme, rounds: int) -> str | None:
    """What `ChainedUser.send` draws when it is given no filler."""
    users, filler = [ChainedUser(scheme, user) for user in PAIR], ""
    for _ in range(rounds):
        sent = [user.send(BitQueue(filler=int)) for user in users]
        for user, points, size in zip(users, sent, (scheme.ma, scheme.mb), strict=True):
            labels = (bit_text((x + size) // 2, size.bit_length() - 1) for x in points)
            filler += "".join(labels)[user.key_bits :]
            user.receive([x + y for x, y in zip(*sent, strict=True)])
    draws: list[Callable[[], object]] = [partial(u.send, BitQueue(filler=int)) for u in users]
    draws.append(queues.fair_bit)
    return unfairness(as_array(filler)) if all(map(_asks_the_system, draws)) else _NOT_THE_SYSTEM


def _of_stations(channel: Channel | None) -> str | None:
    """Most of a megabyte from each station that has no seed, in draws up to the largest."""
    mail = Session(Frames(4, 16), [End(0, iter(()), len)] * 2, channel).mail
    counts = [*[65_521] * 64, *[FRAME_SYMBOLS * log_size(MAX_SIZE)] * 2]
    bits = np.concatenate([box.filler.take(count) for count in counts for box in mail])
    draws = [partial(box.filler.take, count) for count in (9, 99, max(counts)) for box in mail]
    return unfairness(bits) if all(map(_asks_the_system, draws)) else _NOT_THE_SYSTEM


def _of_whole_exchanges(snr_db: int | None) -> str | None:
    """The call that users make: with no seed, two runs on the same files give Ray other sums."""
    from pncsec.exchange.transfer import exchange_files

    trial = Session(Frames(4, 16), [End(0, iter(()), len)] * 2)
    for _ in range(3):
        trial.run_frame()
    if any(box.outbox.done < box.outbox.total for box in trial.mail):
        return "the frames carry no secret, so an exchange would never end"
    with TemporaryDirectory(prefix="pncsec-") as folder:
        (file := Path(folder, "empty")).touch()
        run = partial(exchange_files, file, file, folder, snr_db=snr_db, transcript=True)
        first, second = (Path(str(run().transcript)).read_bytes() for _ in range(2))
    return "two runs have the same filler" if first == second else None


def _of_queues() -> str | None:
    """A queue must pass on its filler's bits, each of them once, however many are taken."""
    counts = [*range(300), *(1 << k for k in range(20)), *range(300)]
    bits = bit_text(random.Random(0).getrandbits(sum(counts)), sum(counts))
    queue = BitQueue(bits[:9], iter(as_array(bits[9:]).tolist()).__next__)
    return None if "".join(map(queue.take, counts)) == bits else "a queue changes its filler"


def faults() -> Faults:
    sources: dict[str, Callable[[], str | None]] = {
        "BitQueue": _of_queues,
        "ChainedUser, in long blocks": partial(_of_users, ChainedScheme(4, 4, block=2048), 2),
        "ChainedUser, at 2^16": partial(_of_users, ChainedScheme(1 << 16, 1 << 16, block=256), 2),
        "ChainedUser, in a long run": partial(_of_users, ChainedScheme(2, 1 << 2048), 70),
        "exchange": partial(_of_stations, None),
        "exchange over a link": partial(_of_stations, lambda a, b, *_: (a + b,) * 3),
        "exchange_files": partial(_of_whole_exchanges, None),
        "exchange_files over a link": partial(_of_whole_exchanges, 60),
    }
    for source, check in sources.items():
        try:
            fault = check()
        except (ValueError, IndexError, DeliveryError) as error:
            fault = str(error)
        if fault:
            yield {"source": source, "fault": fault}
