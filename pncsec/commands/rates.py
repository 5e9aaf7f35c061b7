"""`pncsec rates`: exact tables of bounds, rates, gaps and leaks."""

from typing import Annotated

import typer

from exact.errors import LimitError
from exact.paper.rates import COLUMNS, Rates
from exact.paper.rates import rates as rate_row
from exact.paper.sizes import size_text
from pncsec.options import Digits, TableFormat, parse_sizes
from pncsec.output import DIGITS, json_text, note, number_text, progress
from pncsec.tables import Table

MAX_ROWS = 10_000
_SIZES = "A size, a list (4,8) or a range of powers of two (2..64)."
_NOT_SECRET = (
    "rate_alice, rate_bob and rate_coop count bits labelled secret. They are not secret rates: "
    "the relay learns the amounts under leak_alice, leak_bob and leak_coop."
)


def rates(
    ma: Annotated[str, typer.Option(metavar="SIZES", help=f"Alice's PAM. {_SIZES}")] = "4",
    mb: Annotated[str, typer.Option(metavar="SIZES", help=f"Bob's PAM. {_SIZES}")] = "16",
    columns: Annotated[
        str | None, typer.Option(metavar="A,B", help=f"Any of: {', '.join(COLUMNS)}.")
    ] = None,
    digits: Digits = DIGITS,
    exact: Annotated[bool, typer.Option("--exact", help="Exact forms in place of digits.")] = False,
    form: TableFormat = "text",
) -> None:
    """Exact bounds, rates, gaps and leaks, in bits per symbol."""
    firsts, seconds = parse_sizes(ma, "--ma"), parse_sizes(mb, "--mb")
    count = len(firsts) * len(seconds)
    if count > MAX_ROWS:
        raise LimitError(f"these sizes make {count:,} rows; the limit is {MAX_ROWS:,}")
    names = list(
        COLUMNS if columns is None else dict.fromkeys(c.strip() for c in columns.split(","))
    )
    rows = []
    with progress("rates", count, least=20) as advance:
        for first in firsts:
            for second in seconds:
                rows.append(rate_row(first, second, names))
                advance(1)

    notes = _notes(rows, names, digits)
    if form == "json":
        listed = [{"ma": row.ma, "mb": row.mb, **row.values} for row in rows]
        print(json_text({"rows": listed, "notes": notes}, digits))
    elif form == "text" and len(rows) == 1:
        print(f"M_A = {size_text(rows[0].ma)}, M_B = {size_text(rows[0].mb)}, in bits per symbol")
        for name, value in rows[0].values.items():
            shown = (
                "-"
                if value is None
                else (exact and value.short_form()) or number_text(value, digits)
            )
            print(f"  {name:<13}{shown}")
    else:
        size = str if form == "csv" else size_text
        cells = [[size(row.ma), size(row.mb), *row.values.values()] for row in rows]
        print(Table(["ma", "mb", *names], cells, 2, digits, exact).render(form))
    for message in notes:
        note(message)


def _notes(rows: list[Rates], names: list[str], digits: int) -> list[str]:
    missing: dict[str, dict[str, None]] = {}
    for row in rows:
        for name, reason in row.notes.items():
            missing.setdefault(reason, {})[name] = None
    notes = [
        f"no value for {', '.join(left)} at some sizes: {why}" for why, left in missing.items()
    ]
    leaks = (row[name] for row in rows for name in names if name.startswith("leak"))
    if any(leak and leak * 2 * 10**digits <= 1 for leak in leaks):
        notes.append("some leaks are positive but round to 0; raise --digits to see them")
    leaky = any(name in names for name in ("rate_alice", "rate_bob", "rate_coop"))
    return notes + [_NOT_SECRET] * leaky
