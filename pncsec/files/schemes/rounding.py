"""Noticing when rounded digits may have split sums that were meant to coincide."""

from collections.abc import Mapping
from fractions import Fraction
from math import ceil, floor, hypot, log10
from typing import Any

from exact.errors import InputError, LimitError
from exact.numbers.points.vector import Point, real_parts
from exact.secrecy.audit import setting_of
from exact.secrecy.relay import Relay
from exact.secrecy.scheme import Scheme
from exact.secrecy.tolerance import close_sums
from pncsec.files.text.digits import rough_point


def rounding_note(
    scheme: Scheme,
    relay: Relay,
    point_errors: Mapping[str, float],
    gain_errors: Mapping[str, float] | None = None,
    modulus_error: float = 0,
) -> str | None:
    """What to tell the user if two sums are closer than these errors can account for."""
    if not any([*point_errors.values(), *(gain_errors or {}).values(), modulus_error]):
        return None
    try:
        reach = _reach(scheme, relay, point_errors, gain_errors or {}, modulus_error)
    except OverflowError:
        return None
    gains = dict(zip(relay.users, relay.gains, strict=True))
    options: dict[str, Any] = {"gains": gains, "modulus": relay.modulus}
    exactly = "Write the numbers exactly, as in 3/sqrt(10) or exp(2*pi*i/8)"
    try:
        pair = close_sums(scheme, Fraction(reach), **options) if 0 < reach < 1e300 else None
    except LimitError:
        return (
            "the numbers look rounded, and there are too many sums to check whether that splits "
            f"some that should coincide. {exactly}"
        )
    if pair is None:
        return None
    gap = max(abs(part) for part in _floats(pair[0] - pair[1]))
    found = (
        f"some sums differ by less than the rounded digits can tell, such as two near "
        f"{rough_point(pair[0])} that are {gap:.1g} apart. They count as distinct, which can "
        f"show a false leak. {exactly}"
    )
    for tolerance in _tolerances(reach, gap):
        try:
            setting_of(scheme, [], [], tolerance=tolerance, **options)
        except LimitError:
            return f"{found}; there are too many sums for --tolerance to merge"
        except InputError:
            continue
        return f"{found}, or merge those sums with --tolerance {float(tolerance):g}"
    return f"{found}, or with more digits; as they are, no --tolerance sets the sums clearly apart"


def _reach(
    scheme: Scheme,
    relay: Relay,
    point_errors: Mapping[str, float],
    gain_errors: Mapping[str, float],
    modulus_error: float,
) -> float:
    """How far apart the errors can put two sums that should be equal."""
    reach, span, spacings = 0.0, 0.0, []
    for (user, rows), gain in zip(scheme.users.items(), relay.gains, strict=True):
        points = {row.point for row in rows}
        extents = [max(axis) - min(axis) for axis in zip(*map(_floats, points), strict=True)]
        size, width = sum(map(abs, _floats(gain))), hypot(*extents)
        error = point_errors.get(user, 0)
        reach += 2 * error * size + 1.5 * gain_errors.get(user, 0) * width
        span += size * width
        if size and width > error:
            spacings.append(size * width / (len(points) - 1) ** (1 / sum(map(bool, extents))))
    if relay.modulus is not None:
        reach += modulus_error * (1 + span / float(relay.modulus))
    # The points of one user are meant to differ, however small a gain makes them.
    return 0.99 * min([reach, *(spacing / 2 for spacing in spacings)])


def _tolerances(reach: float, gap: float) -> list[Fraction]:
    """Round values to try, from one that covers every error down to the gap that was seen."""
    unit = Fraction(10) ** floor(log10(reach))
    top = ceil(reach / unit) * unit
    lower = (Fraction(tenths, 10) * unit for tenths in (50, 30, 20, 10, 5, 2, 1))
    return [top, *(value for value in lower if 0.999 * gap <= value < top)]


def _floats(point: Point) -> list[float]:
    return [float(part) for part in real_parts(point)]
