"""Audits and witnesses in words that a reader can check on paper."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from textwrap import wrap
from typing import Any

from exact.errors import quoted
from exact.numbers.factoring import decimal_text
from exact.numbers.points.vector import Point, point_text
from exact.secrecy.audit import Audit, Confusion, Witness
from exact.secrecy.joint_pmf.outcomes import PAIR, Sent
from pncsec.render.output import DIGITS, number_text, printable


def scheme_json(name: str, read: Mapping[str, Any] | None) -> dict[str, Any]:
    """`read` is a file's `SchemeFile.summary`, or None for a built-in scheme."""
    return {"scheme": name} if read is None else {"scheme": name, "read": read}


def scheme_title(name: str, read: Mapping[str, Any] | None) -> str:
    """The same in one line: the scheme's name, and what was read from its file."""
    if read is None:
        return name
    users = ", ".join(f"{user} ({_rows(count)})" for user, count in read["users"].items())
    skipped = [f"column {quoted(column)}" for column in read["skipped_columns"]]
    if read["skipped_rows"]:
        skipped.append(_rows(len(read["skipped_rows"])))
    points = f"{'complex' if read['complex'] else 'real'} points of dimension {read['dimension']}"
    return f"{name}: read {users}; {points}; skipped {', '.join(skipped) or 'nothing'}"


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count:,} rows"


def audit_text(result: Audit, digits: int = DIGITS) -> str:
    block = "symbol" if result.symbols == 1 else f"{result.symbols} symbols"
    guesses = " -> ".join(decimal_text(p) for p in (result.guess_before, result.guess_after))
    fields = {
        "rate (bits per symbol)": number_text(result.rate, digits),
        f"leak (bits per {block})": number_text(result.leak, digits),
        "Ray's best guess": guesses,
        "total variation": decimal_text(result.total_variation),
    }
    lines = [audit_verdict(result)]
    lines += [f"  {label:<27}{value}" for label, value in fields.items()]
    return "\n".join([*lines, *audit_evidence(result)])


def audit_verdict(result: Audit) -> str:
    verdict = "perfectly secret" if result.secret else "LEAKS"
    if not result.rate:
        verdict = "sends no secret bits"
    verdict += "" if result.decodable else ", and CANNOT BE DECODED"
    if result.tolerance is not None:
        verdict += f" ({merged_sums_text(result.tolerance)})"
    return printable(f"{audit_title(result)}: {verdict}")


def audit_evidence(result: Audit) -> list[str]:
    lines = [] if result.witness is None else _witness_lines(result, result.witness)
    lines += [] if result.confusion is None else _confusion_lines(result.confusion)
    return list(map(printable, lines))


def audit_title(result: Audit) -> str:
    subject = "message" if result.user in result.messages else f"{result.reading} reading"
    helpers = f", with {_listed(result.colluding)} colluding" if result.colluding else ""
    return f"{result.user}, {subject}{helpers}"


def merged_sums_text(tolerance: Fraction) -> str:
    shown = Decimal(tolerance.numerator) / tolerance.denominator
    return f"about the merged sums, with the tolerance {shown:.6g}"


def secret_event(result: Audit) -> str:
    """The witness's secret as a clause, such as "Bob's queue starts with 01"."""
    clauses = []
    for user, words in result.witness_words().items():
        noun = "message" if user in result.messages else "word"
        verb = f"{noun} is" if result.symbols == 1 else f"{noun}s are"
        if noun == "word" and result.reading == "stream":
            verb = "queue starts with"
            if not any(words):
                continue
        clauses.append(f"{_name(user)}'s {verb} {_words(words)}")
    return " and ".join(clauses)


def _witness_lines(result: Audit, witness: Witness) -> list[str]:
    has_bits = any(user not in result.messages for user in result.witness_words())
    known = f" He is told that {_sent(witness.known)}." if witness.known else ""
    if has_bits and result.reading == "given-length":
        known += " Ray also knows the length of each word."
    sentence = (
        f"Witness: Ray sees y = {_points(witness.y)}.{known} The chance that "
        f"{secret_event(result)} is then {decimal_text(witness.posterior)}, "
        f"not {decimal_text(witness.prior)}."
    )
    if witness.cases:
        sentence += " The ways to get this y are:"
    cases = [
        f"    {decimal_text(case.probability):>6}  {_sent(case.block.sent)}"
        for case in witness.cases
    ]
    if cases and has_bits and result.reading == "stream":
        cases.append("  The bits of a queue that follow its word are fair.")
    return [*wrap(printable(sentence), 100, initial_indent="  ", subsequent_indent="  "), *cases]


def _confusion_lines(confusion: Confusion) -> list[str]:
    head = f"  At y = {_points(confusion.y)}, {_name(confusion.receiver)} cannot tell these apart:"
    return [head, *(f"    {_sent(block.sent)}" for block in (confusion.first, confusion.second))]


def _name(user: str) -> str:
    return user.title() if user in PAIR else user


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _sent(sent: Sequence[Sent]) -> str:
    return ", ".join(
        f"{_name(user)} sends {_points(points)} with {_words(words)}"
        for user, points, words in sent
    )


def _points(points: Sequence[Point]) -> str:
    listed = ", ".join(map(point_text, points))
    return listed if len(points) == 1 else f"({listed})"


def _words(words: Sequence[str]) -> str:
    listed = ", ".join(word or "(none)" for word in words)
    return listed if len(words) == 1 else f"[{listed}]"
