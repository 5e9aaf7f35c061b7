"""The gains at which sums coincide: in the complex plane by leak, and the leak against |h|."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from exact.secrecy.gains import GainTable
from floatsim.leak.noiseless_sums import as_floats
from pncsec.render.gains_text import least_leaking, rounded_leak
from pncsec.report.chart import GREY, RED, write_picture
from pncsec.report.posterior_figure import short


def write_gains_figure(path: Path, table: GainTable) -> None:
    write_picture(path, lambda: gains_figure(table))


def gains_figure(table: GainTable) -> Figure:
    figure = Figure(figsize=(9.6, 4.6), layout="constrained")
    plane, profile = figure.subplots(1, 2)
    figure.suptitle(
        f"Leak of {short(table.user)}, {table.reading} reading, "
        f"with {short(table.vary)}'s points times h"
    )
    plane.set(xlabel="Re h", ylabel="Im h")
    plane.set_aspect("equal", adjustable="datalim")
    profile.set(xlabel="|h|", ylabel="leak (bits per symbol)")
    generic = float(table.generic.leak)
    profile.axhline(generic, color=GREY, linestyle="--", label="every other gain")
    # The least leaks are drawn last, on top.
    if rows := sorted(table.rows, key=rounded_leak, reverse=True):
        x, y = as_floats(row.gain or 0 for row in rows).T
        leaks, radii = np.array(list(map(rounded_leak, rows))), np.hypot(x, y)
        size = float(np.clip(4_000 / len(rows), 2, 36))
        dots = plane.scatter(x, y, size, leaks, vmin=0, vmax=generic or 1)
        profile.scatter(radii, leaks, size, leaks, norm=dots.norm)
        figure.colorbar(dots, ax=plane)
        least = least_leaking(rows[::-1])
        if len(least) < len(rows):
            best = {row.gain for row in least}
            ringed = np.array([row.gain in best for row in rows])
            ring = {"s": 110, "facecolors": "none", "edgecolors": RED}
            plane.scatter(x[ringed], y[ringed], **ring)
            label = "perfectly secret" if least[0].secret else "least leak"
            profile.scatter(radii[ringed], leaks[ringed], label=label, **ring)
        profile.set_xscale("log", base=2)
        profile.xaxis.set_major_formatter("{x:g}")
        profile.xaxis.set_minor_formatter(NullFormatter())
    profile.set_ylim(-0.05 * (generic or 1), 1.05 * (generic or 1))
    figure.legend(loc="outside lower right", ncols=2)
    return figure
