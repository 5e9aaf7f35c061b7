"""`pncsec synth`: the best perfectly secret one-symbol encoder."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from exact.secrecy.constellation import Constellation
from pncsec.files.atomic import check_writable
from pncsec.files.schemes.rows import write_scheme
from pncsec.options.common import Digits, Format, Seed, SizeA, SizeB, parse_pair
from pncsec.render.output import DIGITS, json_report, note, number_text

FAMILY = "encoders with one fixed word for each class and point, and uniform symbols"


def synth(
    ma: SizeA = "8",
    mb: SizeB = "16",
    knows: Annotated[
        Literal["nothing", "level", "symbol"],
        typer.Option(help="What Alice knows of Bob's symbol."),
    ] = "level",
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a scheme file.")] = None,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="Then keep the best so far.")
    ] = 30,
    seed: Seed = 0,
    digits: Digits = DIGITS,
    form: Format = "text",
) -> None:
    """Find Alice's best perfectly secret one-symbol encoder."""
    from proofs.synthesis.synthesise import synthesise

    sizes = parse_pair(ma, mb)
    if out is not None:
        check_writable(out)
    if sys.stderr.isatty():
        note(f"searching for up to {timeout:g} s; Ctrl-C keeps the best so far")
    found = synthesise(*sizes, knows, timeout=timeout, seed=seed)
    if out is not None:
        write_scheme(found.scheme, out)
    if form == "json":
        facts = {"rate": found.rate, "optimal": found.optimal, "reason": found.reason}
        print(json_report(facts | {"family": FAMILY}, digits))
        return
    print(
        f"rate: {number_text(found.rate, digits)} bits per symbol, with a stream leak of exactly 0"
    )
    print(
        f"{'optimal' if found.optimal else 'best found, not known to be optimal'}: {found.reason}"
    )
    print(f"among {FAMILY}\n")
    width = sizes[0].bit_length() + 1
    print(
        *(f"{x!s:>{width}}" for x in Constellation.pam(sizes[0])),
        " <- Alice's point, when Bob sends",
    )
    for points, words in found.words.items():
        listed = (
            ", ".join(map(str, points))
            if len(points) < 9
            else f"{points[0]}, {points[1]}, ..., {points[-1]}"
        )
        print(*(f"{word or '-':>{width}}" for word in words), f" {listed}")
