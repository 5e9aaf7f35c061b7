"""`pncsec exchange`: send two real files past the relay."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from exact.errors import DeliveryError
from exact.paper.rates import column_value
from exact.paper.schemes import encoder_of
from pncsec.options import Format, MaybeSizeA, MaybeSizeB, parse_pair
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
    snr: Annotated[float | None, typer.Option(metavar="dB", help="Use a noisy link.")] = None,
    seed: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="For experiments. It voids secrecy.")
    ] = None,
    transcript: Annotated[bool, typer.Option("--transcript", help="Also write relay.csv.")] = False,
    form: Format = "text",
) -> int:
    """Exchange two files through the relay. Sizes default to (4, 16), or (8, 32) for tree."""
    from pncsec.exchange.transfer import exchange_files

    sizes = parse_pair(ma, mb, (8, 32) if scheme == "tree" else (4, 16))
    total = sum(path.stat().st_size for path in (alice_file, bob_file) if path.is_file())
    try:
        with progress("exchanging", total, least=1 << 16) as advance:
            result = exchange_files(
                alice_file,
                bob_file,
                out,
                scheme=scheme,
                ma=sizes[0],
                mb=sizes[1],
                snr_db=snr,
                seed=seed,
                transcript=transcript,
                advance=advance,
            )
    except DeliveryError as error:
        note(f"the exchange failed, and nothing was written: {error}; try a higher --snr", "error")
        return Status.FINDING

    warnings = _warnings(scheme, sizes, snr, seed)
    for warning in warnings:
        note(warning, "warning")
    rate = result.secret_bits_per_symbol
    if form == "json":
        print(
            json_report(
                {"symbols": result.symbols, "secret_bits_per_symbol": rate, "warnings": warnings}
            )
        )
    else:
        kind = "secret bits" if scheme == "chained" else "bits labelled secret"
        print(f"{result.symbols:,} symbols, {rate:.4f} {kind} per symbol, both directions summed")
        for path in filter(None, (result.at_alice, result.at_bob, result.transcript)):
            print(printable(f"wrote {path}"))
    return Status.HOLDS


def _warnings(
    scheme: str, sizes: tuple[int, int], snr: float | None, seed: int | None
) -> list[str]:
    warnings = []
    if scheme != "chained":
        alice, bob = (
            digits_text(column_value(f"leak_{encoder_of(scheme, u)}", *sizes), 9)
            for u in ("alice", "bob")
        )
        warnings.append(
            f"the {scheme} scheme is not secret: one symbol leaks {alice} bits of Alice's file "
            f"and {bob} bits of Bob's"
        )
    if snr is not None and scheme == "chained":
        warnings.append("the proof of secrecy does not cover sums that are delivered in error")
    if seed is not None:
        warnings.append("--seed makes the filler predictable, which voids secrecy")
    return warnings
