"""The auditor: is I(S;Y) = 0 for a scheme, and can the partner decode S?

| Step | When | Method |
|---|---|---|
| p(s, y), in `_source_of` | independent users | convolution, in `joint_pmf.independent` |
| | any other scheme | enumeration, in `joint_pmf.enumerated` |
| the leak, in `_leakage_of` | a small pmf | one pass, in `leakage.listed` |
| | a large pmf | chunks of arrays, in `leakage.vectorised` |
| | n symbols | Iₙ = n·I, in `leakage.iid` |
| | n symbols of a queue, with words of several lengths | `leakage.iid_stream` |
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import product
from math import prod
from typing import TYPE_CHECKING, Any

from exact.errors import InputError, LimitError, check_choice, quoted
from exact.information.chunks import Report, Runner
from exact.information.counts import entropy_of_counts
from exact.numbers.log_number import LogNumber
from exact.secrecy.joint_pmf.enumerated import EnumeratedBlocks
from exact.secrecy.joint_pmf.factored import FactoredPmf
from exact.secrecy.joint_pmf.independent import IndependentUsers
from exact.secrecy.joint_pmf.indexing import NoLatticeError
from exact.secrecy.joint_pmf.outcomes import (
    MAX_OUTCOMES,
    Auditable,
    Points,
    Secret,
    Sent,
    Spelling,
    Words,
    as_symbols,
    joined,
)
from exact.secrecy.leakage.iid import iid_leakage
from exact.secrecy.leakage.iid_stream import iid_stream_leakage
from exact.secrecy.leakage.listed import SMALL_SUPPORT, listed_leakage
from exact.secrecy.leakage.prefixes import draws_evenly
from exact.secrecy.leakage.reducer import Leakage, Rise
from exact.secrecy.leakage.workload import checked_workload
from exact.secrecy.queues import bit_text
from exact.secrecy.relay import Relay
from exact.secrecy.results import MAX_CASES_SHOWN, Audit, Case, Confusion, Witness
from exact.secrecy.scheme import Row, Scheme, count_blocks, each_block, users_of
from exact.secrecy.tolerance import close_sums

if TYPE_CHECKING:
    from concurrent.futures import Executor

__all__ = [
    "EACH_USER",
    "READINGS",
    "USERS",
    "Audit",
    "Case",
    "Confusion",
    "Witness",
    "audit",
    "audit_each",
    "close_sums",
    "first_fault",
]

USERS = ("alice", "bob", "joint")
EACH_USER = USERS[:2]
"""A default that stands for every user who does not collude, whatever the users' names."""
READINGS = ("stream", "word", "given-length")
MAX_FOLLOWED = 1 << 21


def audit(
    scheme: Auditable,
    user: str = "joint",
    reading: str = "stream",
    *,
    symbols: int = 1,
    gain_a: object = 1,
    gain_b: object = 1,
    modulus: object = None,
    gains: Mapping[str, object] | None = None,
    colluding: Iterable[str] = (),
    tolerance: object = None,
    executor: Executor | None = None,
    report: Callable[[int, int], None] | None = None,
) -> Audit:
    """Decide exactly what a relay learns of a secret S from the sum Y = Σₖ gₖ·Xₖ.

    The leak is the mutual information I(S;Y), where Xₖ is user k's point and gₖ its gain.

    Args:
        scheme: A `Scheme`, a `ChainedScheme`, or anything with a `name` and `outcomes(symbols)`.
        user: Whose secret S is. `"joint"` is that of all the users who do not collude.
        reading: What S is, which matters only if a user's words differ in length. Under
            `"stream"` it is the queue of secret bits: the words sent, followed by fair bits.
            Under `"word"` it is the words, so their lengths are secret too. `"given-length"`
            tells the relay the lengths K, and the leak is I(S;Y | K).
        symbols: The number of symbols in a block, from 1 to 64. The relay sees all their sums.
            A `Scheme` draws each anew, and a scheme with memory links them.
        gain_a: Alice's gain, as any exact number.
        gain_b: Bob's gain.
        modulus: The relay and the users see each real part of the sum only modulo this.
        gains: The gain of each user by name. The default is 1.
        colluding: The users whose points and words the relay also knows.
        tolerance: Sums this close count as one, provided that all others are clearly apart.
        executor: Where the chunks of a large audit run.
        report: Called as `report(done, total)` while those chunks finish.

    Returns:
        An `Audit`, with the leak in bits per block, and a witness if it is not 0.

    Raises:
        InputError: An argument is not valid for this scheme.
        LimitError: The audit is too large.

    Examples:
        >>> from pncsec import audit, tree_scheme
        >>> result = audit(tree_scheme(2, 8), "bob")
        >>> print(result.secret, result.leak)
        False 3*log2(3)/16 - 1/4
        >>> audit(tree_scheme(4, 16), "bob", "word", symbols=2).leak.digits(4)
        '2.2028'
    """
    (result,) = audit_each(
        *(scheme, [user], [reading]),
        symbols=symbols,
        gain_a=gain_a,
        gain_b=gain_b,
        modulus=modulus,
        gains=gains,
        colluding=colluding,
        tolerance=tolerance,
        executor=executor,
        report=report,
    )
    return result


