"""What `gains` prints."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import takewhile
from textwrap import fill
from typing import Any

from exact.numbers.log_number import MAX_EFFORT
from exact.numbers.points.vector import point_text
from exact.secrecy.gains import Gain, GainTable
from pncsec.render.audit_text import scheme_json, scheme_title
from pncsec.render.output import digits_text, json_report, note, number_text, printable
from pncsec.render.tables import Table

_COLUMNS = ("gain", "secret", "leak", "bound")
_MOST_NAMED = 24
_EFFORT_IN_ALL = 1 << 21
_LEAST_EFFORT = 1 << 8


def render(
    table: GainTable, name: str, read: Mapping[str, Any] | None, form: str, digits: int
) -> str:
    if form == "json":
        head = scheme_json(name, read)
        asked = {"user": table.user, "vary": table.vary, "reading": table.reading}
        found = {"rows": list(map(_record, table.rows)), "generic": _record(table.generic)}
        # Thousands of long exact forms would take minutes, and hundreds of megabytes.
        effort = max(_LEAST_EFFORT, _EFFORT_IN_ALL // (len(table.rows) + 1))
        return json_report(head | asked | found, digits, min(effort, MAX_EFFORT))
    title = scheme_title(name, read)
    rows = sorted(table.rows, key=rounded_leak)
    records = [*map(_record, rows), _record(table.generic) | {"gain": "every other"}]
    if form != "text":
        if read is not None:
            note(title)
        return Table.of_records(records, 1, digits).render(form)
    # An exact root can be long, so the gain comes last and is not aligned.
    texts = ["gain", *(record.pop("gain") for record in records)]
    figures = Table.of_records(records, 3, digits).render("text").split("\n")
    listed = "\n".join(f"{line}  {text}" for line, text in zip(figures, texts, strict=True))
    lines = [
        f"{table.user}, {table.reading} reading, with {table.vary}'s points times a gain h ≠ 0:",
        *_summary(rows, table.generic, digits),
    ]
    wrapped = (fill(printable(line), 100, subsequent_indent="    ") for line in lines)
    return "\n\n".join([printable(title), "\n".join(wrapped), listed])


def rounded_leak(row: Gain) -> float:
    """To sort and draw by. The digits that are printed cost far less than a full float."""
    return float(digits_text(row.leak))


def least_leaking(rows: Sequence[Gain]) -> list[Gain]:
    """Of rows that are sorted by `rounded_leak`. Exact values settle the ties."""
    first = rounded_leak(rows[0])
    near = list(takewhile(lambda row: rounded_leak(row) == first, rows))
    least = min(row.leak for row in near)
    return [row for row in near if row.leak == least]


def _summary(rows: Sequence[Gain], generic: Gain, digits: int) -> list[str]:
    if generic.secret:
        return ["  Perfectly secret at every gain, as the points say nothing of the secret."]
    leak = number_text(generic.leak, digits)
    if not rows:
        return [f"  No gain is secret. No sums ever coincide, so every gain leaks {leak} bits."]
    best = least_leaking(rows)
    named = ", ".join(_record(row)["gain"] for row in best[:_MOST_NAMED])
    if len(best) > _MOST_NAMED:
        named += f" and {len(best) - _MOST_NAMED:,} more"
    least = number_text(best[0].leak, digits)
    return [
        f"  Perfectly secret at h = {named}."
        if best[0].secret
        else f"  No gain is secret. The least leak is {least} bits, at h = {named}.",
        f"  Sums coincide at {len(rows):,} gains. At every other, Ray learns both symbols, and the "
        f"leak is {leak} bits.",
    ]


def _record(row: Gain) -> dict[str, Any]:
    gain = None if row.gain is None else point_text(row.gain)
    secret = row.secret
    leak = Fraction(0) if secret else row.leak
    return dict(zip(_COLUMNS, (gain, secret, leak, row.bound), strict=True))
