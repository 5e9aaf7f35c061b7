"""The picture of an audit: the users' constellations, and Ray's posterior under each verdict."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from exact.numbers.points.vector import Point
from exact.secrecy.audit import Audit
from exact.secrecy.joint_pmf.outcomes import Auditable
from exact.secrecy.relay import Relay
from exact.secrecy.scheme import Scheme, pmf_of_rows
from floatsim.leak.noiseless_sums import as_floats
from pncsec.report.chart import COLOURS, GREY, MARKERS, write_picture
from pncsec.report.posterior_figure import (
    MANY_MARKS,
    RING,
    Frame,
    draw_posterior,
    legend_beside,
    short,
)

MAX_USERS_DRAWN = 6
MAX_VERDICTS_DRAWN = 4
_MOST_LABELS = 16


def write_audit_figure(
    path: Path,
    scheme: Auditable,
    relay: Relay,
    results: Sequence[Audit],
    options: Mapping[str, Any],
) -> None:
    """`options` are those of the audit."""
    write_picture(path, lambda: audit_figure(scheme, relay, results, options))


def audit_figure(
    scheme: Auditable, relay: Relay, results: Sequence[Audit], options: Mapping[str, Any]
) -> Figure:
    telling = [result for result in results if result.rate] or results
    shown = sorted(telling, key=lambda result: result.secret)[:MAX_VERDICTS_DRAWN]
    words = _words_by_point(scheme, shown[0].symbols)
    arrivals = {
        user: as_floats(relay.arrivals(place, words[user]))
        for place, user in enumerate(relay.users)
    }
    frame = Frame.around(list(arrivals.values()))
    users = sorted(arrivals, key=lambda user: user != shown[0].user)[:MAX_USERS_DRAWN]
    drawn = {user: arrivals[user] for user in relay.users if user in users}
    top = 3.6 if frame.planar else 1 + 0.55 * len(drawn)
    heights = [top] + [3.8 if frame.planar else 3.3] * len(shown)
    figure = Figure(figsize=(7.5, sum(heights)), layout="constrained")
    grid = figure.add_gridspec(len(heights), height_ratios=heights)
    panels = [figure.add_subfigure(grid[row]).subplots() for row in range(len(heights))]
    ways = shown[0].witness.cases if shown[0].witness else ()
    for index, (user, floats) in enumerate(drawn.items()):
        used = {way.block.points[relay.users.index(user)][0] for way in ways}
        _draw_user(panels[0], frame, index, user, floats, words[user], used)
    if frame.planar:
        frame.label(panels[0], "the point")
    else:
        panels[0].set(xlabel="the point", ylim=(len(drawn) - 0.5, -0.8))
        panels[0].set_yticks(range(len(drawn)), list(map(short, drawn)))
    if ways:
        panels[0].scatter([], [], label="can give the\nwitness's y", **RING)
    if ways or frame.planar:
        legend_beside(panels[0])
    part = f" of {len(drawn)} of the {len(arrivals)} users" if len(drawn) < len(arrivals) else ""
    title = f"{short(scheme.name, 40)}: the points{part}, as they arrive"
    panels[0].set_title(fill(title, 70), loc="left", fontsize=11)
    for axes, result in zip(panels[1:], shown, strict=True):
        draw_posterior(axes, frame, scheme, relay, result, options)
    return figure


def _words_by_point(scheme: Auditable, symbols: int) -> dict[str, dict[Point, set[str]]]:
    found: dict[str, dict[Point, set[str]]] = defaultdict(lambda: defaultdict(set))
    if isinstance(scheme, Scheme):
        for user, rows in scheme.users.items():
            for point, word in pmf_of_rows(rows):
                found[user][point].add(word)
    else:
        for block in scheme.outcomes(symbols):
            for user, points, words in block.sent:
                found[user][points[0]].add(words[0])
    return found


def _draw_user(
    axes: Axes,
    frame: Frame,
    index: int,
    user: str,
    floats: Any,
    words: Mapping[Point, set[str]],
    used: set[Point],
) -> None:
    """On a plane the users' marks are hollow and nested, since their points often coincide."""
    places, many = floats[:, frame.axes], len(words) > 64
    style: dict[str, Any] = {"color": COLOURS[index], "s": 5 if many else 30}
    if frame.planar:
        style |= {"marker": MARKERS[index % len(MARKERS)], "label": short(user)}
        if index:
            style |= {"facecolors": "none", "s": style["s"] * (1 + 1.5 * index), "linewidths": 0.8}
    else:
        places = np.column_stack([places, np.full(len(places), index)])
    axes.scatter(*places.T, rasterized=len(places) > MANY_MARKS, **style)
    axes.scatter(*places[[point in used for point in words]].T, **RING)
    if len(words) > _MOST_LABELS or (frame.planar and index > 1) or frame.hides_axes:
        return
    offset = (0, -18 if frame.planar and index else 10)
    for place, own in zip(places, words.values(), strict=True):
        text = short(",".join(sorted(own - {""})), 9)
        colour = COLOURS[index] if frame.planar else GREY
        axes.annotate(
            text, place, offset, textcoords="offset points", ha="center", size=8, color=colour
        )
