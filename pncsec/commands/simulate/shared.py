"""What the simulations share: options and printing."""

from typing import Annotated, Any

import typer

from exact.numbers.points.vector import RealScalar
from pncsec.options.common import parse_values
from pncsec.render.output import DIGITS, json_report, note
from pncsec.render.tables import Table

Snr = Annotated[
    str, typer.Option(metavar="dB", help="A value, a list (10,20) or a range (0..30:5).")
]


def decibels(text: str) -> list[float]:
    return [bounded_float(value) for value in parse_values(text, "--snr")]


def bounded_float(value: RealScalar) -> float:
    """Anything this large is out of range further on, and must not overflow here."""
    return float(max(min(value, 10**99), -(10**99)))


def interval_note(seed: int) -> str:
    from floatsim.statistics import CONFIDENCE

    return f"intervals have {CONFIDENCE:.1%} confidence, and the seed is {seed}"


def print_rows(
    rows: list[dict[str, Any]], form: str, keys: int, notes: list[str], digits: int = DIGITS
) -> None:
    if form == "json":
        print(json_report({"rows": rows, "notes": notes}, digits))
    else:
        shown = rows if form == "csv" else [_with_intervals(row) for row in rows]
        print(Table.of_records(shown, keys, digits).render(form))
    for message in notes:
        note(message)


def _with_intervals(row: dict[str, Any]) -> dict[str, Any]:
    """Each Monte Carlo figure and its interval in one cell."""
    shown = {name: value for name, value in row.items() if not name.endswith(("_low", "_high"))}
    for name, value in shown.items():
        if row.get(f"{name}_low") is not None:
            shown[name] = f"{value:.4g} [{row[f'{name}_low']:.3g}, {row[f'{name}_high']:.3g}]"
    return shown
