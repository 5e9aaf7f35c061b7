"""`pncsec rates`: exact tables of bounds, rates, gaps and leaks."""

from collections.abc import Iterable, Iterator
from itertools import product
from textwrap import indent
from typing import Annotated

import typer

from exact.errors import LimitError
from exact.paper.rates import COLUMNS, Rates
from exact.paper.rates import rates as rate_row
from exact.paper.sizes import Signal, is_pam, signal_name, size_text
from pncsec.options.common import Decimal, Digits, Encoding, SheetName, TableFormat, parse_sizes
from pncsec.options.signals import Alice, Bob, chosen_signals
from pncsec.parallel.progress import progress
from pncsec.render.output import DIGITS, json_report, json_text, note, number_text
from pncsec.render.spool import Spool
from pncsec.render.tables import Table

MAX_ROWS = 10_000
_SIZES = "A size, a list (4,8) or a range of powers of two (2..64)."
_NOT_SECRET = (
    "rate_alice, rate_bob and rate_coop count bits labelled secret. They are not secret rates: "
    "the relay learns the amounts under leak_alice, leak_bob and leak_coop."
)


def rates(
    ma: Annotated[
        str | None, typer.Option(metavar="SIZES", help=f"Alice's PAM, 4 by default. {_SIZES}")
    ] = None,
    mb: Annotated[
        str | None, typer.Option(metavar="SIZES", help=f"Bob's PAM, 16 by default. {_SIZES}")
    ] = None,
    alice: Alice = None,
    bob: Bob = None,
    columns: Annotated[
        str | None, typer.Option(metavar="A,B", help=f"Any of: {', '.join(COLUMNS)}.")
    ] = None,
    digits: Digits = DIGITS,
    exact: Annotated[bool, typer.Option("--exact", help="Exact forms in place of digits.")] = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: SheetName = None,
    form: TableFormat = "text",
) -> None:
    """Exact bounds, rates, gaps and leaks, in bits per symbol."""
    first, second = chosen_signals((alice, bob), (ma, mb), (encoding, decimal, sheet))
    firsts = [first] if first else parse_sizes("4" if ma is None else ma, "--ma")
    seconds = [second] if second else parse_sizes("16" if mb is None else mb, "--mb")
    count = len(firsts) * len(seconds)
    if count > MAX_ROWS:
        raise LimitError(f"these sizes make {count:,} rows; the limit is {MAX_ROWS:,}")
    pam = is_pam(firsts[0]) and is_pam(seconds[0])
    usual = [name for name, column in COLUMNS.items() if pam or column.needs != "paper"]
    names = usual if columns is None else [*dict.fromkeys(c.strip() for c in columns.split(","))]
    rows = _rows(
        product(firsts, seconds), count, names, digits if form in ("json", "csv") else None
    )
    if form == "json":
        _print_json(rows, digits)
    elif form == "text" and count == 1:
        (row,) = rows
        sizes = f"M_A = {size_text(row.ma)}, M_B = {size_text(row.mb)}"
        named = f"Alice on {signal_name(firsts[0])}, Bob on {signal_name(seconds[0])}"
        print(f"{sizes if pam else named}, in bits per symbol")
        for name, value in row.values.items():
            shown = (
                "-"
                if value is None
                else (exact and value.short_form()) or number_text(value, digits)
            )
            print(f"  {name:<13}{shown}")
    else:
        size = str if form == "csv" else size_text
        cells = ([size(row.ma), size(row.mb), *row.values.values()] for row in rows)
        for line in Table(["ma", "mb", *names], cells, 2, digits, exact).lines(form):
            print(line)


def _rows(
    sizes: Iterable[tuple[Signal, Signal]], count: int, names: list[str], decimals: int | None
) -> Iterator[Rates]:
    """One row at a time, since exact values can be long, and then the notes on them all.

    `decimals` is given if small values will be rounded to 0.
    """
    missing: dict[str, dict[str, None]] = {}
    hidden = False
    with progress("rates", count, least=20) as advance:
        for pair in sizes:
            row = rate_row(*pair, names)
            for name, reason in row.notes.items():
                missing.setdefault(reason, {})[name] = None
            if decimals is not None and not hidden:
                leaks = (row[name] for name in names if name.startswith("leak"))
                hidden = any(leak and leak * 2 * 10**decimals <= 1 for leak in leaks)
            yield row
            advance(1)
    for why, left in missing.items():
        note(f"no value for {', '.join(left)} at some sizes: {why}")
    if hidden:
        note("some leaks are positive but round to 0; raise --digits to see them")
    if any(name in names for name in ("rate_alice", "rate_bob", "rate_coop")):
        note(_NOT_SECRET)


def _print_json(rows: Iterable[Rates], digits: int) -> None:
    records = (json_text({"ma": row.ma, "mb": row.mb, **row.values}, digits) for row in rows)
    with Spool(indent(record, "    ") for record in records) as texts:
        opening, _, closing = json_report({"rows": []}).partition("[]")
        for number, text in enumerate(texts):
            print("," if number else f"{opening}[", text, sep="\n", end="")
        print(f"\n  ]{closing}")
