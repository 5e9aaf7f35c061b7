"""Audits and witnesses in words that a reader can check on paper."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from textwrap import fill
from typing import Any

from exact.numbers.factoring import decimal_text
from exact.numbers.log_number import LogNumber, as_number
from exact.numbers.points import Point, point_text
from exact.paper.sizes import size_text
from exact.secrecy.audit import Audit, Confusion, Witness
from exact.secrecy.outcomes import Block
from pncsec.output import DIGITS, number_text

_OWNER = {"alice": "Alice's", "bob": "Bob's"}


def witness_summary(witness: Mapping[str, Any], digits: int | None = None) -> str:
    """A claim's witness on one line. With `digits`, numbers get their decimals too.

    >>> witness_summary({"ma": 2, "mb": 8, "y": -4, "prior": Fraction(1, 2)})
    'at (2, 8): y = -4, prior = 1/2'
    """

    def shown(value: Any) -> str:
        if isinstance(value, LogNumber | Fraction):
            number = as_number(value)
            form = number.short_form()
            if number.plain_fraction() is not None and form:
                return form
            return number.digits(6) if digits is None else number_text(number, digits)
        return f"[{', '.join(map(shown, value))}]" if isinstance(value, list) else str(value)

    sized = witness.get("ma") is not None
    facts = ", ".join(f"{k} = {shown(v)}" for k, v in witness.items() if k not in ("ma", "mb"))
    place = f"at ({size_text(witness['ma'])}, {size_text(witness['mb'])})" if sized else ""
    return ": ".join(filter(None, (place, facts)))


def tally(verdicts: Iterable[str]) -> str:
    """
    >>> tally(["refuted", "proved", "proved"])
    '2 proved, 1 refuted'
    """
    return ", ".join(f"{count} {name}" for name, count in Counter(verdicts).most_common())


def audit_text(result: Audit, digits: int = DIGITS) -> str:
    verdict = "perfectly secret" if result.secret else "LEAKS"
    if not result.rate:
        verdict = "sends no secret bits"
    verdict += "" if result.decodable else ", and CANNOT BE DECODED"
    block = "symbol" if result.symbols == 1 else f"{result.symbols} symbols"
    guesses = " -> ".join(decimal_text(p) for p in (result.guess_before, result.guess_after))
    fields = {
        "rate (bits per symbol)": number_text(result.rate, digits),
        f"leak (bits per {block})": number_text(result.leak, digits),
        "Ray's best guess": guesses,
        "total variation": decimal_text(result.total_variation),
    }
    lines = [f"{result.user}, {result.reading} reading: {verdict}"]
    lines += [f"  {label:<27}{value}" for label, value in fields.items()]
    if result.witness is not None:
        lines += _witness_lines(result, result.witness)
    if result.confusion is not None:
        lines += _confusion_lines(result.confusion)
    return "\n".join(lines)


def _witness_lines(result: Audit, witness: Witness) -> list[str]:
    users = ["alice", "bob"] if result.user == "joint" else [result.user]
    verb = (
        "queue starts with"
        if result.reading == "stream"
        else "word is"
        if result.symbols == 1
        else "words are"
    )
    event = " and ".join(
        f"{_OWNER[user]} {verb} {_words(secret.split(','))}"
        for user, secret in zip(users, witness.secret.split("|"), strict=True)
        if secret or result.reading != "stream"
    )
    known = " Ray also knows the length of each word." * (result.reading == "given-length")
    sentence = (
        f"Witness: Ray sees y = {_points(witness.y)}.{known} The chance that {event} "
        f"is then {decimal_text(witness.posterior)}, not {decimal_text(witness.prior)}."
    )
    if witness.cases:
        sentence += " The ways to get this y are:"
    cases = [
        f"    {decimal_text(case.probability):>6}  {_sent(case.block)}" for case in witness.cases
    ]
    if cases and result.reading == "stream":
        cases.append("  The bits of a queue that follow its word are fair.")
    return [fill(sentence, 100, initial_indent="  ", subsequent_indent="  "), *cases]


def _confusion_lines(confusion: Confusion) -> list[str]:
    receiver = confusion.receiver.title()
    head = f"  At y = {_points(confusion.y)}, {receiver} cannot tell these apart:"
    return [head, *(f"    {_sent(block)}" for block in (confusion.first, confusion.second))]


def _sent(block: Block) -> str:
    return (
        f"Alice sends {_points(block.points_a)} with {_words(block.words_a)}, "
        f"Bob sends {_points(block.points_b)} with {_words(block.words_b)}"
    )


def _points(points: Sequence[Point]) -> str:
    listed = ", ".join(map(point_text, points))
    return listed if len(points) == 1 else f"({listed})"


def _words(words: Sequence[str]) -> str:
    listed = ", ".join(word or "(none)" for word in words)
    return listed if len(words) == 1 else f"[{listed}]"
