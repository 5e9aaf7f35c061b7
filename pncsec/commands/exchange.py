"""`pncsec exchange`: send two real files past the relay."""

from decimal import ROUND_UP, Context
from pathlib import Path
from typing import Annotated, Literal

import typer

from exact.errors import DeliveryError
from exact.paper.rates import column_value
from exact.paper.schemes import encoder_of
from exact.paper.sizes import Signal, sizes_of
from pncsec.files.atomic import check_writable
from pncsec.options.common import (
    Decimal,
    Encoding,
    Format,
    MaybeSizeA,
    MaybeSizeB,
    SheetName,
    parse_pair,
)
from pncsec.options.signals import Alice, Bob, chosen_signals
from pncsec.parallel.progress import progress
from pncsec.render.output import Status, digits_text, json_report, note, printable


def exchange(
    alice_file: Annotated[Path, typer.Argument(metavar="ALICE_FILE")],
    bob_file: Annotated[Path, typer.Argument(metavar="BOB_FILE")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Gets at_alice.bin and at_bob.bin.")],
    scheme: Annotated[
        Literal["chained", "tree", "coop"], typer.Option(help="tree and coop leak.")
    ] = "chained",
    ma: MaybeSizeA = None,
    mb: MaybeSizeB = None,
    alice: Alice = None,
    bob: Bob = None,
    snr: Annotated[
        float | None, typer.Option(metavar="dB", help="Use a noisy link, and correct its errors.")
    ] = None,
    failure: Annotated[
        str | None,
        typer.Option(metavar="P", help="Bounds the chance of too many errors: 2^-40 by default."),
    ] = None,
    unprotected: Annotated[
        bool, typer.Option("--unprotected", help="Correct no errors. A wrong sum then leaks.")
    ] = False,
    seed: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="For experiments. It voids secrecy.")
    ] = None,
    transcript: Annotated[bool, typer.Option("--transcript", help="Also write relay.csv.")] = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: SheetName = None,
    form: Format = "text",
) -> int:
    """Exchange two files through the relay. Sizes default to (4, 16), or (8, 32) for tree."""
    from pncsec.exchange.transfer import exchange_files

    sizes = parse_pair(ma, mb, (8, 32) if scheme == "tree" else (4, 16))
    named = chosen_signals((alice, bob), (ma, mb), (encoding, decimal, sheet))
    signals = named[0] or sizes[0], named[1] or sizes[1]
    if transcript:
        check_writable(out / "relay.csv", alice, bob)
    total = sum(path.stat().st_size for path in (alice_file, bob_file) if path.is_file())
    try:
        with progress("exchanging", total, least=1 << 16) as advance:
            result = exchange_files(
                alice_file,
                bob_file,
                out,
                scheme=scheme,
                alice=signals[0],
                bob=signals[1],
                snr_db=snr,
                failure=failure,
                unprotected=unprotected,
                seed=seed,
                transcript=transcript,
                advance=advance,
            )
    except DeliveryError as error:
        note(f"the exchange failed, and nothing was written: {error}", "error")
        return Status.FINDING

    warnings = _warnings(scheme, signals, snr is not None and unprotected, seed)
    for warning in warnings:
        note(warning, "warning")
    rate, bound = result.secret_bits_per_symbol, result.failure_bound
    if form == "json":
        report = {"symbols": result.symbols, "secret_bits_per_symbol": rate, "warnings": warnings}
        print(json_report(report if bound is None else report | {"failure_bound": bound}))
    else:
        kind = "secret bits" if scheme == "chained" else "bits labelled secret"
        print(f"{result.symbols:,} symbols, {rate:.4f} {kind} per symbol, both directions summed")
        if bound is not None:
            shown = Context(3, ROUND_UP).create_decimal_from_float(bound)
            print(f"the chance of more errors than the code corrects was at most ε = {shown:g}")
        for path in filter(None, (result.at_alice, result.at_bob, result.transcript)):
            print(printable(f"wrote {path}"))
    return Status.HOLDS


def _warnings(
    scheme: str, signals: tuple[Signal, Signal], wrong_sums: bool, seed: int | None
) -> list[str]:
    warnings = []
    if scheme != "chained":
        sizes = sizes_of(*signals)[:2]
        alice, bob = (
            digits_text(column_value(f"leak_{encoder_of(scheme, u)}", *sizes), 9)
            for u in ("alice", "bob")
        )
        warnings.append(
            f"the {scheme} scheme is not secret: one symbol leaks {alice} bits of Alice's file "
            f"and {bob} bits of Bob's"
        )
    if wrong_sums and scheme == "chained":
        warnings.append("the proof of secrecy does not cover sums that are delivered in error")
    if seed is not None:
        warnings.append("--seed makes the filler predictable, which voids secrecy")
    return warnings
