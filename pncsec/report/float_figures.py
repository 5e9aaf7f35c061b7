"""Figures with noise: the secret rate on a noisy link, the timing surface and MIMO capacity."""

from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np
from scipy.special import ndtr

from exact.chained.arrays import Frames
from exact.chained.planning import Planner
from exact.chained.scheme import ChainedScheme
from exact.paper.rates import column_value
from floatsim.link.channel import Link
from floatsim.link.detection import sum_error_rate
from floatsim.link.nearest_sum import NearestLink
from floatsim.mimo.simulation import PAPER_ANTENNAS, PRECODERS, simulate_mimo
from floatsim.statistics import CONFIDENCE
from floatsim.timing import simulate_sync
from pncsec.report.chart import BLUE, COLOURS, GREY, MARKERS, RED, Chart, canvas, legend_below, plot

_STEPS = 40
_METHODS = {
    "optimal": ("optimum", "-"),
    "descent": ("the paper's descent", "--"),
    "zero_forcing": ("zero-forcing", ":"),
    "inverse": ("zero-forcing by $H^{-1}$", "-."),
}


def rate_by_snr() -> Chart:
    bits, bound = 2 * 8 * 10**6, column_value("bound", 4, 16)
    link, planner, rows = NearestLink.of(Frames(4, 16)), Planner(Frames(4, 16), bits), []
    key_rate = ChainedScheme(4, 16, block=planner.frames.block).key_rate()
    for snr in (half / 2 for half in range(38, 85)):
        plan, sigma = planner.plan(partial(link.hop_error, snr)), Link(4, 16, snr).sigma
        # Ray must be right, and then each user, who cannot err beyond the partner's outer points.
        wrong = [
            sum_error_rate(4, 16, sigma),
            *(2 * ndtr(-1 / sigma) * (1 - 1 / m) for m in (4, 16)),
        ]
        delivery = np.exp(np.log1p(-np.array(wrong)).sum() * float(bits / key_rate))
        rows.append(
            {
                "snr_db": snr,
                "secret_rate": plan and (key_rate - plan.parity_rate) / plan.frames.steady.copies,
                "copies": plan and plan.frames.steady.copies,
                "bound": bound,
                "unprotected_delivery": float(delivery),
            }
        )
    figure, axes = canvas(r"SNR, $(P_A + P_B)/\sigma^2$ (dB)", "secret rate (bits per symbol)", 4)
    plot(axes, rows, "snr_db", "bound", color=GREY, label=r"limit $\hat{R}$")
    plot(axes, rows, "snr_db", "secret_rate", color=BLUE, marker=".", label="protected rate")
    chance = axes.twinx()
    style = {"color": RED, "linestyle": "--", "label": "unprotected delivery"}
    plot(chance, rows, "snr_db", "unprotected_delivery", **style)
    chance.set_ylabel("chance of delivery, unprotected", color=RED)
    chance.spines.right.set_visible(True)
    chance.grid(visible=False)
    axes.set_ylim(-0.04, 2.04)
    chance.set(ylim=(-0.02, 1.02), yticks=np.linspace(0, 1, 5))
    axes.set_yticks(np.linspace(0, 2, 5))
    legend_below(figure, 3)
    caption = (
        "M_A = 4 and M_B = 16, with 1 MB each way. The protected rate is that of the plan for "
        "ε = 2^-40, once the key has been started, with every repeated symbol counted. The "
        "unprotected scheme delivers the files if no sum at all is wrong."
    )
    return Chart("rate-by-snr", "Secret rate over a noisy link", caption, rows, figure)


def timing_surface(sigma: float) -> Chart:
    delays = [Fraction(step, _STEPS) for step in range(_STEPS + 1)]
    found = simulate_sync(4, 16, product(delays, delays), sigma=sigma)
    rows = [
        {"delay_a": r["delay_a"], "delay_b": r["delay_b"], "bound": r["bound_alice"]} for r in found
    ]
    figure, axes = canvas("Alice's delay (symbol periods)", "Bob's delay (symbol periods)", 4.3)
    surface = np.reshape([row["bound"] for row in rows], (len(delays), -1)).T
    low, high = -0.5 / _STEPS, 1 + 0.5 / _STEPS
    image = axes.imshow(
        surface, "cividis", origin="lower", extent=(low, high, low, high), interpolation="none"
    )
    axes.set(xticks=np.linspace(0, 1, 5), yticks=np.linspace(0, 1, 5))
    figure.colorbar(image, label=r"$\hat{R}$ (bits per symbol)", shrink=0.9)
    sizes = f"M_A = 4 and M_B = 16, with delays in steps of 1/{_STEPS}."
    if sigma:
        caption = f"{sizes} The sum has real Gaussian noise with σ = {sigma}."
        return Chart("timing", "Timing errors, with noise", caption, rows, figure)
    caption = f"{sizes} The exact bound depends on which sums coincide, so it is discontinuous."
    return Chart("timing-exact", "Timing errors, with no noise", caption, rows, figure)


def mimo_capacity(trials: int, seed: int) -> Chart:
    found = simulate_mimo(PAPER_ANTENNAS, range(0, 21, 4), trials=trials, sizes=None, seed=seed)
    kept = (
        "antennas",
        "snr_db",
        *(name + end for name in PRECODERS for end in ("", "_low", "_high")),
    )
    rows = [{name: row[name] for name in kept} for row in found]
    figure, axes = canvas(r"SNR, $(P_A + P_B)/\sigma^2$ (dB)", "ergodic capacity (bits per use)", 5)
    for (m, n), colour, marker in zip(PAPER_ANTENNAS, COLOURS, MARKERS, strict=False):
        own = [row for row in rows if row["antennas"] == f"{m}x{n}"]
        for name, (_, dashes) in _METHODS.items():
            best = (
                {"marker": marker, "label": f"$(M, N) = ({m}, {n})$"} if name == "optimal" else {}
            )
            plot(axes, own, "snr_db", name, color=colour, linestyle=dashes, linewidth=1.3, **best)
    for label, dashes in _METHODS.values():
        axes.plot([], [], color=GREY, linestyle=dashes, label=label)
    axes.set(xticks=range(0, 21, 4), ylim=(0, None))
    legend_below(figure, 2)
    caption = (
        f"Means over {trials:,} channels, with seed {seed}; the data have {CONFIDENCE:.1%} "
        "intervals. With one stream, at (3, 2) and (5, 3), the methods coincide."
    )
    return Chart("mimo-capacity", "MIMO capacity", caption, rows, figure)
