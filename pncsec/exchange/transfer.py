"""Two files through the two-cycle protocol, a frame at a time."""

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from fractions import Fraction
from math import inf, nextafter
from pathlib import Path
from typing import BinaryIO

from exact.chained.arrays import MAX_SIZE, Frames
from exact.chained.planning import FAILURE
from exact.errors import DeliveryError, InputError, LimitError, check_choice
from exact.exchange.session import Channel, End, Session
from exact.numbers.literals import as_count
from exact.paper.rates import column_value
from exact.paper.schemes import encoder_of
from exact.paper.sizes import Signal, binary_sizes, paper_sizes, sizes_of
from exact.secrecy.joint_pmf.outcomes import PAIR
from floatsim.sweep import as_float
from pncsec.exchange.link import MAX_SNR_DB, as_failure, protected_link, unprotected_link
from pncsec.exchange.transcript import is_transcript, recorder
from pncsec.files.atomic import AnyPath, atomic_files, check_not_an_input

SCHEMES = ("chained", "tree", "coop")

_CHUNK_BYTES = 1 << 14
_OUTPUTS = ("at_alice.bin", "at_bob.bin", "relay.csv")


@dataclass(frozen=True)
class Exchange:
    """What `exchange_files` did.

    Attributes:
        symbols: How many symbols each user sent, with every copy counted.
        secret_bits_per_symbol: 8·(the bytes of both files)/`symbols`.
        at_alice: Alice's copy of Bob's file.
        at_bob: Bob's copy of Alice's file.
        transcript: The file of Ray's sums, if it was asked for.
        failure_bound: On a protected noisy link, ε rounded up: a bound, fixed before the run, on
            the chance that some frame has too many errors. The run is within ε, in total
            variation, of one whose leak is 0. On any other link it is None.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from pncsec import exchange_files
        >>> with TemporaryDirectory() as folder:
        ...     (file := Path(folder, "empty")).touch()
        ...     result = exchange_files(file, file, folder)
        >>> result.symbols, result.at_bob.name, result.failure_bound
        (32736, 'at_bob.bin', None)
    """

    symbols: int
    secret_bits_per_symbol: float
    at_alice: Path
    at_bob: Path
    transcript: Path | None
    failure_bound: float | None = None


