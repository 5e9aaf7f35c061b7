"""What a figure is, its common style, and its three files."""

import io
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pncsec.files.atomic import write_files
from pncsec.render.tables import Table

# The colour-blind-safe palette of Okabe and Ito.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
)
GREY = "#555555"
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)
MARKERS = "os^Dv"

_STYLE = {
    "font.size": 11,
    "legend.fontsize": 10,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.markersize": 4.5,
    "savefig.facecolor": "white",
    "svg.hashsalt": "pncsec",
    "pdf.fonttype": 42,
}

Rows = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Chart:
    """`rows` are the data, which the figure is drawn from."""

    name: str
    title: str
    caption: str
    rows: Rows
    figure: Figure

    def files(self) -> dict[str, bytes]:
        table = Table.of_records(self.rows)
        files = {f"{self.name}.csv": (table.render("csv") + "\n").encode()}
        return files | {f"{self.name}.{k}": picture(self.figure, k) for k in ("svg", "pdf")}


def picture(figure: Figure, kind: str) -> bytes:
    """With no date in it, so that the same figure gives the same file."""
    buffer, undated = io.BytesIO(), {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    figure.savefig(buffer, format=kind, metadata=undated.get(kind), dpi=150)
    return buffer.getvalue()


@contextmanager
def house_style() -> Iterator[None]:
    """The same figures, whatever the user's matplotlibrc says."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(cast("Any", _STYLE))
        yield


def write_picture(path: Path, draw: Callable[[], Figure]) -> None:
    """A figure of a user's own scheme. The suffix of `path` chooses the format."""
    # Users' names stay text: a $ opens no formula, and a letter with no glyph is no fault.
    with (
        house_style(),
        matplotlib.rc_context({"text.parse_math": False}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        drawn = picture(draw(), path.suffix.lower()[1:])
    write_files({path: drawn})


def canvas(x_label: str, y_label: str, height: float = 3.6) -> tuple[Figure, Axes]:
    """Small enough that its text can be read on a phone."""
    figure = Figure(figsize=(5.4, height), layout="constrained")
    axes = figure.subplots()
    axes.set(xlabel=x_label, ylabel=y_label)
    return figure, axes


def plot(axes: Axes, rows: Rows, x: str, y: str, **style: Any) -> None:
    """One line, through the rows that have a value."""
    present = [row for row in rows if row[y] is not None]
    axes.plot([float(row[x]) for row in present], [float(row[y]) for row in present], **style)
    axes.grid(color="#e4e4e4")


def legend_below(figure: Figure, columns: int) -> None:
    figure.legend(loc="outside lower center", ncols=columns, columnspacing=1.2)
