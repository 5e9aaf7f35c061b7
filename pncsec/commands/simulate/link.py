"""`pncsec simulate link`."""

from typing import Annotated, Literal

import typer

from exact.errors import InputError
from exact.numbers.literals import as_scalar
from pncsec.commands.simulate.shared import Snr, bounded_float, decibels, interval_note, print_rows
from pncsec.options.common import (
    Seed,
    SizeA,
    SizeB,
    TableFormat,
    parse_gain,
    parse_pair,
)
from pncsec.options.running import Jobs, Scheduler, running


def link(
    ma: SizeA = "4",
    mb: SizeB = "16",
    snr: Snr = "15..35:5",
    symbols: Annotated[int, typer.Option(metavar="N", help="Symbols at each SNR.")] = 100_000,
    channel: Annotated[
        Literal["awgn", "rician", "nakagami"], typer.Option(help="The fading.")
    ] = "awgn",
    shape: Annotated[float, typer.Option(metavar="K", help="The Rician K, or Nakagami's m.")] = 4,
    gain_a: Annotated[str, typer.Option(metavar="G", help="Alice's complex channel gain.")] = "1",
    gain_b: Annotated[str, typer.Option(metavar="G", help="Bob's complex channel gain.")] = "1",
    mismatch: Annotated[str, typer.Option(metavar="G", help="An uncorrected gain on Alice.")] = "1",
    forward: Annotated[Literal["sum", "modulo"], typer.Option(help="What Ray sends back.")] = "sum",
    code: Annotated[
        Literal["none", "rs"], typer.Option(help="rs adds a Reed-Solomon inner code.")
    ] = "none",
    seed: Seed = 0,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    form: TableFormat = "text",
) -> None:
    """Error rates, bounds and leaks over a noisy link."""
    from floatsim.link.channel import CONVENTION
    from floatsim.link.codes import ReedSolomon
    from floatsim.link.simulation import simulate_link

    gains = [
        _complex(*given)
        for given in ((gain_a, "--gain-a"), (gain_b, "--gain-b"), (mismatch, "--mismatch"))
    ]
    if gains[2].imag:
        raise InputError("--mismatch must be real; `audit --gain-a` takes a complex one")
    with running("link", jobs, scheduler) as how:
        rows = simulate_link(
            *parse_pair(ma, mb),
            decibels(snr),
            symbols=symbols,
            channel=channel,
            shape=shape,
            forward=forward,
            mismatch=gains[2].real,
            gain_a=gains[0],
            gain_b=gains[1],
            code=ReedSolomon() if code == "rs" else None,
            seed=seed,
            **how,
        )
    notes = [CONVENTION, interval_note(seed)]
    if rows[0]["leak_bob"] is None:
        notes.append("bounds need M_A*M_B <= 4096, and leaks also need M_B >= 2*M_A")
    print_rows(rows, form, 1, notes + ([_redundancy()] if code == "rs" else []))


def _complex(text: str, option: str) -> complex:
    gain = as_scalar(parse_gain(text, option))
    return complex(bounded_float(gain.real), bounded_float(gain.imag))


def _redundancy() -> str:
    from exact.paper.coded import message_leak
    from exact.paper.schemes import tree_scheme

    codes = ["0", "1"], ["000", "111"]
    bare, coded = (message_leak(tree_scheme(2, 8), "bob", words, 3).digits(6) for words in codes)
    return (
        "word_* columns are for RS(64, 48) through Bob's tree encoder. A code cannot undo a slip "
        "in K, and its redundancy helps Ray: over 3 symbols at (2, 8), a message bit leaks "
        f"{bare} bits bare, and {coded} when repeated three times"
    )