def audit_each(
    scheme: Auditable, users: Sequence[str], readings: Sequence[str], **options: Any
) -> list[Audit]:
    """`audit` for several users and readings, which share the work. `options` are its own."""
    setting = setting_of(scheme, users, readings, **options)
    return [result for user in users for result in setting.audits(user, readings)]


def first_fault(
    scheme: Auditable, users: Sequence[str], reading: str = "stream", **options: Any
) -> Audit | None:
    """The first audit that finds a leak, or a secret that cannot be decoded."""
    chosen = [users] if isinstance(users, str) else users
    if not chosen:
        raise InputError("name at least one user to audit")
    if users is EACH_USER:
        relay = Relay.of(users_of(scheme), colluding=options.get("colluding", ()))
        options["colluding"] = relay.colluding
        chosen = relay.honest
    results = audit_each(scheme, chosen, [reading], **options)
    return next((result for result in results if not result.holds), None)


def setting_of(
    scheme: Auditable,
    users: Sequence[str],
    readings: Sequence[str],
    *,
    symbols: int = 1,
    executor: Executor | None = None,
    report: Report | None = None,
    **options: Any,
) -> Setting:
    """Check all that is asked of an audit, before any of the work."""
    if not isinstance(scheme, Auditable):
        raise InputError(f"{quoted(scheme)} is not a scheme; build a Scheme or use read_scheme")
    for user in users:
        check_choice("user", user, (*users_of(scheme), "joint"))
    for reading in readings:
        check_choice("reading", reading, READINGS)
    symbols, relay = as_symbols(symbols), Relay.of(users_of(scheme), **options)
    for user in users:
        relay.senders(user)
    return Setting(scheme, relay, symbols, Runner(executor, report))


def _source_of(
    scheme: Scheme, relay: Relay, spellings: Sequence[Spelling]
) -> IndependentUsers | EnumeratedBlocks:
    """The choice of how to get p(s, y) for one symbol."""
    if scheme.follower is None:
        try:
            return IndependentUsers(scheme, relay, spellings)
        except NoLatticeError:
            if count_blocks(scheme) > MAX_OUTCOMES:
                raise
    elif (count := count_blocks(scheme)) > MAX_FOLLOWED:
        raise LimitError(
            f"an audit can go through {MAX_FOLLOWED:,} outcomes when rows have a given point, "
            f"and those of {quoted(scheme.follower)} make {count:,}; use fewer rows"
        )
    return EnumeratedBlocks(partial(each_block, scheme), relay, spellings)


def _leakage_of(pmf: FactoredPmf, reading: str, draws: int, runner: Runner) -> Leakage:
    """The choice of how to reduce p(s, y), for this many i.i.d. draws from it."""
    if draws > 1 and reading == "stream":
        return iid_stream_leakage(pmf, draws, runner)
    if draws > 1:
        return iid_leakage(_leakage_of(pmf, reading, 1, runner), pmf, reading, draws)
    if pmf.support_bound > SMALL_SUPPORT:
        try:
            tasks = checked_workload(pmf, reading)
        except LimitError:
            if pmf.support_bound > MAX_OUTCOMES:
                raise
        else:
            from exact.secrecy.leakage.vectorised import array_leakage

            return array_leakage(pmf, reading, tasks, runner)
    return listed_leakage(pmf.table(), reading)


