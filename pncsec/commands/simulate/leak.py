"""`pncsec simulate leak`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from exact.errors import InputError
from pncsec.commands.simulate.shared import bounded_float, decibels, interval_note, print_rows
from pncsec.files.schemes.rounding import rounding_note
from pncsec.files.schemes.rows import read_scheme_file
from pncsec.options.common import Decimal, Encoding, Seed, SheetName, TableFormat, parse_values
from pncsec.options.relay import Colluding, Gains, chosen_users, relay_of
from pncsec.options.running import Jobs, Scheduler, running
from pncsec.render.output import note


def leak(
    source: Annotated[Path, typer.Argument(metavar="FILE", help="A scheme file, or - for input.")],
    snr: Annotated[
        str | None, typer.Option(metavar="dB", help="A value, a list or a range (0..30:5).")
    ] = None,
    sigma: Annotated[
        str | None, typer.Option(metavar="S", help="The noise's deviation, in place of --snr.")
    ] = None,
    user: Annotated[
        str | None,
        typer.Option(metavar="NAME|joint|all", help="Whose secret. By default each user alone."),
    ] = None,
    reading: Annotated[
        Literal["stream", "word", "given-length"], typer.Option(help="What the secret is.")
    ] = "stream",
    gain: Gains = None,
    colluding: Colluding = None,
    samples: Annotated[
        int, typer.Option(metavar="N", help="Draws, where the leak must be sampled.")
    ] = 20_000,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: SheetName = None,
    seed: Seed = 0,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    form: TableFormat = "text",
) -> None:
    """Any scheme's leak under Gaussian noise."""
    from floatsim.leak.simulation import CONVENTION, simulate_leak

    if (snr is None) == (sigma is None):
        raise InputError("give the noise with either --snr dB or --sigma S")
    ratios = None if snr is None else decibels(snr)
    sigmas = None if sigma is None else list(map(bounded_float, parse_values(sigma, "--sigma")))
    file = read_scheme_file(source, encoding, decimal, sheet, note)
    scheme = file.scheme
    relay, gain_errors = relay_of(tuple(scheme.users), gain or (), colluding or ())
    with running("leak", jobs, scheduler) as how:
        rows = simulate_leak(
            scheme,
            ratios,
            sigma=sigmas,
            users=chosen_users(user, relay),
            reading=reading,
            gains=dict(zip(relay.users, relay.gains, strict=True)),
            colluding=relay.colluding,
            samples=samples,
            seed=seed,
            **how,
        )
    notes = [CONVENTION]
    if any(row["leak_low"] is not None for row in rows):
        notes.append(interval_note(seed))
    if rounding := rounding_note(scheme, relay, file.point_errors, gain_errors):
        notes.append(f"for exact_leak, as for `pncsec audit`, {rounding}")
    print_rows(rows, form, 3, notes)
