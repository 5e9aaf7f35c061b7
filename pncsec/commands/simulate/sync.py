"""`pncsec simulate sync`."""

from fractions import Fraction
from itertools import product
from typing import Annotated

import typer

from exact.errors import InputError
from pncsec.commands.simulate.shared import print_rows
from pncsec.options.common import (
    Digits,
    SizeA,
    SizeB,
    TableFormat,
    parse_pair,
    parse_values,
)
from pncsec.options.running import Jobs, Scheduler, running
from pncsec.render.output import DIGITS

Shares = Annotated[
    str | None, typer.Option(metavar="T", help="From 0 to 1: a value, a list or a range.")
]


def sync(
    ma: SizeA = "4",
    mb: SizeB = "16",
    delay_a: Shares = None,
    delay_b: Shares = None,
    alpha: Shares = None,
    beta: Shares = None,
    grid: Annotated[
        int, typer.Option(min=1, max=200, metavar="N", help="Steps, if no delay is given.")
    ] = 8,
    sigma: Annotated[
        float, typer.Option(metavar="S", help="Real noise on the sum; 0 is exact.")
    ] = 0,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    digits: Digits = DIGITS,
    form: TableFormat = "text",
) -> None:
    """The bound under timing errors. Give delays in symbol periods, or alpha and beta."""
    from floatsim.timing import simulate_sync

    overlaps = alpha is not None or beta is not None
    if overlaps and (delay_a is not None or delay_b is not None):
        raise InputError("give delays, or --alpha and --beta, but not both")
    given = (
        {"--alpha": alpha, "--beta": beta}
        if overlaps
        else {"--delay-a": delay_a, "--delay-b": delay_b}
    )
    if all(text is None for text in given.values()):
        axes = [[Fraction(step, grid) for step in range(grid + 1)]] * 2
    else:
        axes = [parse_values("0" if text is None else text, name) for name, text in given.items()]
    with running("sync", jobs, scheduler) as how:
        pairs = [(a, b) for a, b in product(*axes)]
        rows = simulate_sync(*parse_pair(ma, mb), pairs, sigma=sigma, overlaps=overlaps, **how)
    method = (
        f"σ = {sigma:g} is the standard deviation of the real noise; bounds are by quadrature"
        if sigma
        else "with no noise the bounds are exact: α and β are symbolic, and only printed rounded"
    )
    print_rows(rows, form, 2, [method], digits)