class Setting:
    """A scheme under a relay. A block of `symbols` is `draws` i.i.d. draws from `source`.

    `source` holds one symbol of a `Scheme`, or the whole block of any other scheme. Messages are
    spelt as words of one length, for which all readings agree.
    """

    def __init__(self, scheme: Auditable, relay: Relay, symbols: int, runner: Runner) -> None:
        self.relay, self.symbols, self._runner = relay, symbols, runner
        self._found: dict[Hashable, Leakage] = {}
        if isinstance(scheme, Scheme) and type(scheme).outcomes is Scheme.outcomes:
            self.draws, self._spellings = symbols, list(map(spelling_of, scheme.users.values()))
            spell = [own.__getitem__ if own else str for own in self._spellings]
            self.source = _source_of(scheme, relay, spell)
        else:
            self.draws, self._spellings = 1, [{} for _ in relay.users]
            blocks = scheme.outcomes(symbols).items
            self.source = EnumeratedBlocks(blocks, relay, [str] * len(relay.users))

    def audits(self, user: str, readings: Sequence[str]) -> list[Audit]:
        """One user's verdict under each reading."""
        relay, senders = self.relay, self.relay.senders(user)
        leakages = [self._leakage(senders, reading) for reading in readings]
        rate: Fraction | LogNumber = Fraction(0)
        even = True
        for sender in senders:
            words = self.source.words(sender)
            if self._spellings[sender]:
                rate = entropy_of_counts(Counter(words.values())) + rate
            else:
                bits = sum(len(word) * weight for word, weight in words.items())
                rate += Fraction(bits * self.draws, sum(words.values()) * self.symbols)
                even = even and draws_evenly(words)
        confusion = next(filter(None, map(self._confusion, senders)), None)
        messages = tuple(relay.users[sender] for sender in senders if self._spellings[sender])
        notes: Any = confusion, even, relay.tolerance, relay.colluding, messages
        results = []
        for reading, found in zip(readings, leakages, strict=True):
            figures = found.leak, found.guess_before, found.guess_after, found.total_variation
            witness = None if found.secret else self._witness(found.rise(), senders, reading)
            results.append(Audit(user, reading, self.symbols, rate, *figures, witness, *notes))
        return results

    def _leakage(self, senders: Sequence[int], reading: str) -> Leakage:
        key = self.source.likeness(senders), reading
        if key not in self._found:
            pmf = self.source.pmf(senders)
            read = "word" if pmf.has_fixed_lengths() else reading
            self._found[key] = _leakage_of(pmf, read, self.draws, self._runner)
        return self._found[key]

    def shown(self, views: Sequence[int]) -> tuple[Points, tuple[Sent, ...]]:
        """The sums, and the colluders' rows, for one view of the source in each draw."""
        sums, known = zip(*map(self.source.shown, views), strict=True)
        told = (list(zip(*own, strict=True)) for own in zip(*known, strict=True))
        return sum(sums, ()), tuple(Sent(u[0], sum(x, ()), sum(w, ())) for u, x, w in told)

    def read(self, secret: Secret, senders: Sequence[int]) -> dict[str, Words]:
        """Each sender's words, with messages as the user wrote them."""
        parts = {}
        for sender, words in zip(senders, secret, strict=True):
            if labels := {bits: label for label, bits in self._spellings[sender].items()}:
                bits, width = "".join(words), len(next(iter(labels)))
                words = tuple(labels[bits[k : k + width]] for k in range(0, len(bits), width))
            parts[self.relay.users[sender]] = words
        return parts

    def _witness(self, rise: Rise, senders: Sequence[int], reading: str) -> Witness:
        views, secret = rise.view if self.draws > 1 else (rise.view,), rise.secret
        if reading == "stream":
            secret = tuple(("".join(words),) for words in secret)
        each, cases = list(map(cache(self.source.cases), views)), []
        if prod(map(len, each)) <= MAX_CASES_SHOWN:
            total = prod(sum(weight for _, weight in own) for own in each)
            for chosen in product(*each):
                blocks, weights = zip(*chosen, strict=True)
                cases.append(Case(joined(blocks), Fraction(prod(weights), total)))
        (y, known), parts = self.shown(views), self.read(secret, senders)
        text = secret_text(parts)
        return Witness(y, text, rise.prior, rise.posterior, (*cases,), known, (*parts.items(),))

    def _confusion(self, sender: int) -> Confusion | None:
        """With independent symbols, the first confusion is in the last of them."""
        found = self.source.confusion(sender)
        if found is None or self.draws == 1:
            return found
        view, block = self.source.first()
        y, before = self.source.shown(view)[0] * (self.draws - 1), [block] * (self.draws - 1)
        first, second = joined([*before, found.first]), joined([*before, found.second])
        return replace(found, y=y + found.y, first=first, second=second)


def secret_text(parts: dict[str, Words]) -> str:
    """Commas part a user's words, and bars part the users."""
    return "|".join(",".join(words) for words in parts.values())


def spelling_of(rows: Sequence[Row]) -> dict[str, str]:
    """A word of one length for each of a user's messages. Empty if the user sends bits."""
    if rows[0].message is None:
        return {}
    labels = dict.fromkeys(str(row.message) for row in rows)
    width = max((len(labels) - 1).bit_length(), 1)
    return {label: bit_text(index, width) for index, label in enumerate(labels)}
