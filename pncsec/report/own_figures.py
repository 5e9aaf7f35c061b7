"""Our figures: where the leak is, how it scales, and what secret schemes achieve."""

from fractions import Fraction
from typing import Any

import numpy as np

from exact.chained.scheme import ChainedScheme
from exact.paper.rates import column_value, rates
from exact.paper.schemes import scheme_of, tree_scheme
from exact.secrecy.audit import audit
from exact.secrecy.posteriors import posteriors
from pncsec.report.chart import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    Chart,
    canvas,
    legend_below,
    plot,
)
from proofs.synthesis.synthesise import synthesise

_LONGEST_BLOCK = 5
_ENCODERS = {
    "alice": ("tree, Alice", ORANGE, "s"),
    "bob": ("tree, Bob", RED, "^"),
    "coop": ("cooperative", PURPLE, "D"),
}
_SYNTHESISED = {"symbol": (range(1, 4), SKY, "P"), "level": (range(1, 5), GREEN, "v")}


def posterior() -> Chart:
    table, sums = posteriors(tree_scheme(4, 16), "bob"), range(-18, 19, 2)
    columns = [f"starts_{queue}" for queue in table.secrets]
    rows: list[dict[str, Any]] = [
        {"y": view.y[0], **dict(zip(columns, view.posterior, strict=True))} for view in table.views
    ]
    figure, axes = canvas("Ray's observation $y$", "probability, given $y$")
    base = np.zeros(len(rows))
    for queue, colour in zip(table.secrets, (BLUE, SKY, ORANGE, RED), strict=True):
        heights = [float(row[f"starts_{queue}"]) for row in rows]
        axes.bar(
            sums,
            heights,
            1.7,
            base.copy(),
            color=colour,
            edgecolor="white",
            linewidth=0.5,
            label=queue,
        )
        base += heights
    axes.hlines([0.25, 0.5, 0.75], -19.5, 19.5, colors="black", linestyles="--", linewidths=0.9)
    axes.set(xticks=range(-18, 19, 4), yticks=np.linspace(0, 1, 5), xlim=(-19.5, 19.5), ylim=(0, 1))
    figure.legend(loc="outside lower center", ncols=4, title="Bob's secret queue starts with")
    caption = (
        "Bob's tree encoder at M_A = 4 and M_B = 16. Under perfect secrecy, every bar would be "
        "cut at the dashed lines."
    )
    return Chart("posterior", "Ray's posterior", caption, rows, figure)


def _by_size(logs: range, columns: list[str]) -> list[dict[str, Any]]:
    return [{"m_A": m, **rates(1 << m, 4 << m, columns).values} for m in logs]


def leak_by_size() -> Chart:
    rows = _by_size(range(1, 13), [f"leak_{encoder}" for encoder in _ENCODERS])
    figure, axes = canvas(r"$m_A = \log_2 M_A$", "stream leak (bits per symbol)")
    for encoder, (label, colour, marker) in _ENCODERS.items():
        plot(axes, rows, "m_A", f"leak_{encoder}", color=colour, marker=marker, label=label)
    legend_below(figure, 3)
    caption = "M_B = 4·M_A. Beyond that, each doubling of M_B alone halves the leak."
    return Chart("leak-by-size", "Leak against size", caption, rows, figure)


def leak_by_block() -> Chart:
    schemes = {encoder: scheme_of(encoder, 4, 16) for encoder in ("bob", "coop")}
    rows = [
        {"symbols": n} | {f"leak_{e}": audit(*own, symbols=n).leak for e, own in schemes.items()}
        for n in range(1, _LONGEST_BLOCK + 1)
    ]
    figure, axes = canvas("symbols that Ray has seen", "stream leak (bits in all)")
    for encoder in schemes:
        label, colour, marker = _ENCODERS[encoder]
        plot(axes, rows, "symbols", f"leak_{encoder}", color=colour, marker=marker, label=label)
    axes.set(xticks=range(1, _LONGEST_BLOCK + 1), ylim=(0, None))
    legend_below(figure, 2)
    caption = "M_A = 4 and M_B = 16. Each further symbol tells Ray more, and each point is exact."
    return Chart("leak-by-block", "Leak over longer blocks", caption, rows, figure)


def chained_by_block() -> Chart:
    bound = column_value("bound", 4, 16)
    rows = [
        {
            "block": block,
            "key_rate": ChainedScheme(4, 16, block=block).key_rate(),
            "guarantee": bound - Fraction(2, block),
            "bound": bound,
        }
        for block in (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
    ]
    figure, axes = canvas("block length $L$", "rate (bits per symbol)")
    plot(axes, rows, "block", "bound", color=GREY, label=r"limit $\hat{R}$")
    plot(axes, rows, "block", "key_rate", color=BLUE, marker="o", label="chained key rate")
    floor = {"linestyle": "--", "label": r"$\hat{R} - 2/L$"}
    plot(axes, rows, "block", "guarantee", color=GREY, **floor)
    axes.set(xscale="log", ylim=(1.6, 1.86))
    axes.set_xticks([1 << k for k in range(7)], [str(1 << k) for k in range(7)])
    axes.minorticks_off()
    legend_below(figure, 3)
    caption = (
        "M_A = 4 and M_B = 16. The exact key rate lies between the two proved lines, which meet as "
        "L grows."
    )
    return Chart("chained-by-block", "The chained rate closes on its limit", caption, rows, figure)


def rate_by_size(seconds: float) -> Chart:
    bounds = {
        "bound": (r"$\hat{R}$", "-"),
        "bound_bob": (r"$\tilde{R}_B$", "-."),
        "bound_alice": (r"$\tilde{R}_A$", ":"),
    }
    rows = _by_size(range(1, 6), [*bounds, "rate_chained", *(f"rate_{e}" for e in _ENCODERS)])
    for row in rows:
        for knows, (logs, _, _) in _SYNTHESISED.items():
            m = row["m_A"]
            found = synthesise(1 << m, 4 << m, knows, timeout=seconds) if m in logs else None
            row[f"synth_{knows}"] = None if found is None else found.rate
            row[f"synth_{knows}_optimal"] = None if found is None else found.optimal
    figure, axes = canvas("$M_A$", "rate (bits per symbol)", 5.2)
    plot(
        axes, rows, "m_A", "rate_chained", color=BLUE, marker="o", label="chained, $L = 1$ (secret)"
    )
    for knows, (_, colour, marker) in _SYNTHESISED.items():
        plot(
            axes,
            rows,
            "m_A",
            f"synth_{knows}",
            color=colour,
            marker=marker,
            label=f"synth, {knows} (secret)",
        )
    for encoder, (label, colour, marker) in _ENCODERS.items():
        style = {"color": colour, "marker": marker, "linestyle": "--", "markerfacecolor": "white"}
        plot(axes, rows, "m_A", f"rate_{encoder}", label=f"{label} (leaks)", **style)
    for column, (label, dashes) in bounds.items():
        plot(
            axes,
            rows,
            "m_A",
            column,
            color=GREY,
            linestyle=dashes,
            linewidth=1,
            label=f"bound {label}",
        )
    axes.set_xticks(range(1, 6), [str(1 << m) for m in range(1, 6)])
    legend_below(figure, 2)
    caption = (
        "M_B = 4·M_A. The chained rate is both users' together. Synthesised rates are the best "
        f"found in {seconds:g} s each, and the data say which are known to be optimal."
    )
    return Chart("rate-by-size", "Rate against size", caption, rows, figure)
