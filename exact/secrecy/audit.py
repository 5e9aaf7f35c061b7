"""The one auditor: is a scheme secret, and can the partner decode it?"""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from exact.errors import InputError, check_choice, quoted
from exact.numbers.literals import as_point, as_rational
from exact.numbers.log_number import LogNumber
from exact.numbers.points import Point, point_order, wrapped
from exact.secrecy.leakage import Leakage, Sent, Words, draws_evenly, stream_leakage, word_leakage
from exact.secrecy.outcomes import Auditable, Block, as_symbols

USERS = ("alice", "bob", "joint")
READINGS = ("stream", "word", "given-length")
MAX_CASES_SHOWN = 16

Points = tuple[Point, ...]
_Seen = Sequence[tuple[Points, Block, int]]


@dataclass(frozen=True)
class Case:
    """One block that gives the witness's y, with its probability given y."""

    block: Block
    probability: Fraction


@dataclass(frozen=True)
class Witness:
    """Seeing `y` moves the probability of `secret` from `prior` to `posterior`.

    `y` has one sum for each symbol. `secret` is the start of the queue, or the words of
    a block joined by commas; for the pair it is Alice's, a bar, then Bob's. `cases`
    lists the ways to get `y`, if there are at most 16.
    """

    y: Points
    secret: str
    prior: Fraction
    posterior: Fraction
    cases: tuple[Case, ...] = ()


@dataclass(frozen=True)
class Confusion:
    """Two blocks with different secret words, which the receiver cannot tell apart."""

    receiver: str
    y: Points
    first: Block
    second: Block


@dataclass(frozen=True)
class Audit:
    """The verdict on one user's secret, or on the pair's.

    `rate` is in bits per symbol, and `leak` in bits per block. The guesses are Ray's
    chances of naming the secret in one try; under `stream` he names as many bits as the
    longest word has. `even` is false if the words do not draw evenly on a fair queue.
    """

    user: str
    reading: str
    symbols: int
    rate: Fraction
    leak: LogNumber
    guess_before: Fraction
    guess_after: Fraction
    total_variation: Fraction
    witness: Witness | None
    confusion: Confusion | None = None
    even: bool = True

    @property
    def secret(self) -> bool:
        return self.witness is None

    @property
    def decodable(self) -> bool:
        return self.confusion is None

    @property
    def holds(self) -> bool:
        """Secret from the relay, and decodable by the partner."""
        return self.secret and self.decodable


def audit(
    scheme: Auditable,
    user: str = "joint",
    reading: str = "stream",
    *,
    symbols: int = 1,
    gain_a: object = 1,
    gain_b: object = 1,
    modulus: object = None,
) -> Audit:
    """Decide exactly what a relay that sees gain_a·x_A + gain_b·x_B learns.

    With a `modulus`, the relay and the partner both see only the sum modulo it.

    >>> from pncsec import tree_scheme
    >>> result = audit(tree_scheme(2, 8), "bob")
    >>> print(result.secret, result.leak)
    False 3*log2(3)/16 - 1/4
    """
    options = {"gain_a": gain_a, "gain_b": gain_b, "modulus": modulus}
    return audit_each(scheme, [user], [reading], symbols=symbols, **options)[0]


def audit_each(
    scheme: Auditable,
    users: Sequence[str],
    readings: Sequence[str],
    *,
    symbols: int = 1,
    gain_a: object = 1,
    gain_b: object = 1,
    modulus: object = None,
) -> list[Audit]:
    """`audit` for several users and readings, listing the outcomes once."""
    if not isinstance(scheme, Auditable):
        raise InputError(f"{quoted(scheme)} is not a scheme; build a Scheme or use read_scheme")
    for user in users:
        check_choice("user", user, USERS)
    for reading in readings:
        check_choice("reading", reading, READINGS)
    symbols, receive = as_symbols(symbols), _relay(gain_a, gain_b, modulus)
    seen = [
        (tuple(map(receive, block.points_a, block.points_b)), block, weight)
        for block, weight in scheme.outcomes(symbols).items()
    ]
    return [result for user in users for result in _audits(seen, user, readings, symbols)]


