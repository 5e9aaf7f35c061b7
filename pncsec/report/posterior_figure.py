"""One panel of Ray's posterior: stacked bars if they fit, or else the chance of one secret."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm

from exact.errors import LimitError
from exact.secrecy.audit import Audit
from exact.secrecy.joint_pmf.outcomes import Auditable
from exact.secrecy.posteriors import Posteriors, View, posteriors
from exact.secrecy.relay import Relay
from exact.secrecy.scheme import Scheme
from floatsim.leak.binned_posterior import binned_posterior
from floatsim.leak.noiseless_sums import as_floats, independent_groups
from floatsim.statistics import Floats
from pncsec.files.text.digits import rough_point
from pncsec.render.audit_text import audit_title, merged_sums_text, secret_event
from pncsec.render.output import digits_text, printable
from pncsec.report.chart import BLUE, COLOURS, GREY

MANY_MARKS = 2_000
RING: dict[str, Any] = {"s": 190, "facecolors": "none", "edgecolors": "black", "zorder": 3}

_FILLS = (*COLOURS, "#F0E442", "#999999")
_MOST_BARS, _MOST_BARS_FOR_A_PLANE = 40, 12


@dataclass(frozen=True)
class Frame:
    """The one or two real parts of a point that are drawn, among those that vary."""

    axes: list[int]
    names: list[str]
    hides_axes: bool

    @classmethod
    def around(cls, arrivals: Sequence[Floats]) -> Frame:
        varying = np.flatnonzero(sum(np.ptp(own, axis=0) for own in arrivals)).tolist() or [0]
        has_imaginary, is_vector = any(axis % 2 for axis in varying), arrivals[0].shape[1] > 2
        names = [
            (("real part of ", "imaginary part of ")[axis % 2] if has_imaginary else "")
            + (f"component {axis // 2 + 1} of " if is_vector else "")
            for axis in varying[:2]
        ]
        return cls(varying[:2], names, len(varying) > 2)

    @property
    def planar(self) -> bool:
        return len(self.axes) == 2

    def label(self, axes: Axes, subject: str) -> None:
        rest = " (the other parts are not drawn)" if self.hides_axes else ""
        axes.set_xlabel(self.names[0] + subject + rest)
        if self.planar:
            axes.set_ylabel(fill(self.names[1] + subject, 30))
            axes.set_aspect("equal", adjustable="datalim")
            axes.margins(0.12)


def short(text: str, most: int = 16) -> str:
    """A legend would drop a label that starts with an underscore."""
    text = printable(text if len(text) <= most else text[: most - 1] + "…")
    return " " + text if text.startswith("_") else text


def legend_beside(axes: Axes, **options: Any) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), **options)


def draw_posterior(
    axes: Axes,
    frame: Frame,
    scheme: Auditable,
    relay: Relay,
    result: Audit,
    options: Mapping[str, Any],
) -> None:
    verdict = "perfectly secret" if result.secret else f"leaks {digits_text(result.leak, 4)} bits"
    verdict += "" if result.decodable else ", and cannot be decoded"
    verdict += f" ({merged_sums_text(result.tolerance)})" if result.tolerance else ""
    axes.set_title(fill(f"{short(audit_title(result), 70)}: {verdict}", 70), loc="left", size=11)
    try:
        table = posteriors(scheme, result.user, result.reading, **options)
    except LimitError:
        _draw_outline(axes, frame, scheme, relay, result)
        return
    seen = result.witness and (result.witness.y, result.witness.known)
    marked = next((k for k, view in enumerate(table.views) if (view.y, view.known) == seen), None)
    placed = result.symbols == 1 and not result.colluding and not frame.hides_axes
    most = _MOST_BARS_FOR_A_PLANE if frame.planar and placed else _MOST_BARS
    if len(table.secrets) <= len(_FILLS) and len(table.views) <= most:
        _draw_bars(axes, table, result, marked)
        return
    secret = table.secrets.index(result.witness.secret) if result.witness else 0
    chances = np.array([float(view.posterior[secret]) for view in table.views])
    if placed:
        places = as_floats(view.y[0] for view in table.views)[:, frame.axes]
        frame.label(axes, "Ray's sum y")
    else:
        places = np.arange(1.0, len(chances) + 1)[:, None]
        axes.set_xlabel(f"the {len(chances):,} things that Ray can see, in order of y")
    event = secret_event(result) or f"the secret is {table.secrets[secret] or '(none)'}"
    witness = None if marked is None else (places[marked], chances[marked])
    _draw_chances(axes, places, chances, float(table.prior[secret]), event, witness)


def _draw_bars(axes: Axes, table: Posteriors, result: Audit, marked: int | None) -> None:
    places = [-1.5, *range(len(table.views))]
    shares = np.array([table.prior, *(view.posterior for view in table.views)], dtype=float)
    floors = shares.cumsum(axis=1) - shares
    for k, secret in enumerate(table.secrets):
        label = short(secret or "(none)")
        axes.bar(places, shares[:, k], bottom=floors[:, k], color=_FILLS[k], label=label)
    if result.witness is not None and marked is not None:
        k = table.secrets.index(result.witness.secret)
        box: dict[str, Any] = {"fill": False, "lw": 2.2, "label": "witness", "clip_on": False}
        axes.bar(marked, shares[marked + 1, k], bottom=floors[marked + 1, k], **box)
    names = ["prior", *map(_view_text, table.views)]
    upright = sum(map(len, names)) + len(names) > 80
    axes.set_xticks(places, names, size=8, rotation=90 if upright else 0)
    told = ", and the colluders' points" if result.colluding else ""
    axes.set(xlabel=f"Ray's sum y{told}", ylabel="Ray's posterior", ylim=(0, 1))
    is_queue = result.reading == "stream" and not result.messages
    legend_beside(axes, title="queue starts" if is_queue else "secret")


def _view_text(view: View) -> str:
    sides = [view.y, *(sent.points for sent in view.known)]
    return short("; ".join(", ".join(map(rough_point, points)) for points in sides), 22)


def _draw_chances(
    axes: Axes,
    places: Floats,
    chances: Floats,
    prior: float,
    event: str,
    witness: tuple[Floats, float] | None,
) -> None:
    label = fill(f"chance that {short(event, 70)}", 34)
    style: dict[str, Any] = {"rasterized": len(places) > MANY_MARKS}
    if places.shape[1] == 2:
        reach = max(np.abs(chances - prior).max(), abs(witness[1] - prior) if witness else 0.01)
        style |= {"norm": CenteredNorm(prior, reach), "cmap": "coolwarm", "linewidths": 0}
        size = min(80, 15_000 / len(places)) + 1
        dots = axes.scatter(places[:, 0], places[:, 1], size, chances, **style)
        scale = axes.figure.colorbar(dots, label=f"{label}\n(the line is the prior)")
        scale.ax.set_ylim(max(prior - reach, 0), min(prior + reach, 1))
        scale.ax.axhline(prior, color="black")
        if witness:
            axes.scatter(*witness[0], label="witness", **RING)
            axes.legend(loc="upper right")
        return
    axes.scatter(places[:, 0], chances, s=4 if len(places) > 200 else 14, color=BLUE, **style)
    axes.axhline(prior, color=GREY, linestyle="--", linewidth=1, label="prior")
    if witness:
        axes.scatter(witness[0], [witness[1]], label="witness", clip_on=False, **RING)
    axes.set_ylabel(label)
    axes.set_ylim(bottom=-0.04 * axes.get_ylim()[1])
    legend_beside(axes)


def _draw_outline(axes: Axes, frame: Frame, scheme: Auditable, relay: Relay, result: Audit) -> None:
    """There are too many cases to list, so neighbouring sums are drawn as one."""
    found, words = result.witness, result.witness_words()
    if found is None:
        axes.text(0.5, 0.5, "Whatever Ray sees, his posterior equals the prior.", ha="center")
        axes.set_axis_off()
        return
    prior, posterior = float(found.prior), float(found.posterior)

    def chance(user: str, word: str) -> float:
        (wanted,) = words.get(user, (word,))
        if result.reading != "stream" or user in result.messages:
            return float(word == wanted)
        return 2.0 ** (len(word) - len(wanted)) if wanted.startswith(word) else 0.0

    if (
        isinstance(scheme, Scheme)
        and result.symbols == 1
        and result.reading != "given-length"
        and not result.colluding
    ):
        period = None if relay.modulus is None else float(relay.modulus)
        places, chances = binned_posterior(
            independent_groups(scheme, relay), frame.axes, chance, period
        )
        frame.label(axes, "Ray's sum y, with neighbours averaged")
        witness = as_floats(found.y)[0, frame.axes], posterior
        _draw_chances(axes, places, chances, prior, secret_event(result), witness)
        return
    seen = short(", ".join(map(rough_point, found.y)), 40)
    axes.bar(["prior", f"the witness, y = {seen}"], [prior, posterior], 0.4, color=[GREY, BLUE])
    axes.set_ylabel(fill(f"chance that {short(secret_event(result), 70)}", 34))
