"""`pncsec audit`: what the relay learns from a built-in scheme or a user's file."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from exact.chained.scheme import ChainedScheme
from exact.errors import InputError
from exact.numbers.literals import tidy
from exact.paper.schemes import encoder_of
from exact.paper.sizes import size_text
from exact.secrecy.audit import READINGS, Audit, audit_each
from exact.secrecy.joint_pmf.outcomes import MAX_OUTCOMES, PAIR, Auditable
from exact.secrecy.scheme import Scheme, users_of
from pncsec.files.atomic import check_writable
from pncsec.files.schemes.rounding import rounding_note
from pncsec.files.text.digits import rounding_error
from pncsec.options.common import (
    Decimal,
    Digits,
    Encoding,
    MaybeSizeA,
    MaybeSizeB,
    Mode,
    SheetName,
    TableFormat,
    parse_gain,
    parse_pair,
)
from pncsec.options.relay import Colluding, Gains, chosen_users, relay_of
from pncsec.options.running import Jobs, Scheduler, running
from pncsec.options.scheme import PAPER_SCHEMES, check_picture, scheme_file
from pncsec.options.signals import Alice, Bob, chosen_signals
from pncsec.render.audit_output import render
from pncsec.render.output import DIGITS, Status, note

_BUILT_IN = "tree, coop and chained"
_LISTED_PAIRS = MAX_OUTCOMES >> 8


def audit(
    source: Annotated[
        str, typer.Argument(metavar="SCHEME", help="tree, coop, chained, a file, or - for input.")
    ],
    ma: MaybeSizeA = None,
    mb: MaybeSizeB = None,
    alice: Alice = None,
    bob: Bob = None,
    user: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|joint|all",
            help="Whose secret. By default each user alone, and for chained the pair too.",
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
    gain: Gains = None,
    modulus: Annotated[
        str | None, typer.Option(metavar="Q", help="Ray sees the sum modulo Q.")
    ] = None,
    colluding: Colluding = None,
    tolerance: Annotated[
        str | None, typer.Option(metavar="T", help="Merge sums that rounding left within T.")
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the points and Ray's posterior: svg, png or pdf."),
    ] = None,
    export: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write each verdict as SMT-LIB and as a Coq theorem."),
    ] = None,
    coq: Annotated[
        bool, typer.Option("--coq", help="Have Coq check each verdict; this needs coqc.")
    ] = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: SheetName = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    digits: Digits = DIGITS,
    form: TableFormat = "text",
) -> int:
    """Decide exactly whether a scheme is secret and can be decoded."""
    if source != "chained" and (mode or block is not None):
        raise InputError("--mode and --block are for the chained scheme")
    if source != "chained" and (alice, bob) != (None, None):
        raise InputError("--alice and --bob are for the chained scheme")
    certified = coq or export is not None
    if certified and source == "chained":
        raise InputError(
            "a certificate starts from a scheme's rows, and chained has none; "
            "`pncsec verify --coq secrecy-chained` proves it secret at every size"
        )
    if export is not None:
        check_writable(export / "_CoqProject")
    check_picture(plot, source)
    block = 1 if block is None else block
    symbols = (2 * block if source == "chained" else 1) if symbols is None else symbols
    readings = READINGS if reading == "all" else (reading,)
    gains = [*(gain or ())]
    for name, option, text in (("alice", "--gain-a", gain_a), ("bob", "--gain-b", gain_b)):
        if parse_gain(text, option) != 1:
            gains.append(f"{name}={text}")
    sizes = parse_pair(ma, mb)

    scheme: Auditable | None = None
    point_errors: dict[str, float] = {}
    read = None
    if source == "chained":
        first, second = chosen_signals((alice, bob), (ma, mb), (encoding, decimal, sheet))
        scheme = ChainedScheme.of(first or sizes[0], second or sizes[1], mode or "joint", block)
    elif source not in PAPER_SCHEMES:
        file = scheme_file(source, _BUILT_IN, (ma, mb), (encoding, decimal, sheet))
        scheme, point_errors, read = file.scheme, file.point_errors, file.summary()
    everyone = PAIR if scheme is None else users_of(scheme)
    relay, gain_errors = relay_of(
        everyone, gains, colluding or (), modulus=modulus, tolerance=tolerance
    )
    users = chosen_users("all" if source == "chained" and user is None else user, relay)

    plain = not (gains or modulus or colluding or tolerance or plot or "joint" in users)
    defaults = plain and not certified and symbols == 1 and reading == "stream"
    if scheme is None and defaults and sizes[0] * sizes[1] > _LISTED_PAIRS:
        from exact.paper.leak import paper_audit

        name = f"{source} ({size_text(sizes[0])}, {size_text(sizes[1])})"
        return _print(
            name, [paper_audit(encoder_of(source, u), *sizes) for u in users], form, digits
        )

    scheme = scheme or PAPER_SCHEMES[source](*sizes)
    if isinstance(scheme, Scheme) and tolerance is None:
        errors = point_errors, gain_errors, rounding_error([tidy(modulus or "")])
        if message := rounding_note(scheme, relay, *errors):
            note(message)
    options: dict[str, Any] = {
        "symbols": symbols,
        "gains": dict(zip(relay.users, relay.gains, strict=True)),
        "modulus": relay.modulus,
        "colluding": relay.colluding,
        "tolerance": relay.tolerance,
    }
    certificates = None
    if certified and isinstance(scheme, Scheme):
        from pncsec.commands.certificates import Certificates

        certificates = Certificates(scheme, relay, symbols, export, coq=coq)
    with running("audit", jobs, scheduler) as how:
        results = audit_each(scheme, users, readings, **options, **how)
    if certificates is not None:
        certificates.issue(results)
    if plot is not None:
        from pncsec.report.audit_figure import write_audit_figure

        write_audit_figure(plot, scheme, relay, results, options)
    return _print(scheme.name, results, form, digits, read)


def _print(
    name: str, results: list[Audit], form: str, digits: int, read: dict[str, Any] | None = None
) -> int:
    print(render(results, name, read, form, digits))
    return Status.HOLDS if all(result.holds for result in results) else Status.FINDING