def first_fault(
    scheme: Auditable, users: Sequence[str], reading: str = "stream", **options: Any
) -> Audit | None:
    """The first audit that finds a leak, or a secret that cannot be decoded."""
    chosen = [users] if isinstance(users, str) else users
    if not chosen:
        raise InputError("name at least one user to audit")
    results = audit_each(scheme, chosen, [reading], **options)
    return next((result for result in results if not result.holds), None)


def _relay(gain_a: object, gain_b: object, modulus: object) -> Callable[[Point, Point], Point]:
    alice, bob = as_point(gain_a), as_point(gain_b)
    period = None if modulus is None else as_rational(modulus)
    if period is not None and period <= 0:
        raise InputError(f"the modulus must be positive, not {quoted(modulus)}")
    if alice == bob == 1 and period is None:
        return lambda a, b: a + b

    @cache
    def receive(a: Point, b: Point) -> Point:
        y = alice * a + bob * b
        return y if period is None else wrapped(y, period)

    return receive


def _audits(seen: _Seen, user: str, readings: Sequence[str], symbols: int) -> list[Audit]:
    senders = ("alice", "bob") if user == "joint" else (user,)
    counts: Counter[tuple[Hashable, Words, Words]] = Counter()
    for y, block, weight in seen:
        second = block.words_b if user == "joint" else ()
        counts[y, block.words_b if user == "bob" else block.words_a, second] += weight
    views = sorted({y for y, _, _ in seen}, key=lambda y: [point_order(point) for point in y])
    place: dict[Hashable, int] = {y: index for index, y in enumerate(views)}
    sent = dict(sorted(counts.items(), key=lambda item: (place[item[0][0]], item[0][1:])))

    queues = [_queue_words(sent, side) for side in (1, 2)]
    bits = sum(len(word) * weight for queue in queues for word, weight in queue.items())
    rate = Fraction(bits, sum(sent.values()) * symbols)
    confusion = next(filter(None, (_confusion(seen, sender) for sender in senders)), None)
    even = all(map(draws_evenly, queues))
    results = []
    for reading in readings:
        if reading == "stream":
            found = stream_leakage(sent)
        else:
            found = word_leakage(sent, lengths_known=reading == "given-length")
        figures = found.leak, found.guess_before, found.guess_after, found.total_variation
        witness = _witness(found, seen, len(senders))
        results.append(Audit(user, reading, symbols, rate, *figures, witness, confusion, even))
    return results


def _queue_words(sent: Sent, side: int) -> Counter[str]:
    words: Counter[str] = Counter()
    for (_, first, second), weight in sent.items():
        words["".join(first if side == 1 else second)] += weight
    return words


def _confusion(seen: _Seen, sender: str) -> Confusion | None:
    """The receiver knows y, and their own points and words."""
    own_points, own_words, words = (1, 3, 2) if sender == "alice" else (0, 2, 3)
    first_seen: dict[Hashable, Block] = {}
    for y, block, _ in seen:
        first = first_seen.setdefault((y, block[own_points], block[own_words]), block)
        if first[words] != block[words]:
            return Confusion("bob" if sender == "alice" else "alice", y, first, block)
    return None


def _witness(found: Leakage, seen: _Seen, senders: int) -> Witness | None:
    shift = found.shift
    if shift is None:
        return None
    ways = [(block, weight) for y, block, weight in seen if y == shift.view]
    total = sum(weight for _, weight in ways)
    shown = ways if len(ways) <= MAX_CASES_SHOWN else []
    cases = tuple(Case(block, Fraction(weight, total)) for block, weight in shown)
    secret = "|".join(",".join(words) for words in shift.secret[:senders])
    return Witness(shift.view, secret, shift.prior, shift.posterior, cases)
