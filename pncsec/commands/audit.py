"""`pncsec audit`: what the relay learns from a built-in scheme or a user's file."""

import os
from typing import Annotated, Any, Literal

import typer

from exact.chained.scheme import ChainedScheme
from exact.errors import InputError
from exact.paper.schemes import coop_scheme, encoder_of, tree_scheme
from exact.paper.sizes import size_text
from exact.secrecy.audit import READINGS, USERS, Audit, audit_each
from exact.secrecy.outcomes import MAX_OUTCOMES, Auditable
from pncsec.files.schemes import read_scheme
from pncsec.options import (
    Decimal,
    Digits,
    Encoding,
    MaybeSizeA,
    MaybeSizeB,
    Mode,
    TableFormat,
    parse_gain,
    parse_pair,
)
from pncsec.output import DIGITS, Status, json_text, note, point_json, printable
from pncsec.tables import Table
from pncsec.words import audit_text

PAPER_SCHEMES = {"tree": tree_scheme, "coop": coop_scheme}
_BUILT_IN = "tree, coop and chained"
_LISTED_PAIRS = MAX_OUTCOMES >> 8
_FIGURES = ("rate", "leak", "guess_before", "guess_after", "total_variation")
_COLUMNS = ("user", "reading", "secret", "decodable", *_FIGURES)


def audit(
    source: Annotated[
        str, typer.Argument(metavar="SCHEME", help="tree, coop, chained, or a file.")
    ],
    ma: MaybeSizeA = None,
    mb: MaybeSizeB = None,
    user: Annotated[
        Literal["alice", "bob", "joint", "all"] | None,
        typer.Option(
            help="Whose secret. By default each user alone, and for chained the pair too."
        ),
    ] = None,
    reading: Annotated[
        Literal["stream", "word", "given-length", "all"], typer.Option(help="What the secret is.")
    ] = "stream",
    symbols: Annotated[
        int | None, typer.Option(metavar="N", help="Symbols seen together: 1, or 2 chained blocks.")
    ] = None,
    mode: Mode = None,
    block: Annotated[
        int | None, typer.Option(metavar="L", help="The chained block length.")
    ] = None,
    gain_a: Annotated[str, typer.Option(metavar="G", help="Alice's gain: 101/100, 1+1j.")] = "1",
    gain_b: Annotated[str, typer.Option(metavar="G", help="Bob's gain.")] = "1",
    modulus: Annotated[
        str | None, typer.Option(metavar="Q", help="Ray sees the sum modulo Q.")
    ] = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    digits: Digits = DIGITS,
    form: TableFormat = "text",
) -> int:
    """Decide exactly whether a scheme is secret and can be decoded."""
    if source != "chained" and (mode or block is not None):
        raise InputError("--mode and --block are for the chained scheme")
    block = 1 if block is None else block
    symbols = (2 * block if source == "chained" else 1) if symbols is None else symbols
    everyone = USERS if user == "all" or source == "chained" else USERS[:2]
    users = everyone if user is None or user == "all" else (user,)
    readings = READINGS if reading == "all" else (reading,)
    gains = parse_gain(gain_a, "--gain-a"), parse_gain(gain_b, "--gain-b")
    sizes = parse_pair(ma, mb)
    defaults = symbols == 1 and gains == (1, 1) and modulus is None and reading == "stream"
    too_many = sizes[0] * sizes[1] > _LISTED_PAIRS

    if source in PAPER_SCHEMES and too_many and defaults and "joint" not in users:
        from exact.paper.leak import paper_audit

        name = f"{source} ({size_text(sizes[0])}, {size_text(sizes[1])})"
        results = [paper_audit(encoder_of(source, u), *sizes) for u in users]
    else:
        scheme: Auditable
        if source in PAPER_SCHEMES:
            scheme = PAPER_SCHEMES[source](*sizes)
        elif source == "chained":
            scheme = ChainedScheme(*sizes, mode or "joint", block)
        elif not os.path.exists(source):
            raise InputError(f"there is no file {source}; the built-in schemes are {_BUILT_IN}")
        elif ma or mb:
            raise InputError(f"--ma and --mb are for {_BUILT_IN}; a file lists its own points")
        else:
            scheme = read_scheme(source, encoding=encoding, decimal=decimal, notify=note)
        name = scheme.name
        results = audit_each(
            scheme,
            users,
            readings,
            symbols=symbols,
            gain_a=gains[0],
            gain_b=gains[1],
            modulus=modulus,
        )
    _print(name, results, form, digits)
    return Status.HOLDS if all(result.holds for result in results) else Status.FINDING


def _print(name: str, results: list[Audit], form: str, digits: int) -> None:
    if form == "json":
        print(json_text({"scheme": name, "results": [_as_json(r) for r in results]}, digits))
    elif form == "text":
        print("\n\n".join([printable(name), *(audit_text(result, digits) for result in results)]))
    else:
        rows = [[getattr(result, column) for column in _COLUMNS] for result in results]
        print(Table(_COLUMNS, rows, 2, digits).render(form))
    for user in dict.fromkeys(result.user for result in results if not result.even):
        note(
            f"the secret words of {'a user' if user == 'joint' else user} do not draw evenly "
            "on a fair queue, so the prior is not uniform. If a spreadsheet stripped leading "
            "zeros (01 became 1), write the words as b01.",
            "warning",
        )


def _as_json(result: Audit) -> dict[str, Any]:
    witness = None
    if found := result.witness:
        sums = [point_json(point) for point in found.y]
        witness = {
            "y": sums[0] if result.symbols == 1 else sums,
            "secret": found.secret,
            "prior": found.prior,
            "posterior": found.posterior,
        }
    more = {"witness": witness, "symbols": result.symbols, "even": result.even}
    return {column: getattr(result, column) for column in _COLUMNS} | more