def exchange_files(
    alice_file: AnyPath,
    bob_file: AnyPath,
    out: AnyPath,
    *,
    scheme: str = "chained",
    ma: int = 4,
    mb: int = 16,
    alice: Signal | None = None,
    bob: Signal | None = None,
    snr_db: float | None = None,
    failure: Fraction | float | str | None = None,
    unprotected: bool = False,
    seed: int | None = None,
    transcript: bool = False,
    advance: Callable[[int], None] = lambda _: None,
) -> Exchange:
    """Give each user the other's file, through a relay that learns only how long that takes.

    It runs `ChainedUser` in joint mode, on long frames. Over a noisy link each frame is a codeword
    whose parity is padded with key bits, and repeated symbols start the key.

    Args:
        alice_file: The file that Alice sends.
        bob_file: The file that Bob sends.
        out: The folder that gets `at_alice.bin` and `at_bob.bin`.
        scheme: `chained`, or the paper's `tree` or `coop`, which leak and correct no errors.
        ma: Alice's PAM size, a power of two up to 65,536.
        mb: Bob's PAM size.
        alice: Alice's `Constellation`, in place of `ma`. Its size must be a power of two.
        bob: Bob's, in place of `mb`.
        snr_db: (P_A + P_B) over the noise power on each hop, in dB. By default there is no noise.
        failure: The most that ε may be, such as `1e-9` or the default, `"2^-40"`.
        unprotected: Correct no errors. One wrong sum then loses the files, and leaks.
        seed: Makes the filler and the noise repeatable, which voids secrecy.
        transcript: Also write Ray's sums to `relay.csv`.
        advance: Is told of each number of bytes read.

    Returns:
        The rate, the paths, and ε.

    Raises:
        DeliveryError: If the link is too noisy, or a file arrives damaged. Nothing is written.
        InputError: If an option is not allowed, or a file cannot be read or written.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from pncsec import Constellation, exchange_files
        >>> qam = Constellation.qam(16)
        >>> with TemporaryDirectory() as folder:
        ...     a, b = Path(folder, "a"), Path(folder, "b")
        ...     _ = a.write_text("to Bob"), b.write_text("to Alice")
        ...     result = exchange_files(a, b, folder, alice=qam, bob=qam, snr_db=22)
        ...     print(result.at_bob.read_text(), result.failure_bound <= 2**-40)
        to Bob True
    """
    check_choice("scheme", scheme, SCHEMES)
    frames = _frames(scheme, ma if alice is None else alice, mb if bob is None else bob)
    if seed is not None:
        as_count(seed, "the seed", 0, 1 << 128)
    if snr_db is not None:
        snr_db = as_float(snr_db, "the SNR in dB", -100, MAX_SNR_DB)
    protected = scheme == "chained" and not unprotected
    if failure is not None and (snr_db is None or not protected):
        raise InputError("a chance of failure is for the protected chained scheme, with an SNR")
    most_failure = FAILURE if failure is None else as_failure(failure)

    at_alice, at_bob, relay = (Path(out, name) for name in _OUTPUTS)
    sources = alice_file, bob_file
    targets = [at_alice, at_bob, relay] if transcript else [at_alice, at_bob]
    with ExitStack() as stack:
        inputs = [_opened(path, targets, stack) for path in sources]
        lengths = [length for _, length in inputs]
        senders = [i for i in (0, 1) if _can_send(scheme, PAIR[i], frames, lengths[i])]
        outputs = stack.enter_context(atomic_files(*targets))
        channel: Channel | None = None
        bound = None
        if snr_db is not None and protected:
            plan, channel = protected_link(frames, snr_db, 8 * sum(lengths), most_failure)
            frames, risk = plan.frames, plan.failure_bound
            bound = float(risk) if float(risk) >= risk else nextafter(float(risk), inf)
        elif snr_db is not None:
            channel = unprotected_link(frames, snr_db)
        ends = [
            End(length, _chunks(file, length, advance), output.write)
            for (file, length), output in zip(inputs, outputs[:2], strict=True)
        ]
        session, symbols = Session(frames, ends, channel, scheme, seed), 0
        record = recorder(frames.fibres, outputs[2]) if transcript else lambda _: None
        try:
            while any(session.mail[i].outbox.done < session.mail[i].outbox.total for i in senders):
                record(seen := session.run_frame())
                symbols += len(seen)
            for i in senders:
                session.mail[1 - i].inbox.check()
        except DeliveryError as error:
            advice = "a higher SNR" if bound is None else "again, or with a lower chance of failure"
            raise DeliveryError(f"{error}; try {advice}") from None
    if not transcript and is_transcript(relay) and not any(map(relay.samefile, sources)):
        relay.unlink()
    rate = 8 * sum(lengths) / max(symbols, 1)
    return Exchange(symbols, rate, at_alice, at_bob, relay if transcript else None, bound)


def _frames(scheme: str, alice: Signal, bob: Signal) -> Frames:
    ma, mb, pair = sizes_of(alice, bob)
    if pair and scheme != "chained":
        raise InputError(f"the {scheme} scheme needs PAM; the chained one takes any constellations")
    ma, mb = binary_sizes(ma, mb) if scheme == "chained" else paper_sizes(ma, mb)
    if max(ma, mb) > MAX_SIZE:
        raise LimitError(f"an exchange takes sizes up to {MAX_SIZE:,}")
    if pair and not pair.bound():
        raise InputError(
            "no two pairs of these points have the same sum, so Ray reads every symbol"
        )
    return Frames(ma, mb, superposition=pair)


def _can_send(scheme: str, user: str, frames: Frames, length: int) -> bool:
    ma, mb = frames.ma, frames.mb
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
        for target in targets:
            check_not_an_input(target, path)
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
