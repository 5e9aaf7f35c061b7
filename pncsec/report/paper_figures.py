"""The paper's exact figures, drawn again: Ray's pmf, the labelled tree, and the three gaps."""

from typing import cast

from exact.paper.encoders import TreeEncoder
from exact.paper.rates import column_value
from exact.secrecy.constellation import Constellation
from exact.secrecy.superposition import Superposition
from pncsec.report.chart import BLUE, COLOURS, GREY, MARKERS, RED, Chart, canvas, legend_below, plot

_LARGEST_LOG = 14


def ray_pmf() -> Chart:
    relay = Superposition(Constellation.pam(4), Constellation.pam(16))
    pmf = {cast(int, y): p for y, p in relay.pmf().items()}
    rows = [{"y": y, "pairs": relay.fibre_size(y), "probability": p} for y, p in pmf.items()]
    figure, axes = canvas("Ray's observation $y$", "probability", 3)
    axes.bar(list(pmf), [float(p) for p in pmf.values()], width=1.4, color=BLUE)
    axes.set_xticks(range(-18, 19, 6))
    axes.set_yticks([n / 64 for n in range(5)], ["0", *(f"{n}/64" for n in range(1, 5))])
    caption = "M_A = 4 and M_B = 16. Each bar is the number of pairs with that sum, over 64."
    return Chart("ray-pmf", "Ray's pmf", caption, rows, figure)


def labelled_tree() -> Chart:
    encoder, points = TreeEncoder(4, 16, "bob"), range(-15, 16, 2)
    labels = [encoder.decode(x) for x in points]
    rows = [
        {"point": x, "public": f"b{label.public}", "secret": label.secret and f"b{label.secret}"}
        for x, label in zip(points, labels, strict=True)
    ]
    figure, axes = canvas("Bob's point $x_B$", "bit of the label")
    for depth in range(1, 5):
        width = 16 >> depth
        for node in range(1 << depth):
            x, parent = (2 * node + 1) * width - 16, (node // 2 * 2 + 1) * 2 * width - 16
            secret = depth > len(labels[node * width].public)
            colour = RED if secret else GREY
            axes.plot([parent, x], [depth - 1, depth], color=colour, linewidth=2.6 if secret else 1)
            side = 1 if node % 2 else -1
            across, above = (0.7, 0.3) if depth == 4 else (0.5, 0.58)
            axes.text(
                (x + parent) / 2 + across * side,
                depth - above,
                str(node % 2),
                color=colour,
                ha="center",
                size=8.5,
            )
    axes.plot([], [], color=GREY, linewidth=1, label="public bit")
    axes.plot([], [], color=RED, linewidth=2.6, label="bit labelled secret")
    axes.set_xticks(points, [f"{x}".replace("-", "−") for x in points], size=8.5)
    axes.set_yticks([0.5, 1.5, 2.5, 3.5], ["1st", "2nd", "3rd", "4th"])
    axes.set(xlim=(-16, 16), ylim=(4, -0.1))
    legend_below(figure, 2)
    caption = "Bob's tree encoder at M_A = 4 and M_B = 16. A label is read from the root down."
    return Chart("tree", "The labelled tree", caption, rows, figure)


def gap_alice() -> Chart:
    rows = [
        {"m_A": m, "gap_alice": column_value("gap_alice", 1 << m, 2 << m)}
        for m in range(2, _LARGEST_LOG + 1)
    ]
    figure, axes = canvas(r"$m_A = \log_2 M_A$", r"$\Delta_A$ (bits per symbol)", 3)
    plot(axes, rows, "m_A", "gap_alice", marker="o", color=BLUE)
    axes.set_ylim(0, 0.75)
    caption = "R̃_A minus Alice's tree rate, for any M_B ≥ 2·M_A."
    return Chart("gap-alice", "Alice's gap", caption, rows, figure)


def gap_bob() -> Chart:
    caption = "R̃_B minus Bob's tree rate, at three ratios of the sizes."
    return _gap_by_ratio("gap_bob", r"$\Delta_B$", "Bob's gap", caption)


def gap_coop() -> Chart:
    caption = "R̂ minus Alice's cooperative rate, at three ratios of the sizes."
    return _gap_by_ratio("gap_coop", r"$\Delta_A^c$", "The cooperative gap", caption)


def _gap_by_ratio(column: str, symbol: str, title: str, caption: str) -> Chart:
    figure, axes = canvas(r"$m_B = \log_2 M_B$", f"{symbol} (bits per symbol)", 3.3)
    rows = []
    for shift, colour, marker in zip((1, 2, 3), COLOURS, MARKERS, strict=False):
        line = [
            {"ratio": 1 << shift, "m_B": m, column: column_value(column, 1 << (m - shift), 1 << m)}
            for m in range(shift + 1, _LARGEST_LOG + 1)
        ]
        plot(
            axes, line, "m_B", column, color=colour, marker=marker, label=f"$M_B = {1 << shift}M_A$"
        )
        rows += line
    axes.set_ylim(0, None)
    legend_below(figure, 3)
    return Chart(column.replace("_", "-"), title, caption, rows, figure)
