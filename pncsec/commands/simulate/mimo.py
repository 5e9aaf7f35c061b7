"""`pncsec simulate mimo`."""

import re
from typing import Annotated

import typer

from exact.errors import InputError, quoted
from pncsec.commands.simulate.shared import Snr, decibels, interval_note, print_rows
from pncsec.options.common import (
    Seed,
    SizeA,
    SizeB,
    TableFormat,
    parse_pair,
)
from pncsec.options.running import Jobs, Scheduler, running


def mimo(
    antennas: Annotated[
        str, typer.Option(metavar="MxN", help="Relay by user antennas, or a list of them.")
    ] = "3x2,5x3,4x3,3x3",
    snr: Snr = "10",
    trials: Annotated[int, typer.Option(metavar="N", help="Random channels.")] = 1000,
    all_streams: Annotated[
        bool, typer.Option("--all-streams", help="Keep every stream on.")
    ] = False,
    ma: SizeA = "2",
    mb: SizeB = "4",
    seed: Seed = 0,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    form: TableFormat = "text",
) -> None:
    """Capacity, I(Y; X_A + X_B) and the relay's error rate, for each precoder."""
    from floatsim.mimo.simulation import CONVENTION, MAX_SUM_VECTORS, simulate_mimo

    pairs, sizes = [_antennas(item) for item in antennas.split(",")], parse_pair(ma, mb)
    with running("mimo", jobs, scheduler) as how:
        rows = simulate_mimo(
            pairs,
            decibels(snr),
            trials=trials,
            all_streams=all_streams,
            sizes=sizes,
            seed=seed,
            **how,
        )
    notes = [
        CONVENTION,
        interval_note(seed),
        f"information and error rates are for PAM sizes {sizes}",
    ]
    if any(row["optimal_information"] is None for row in rows):
        notes.append(
            f"they are left out where Ray has over {MAX_SUM_VECTORS:,} vectors to tell apart"
        )
    if any(row["optimal_rank"] < row["streams"] for row in rows):
        notes.append(
            "the optimum switches a stream off on some channels; --all-streams prevents it"
        )
    print_rows(rows, form, 2, notes)


def _antennas(text: str) -> tuple[int, int]:
    if match := re.fullmatch(r"\s*([0-9]{1,9})\s*[xX×]\s*([0-9]{1,9})\s*", text):
        return int(match[1]), int(match[2])
    raise InputError(f"--antennas must be written like 4x3, not {quoted(text)}")
