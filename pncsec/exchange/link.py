"""The link of an exchange: its channel, and the protection that its noise calls for."""

import re
from bisect import bisect_left
from fractions import Fraction
from functools import partial
from math import floor

from exact.chained.arrays import Frames
from exact.chained.planning import Plan, Planner
from exact.errors import DeliveryError, InputError, quoted
from exact.exchange.session import Channel
from exact.numbers.literals import as_rational

MAX_SNR_DB = 200
LEAST_LOG_FAILURE = -256


def as_failure(value: object) -> Fraction:
    """
    >>> as_failure("2^-3"), as_failure("1e-2"), as_failure("1/5")
    (Fraction(1, 8), Fraction(1, 100), Fraction(1, 5))
    """
    allowed = f"the chance of failure must be below 1 and at least 2^{LEAST_LOG_FAILURE}"
    error = InputError(f"{allowed}, written like 2^-40 or 1e-9, not {quoted(value)}")
    power = re.fullmatch(r"\s*(2|10)(?:\^|\*\*)\(?(-[0-9]{1,3})\)?\s*", str(value))
    try:
        exact = Fraction(value) if isinstance(value, float) else value
        chance = Fraction(power[1]) ** int(power[2]) if power else as_rational(exact)
    except (ValueError, OverflowError):
        raise error from None
    if not Fraction(2) ** LEAST_LOG_FAILURE <= chance < 1:
        raise error
    return chance


def unprotected_link(frames: Frames, snr_db: float) -> Channel:
    from floatsim.link.channel import Link
    from floatsim.link.nearest_sum import NearestLink

    if frames.superposition is not None:
        return partial(NearestLink.of(frames).sums, snr_db)
    link = Link(frames.ma, frames.mb, snr_db)
    return lambda a, b, _, generator: link.sums(a, b, generator)


def protected_link(
    frames: Frames, snr_db: float, bits: int, failure: Fraction
) -> tuple[Plan, Channel]:
    """The plan for messages of `bits` in all. If there is none, it names an SNR that has one."""
    from floatsim.link.nearest_sum import NearestLink

    link, planner = NearestLink.of(frames), Planner(frames, bits, failure)

    def plan_at(snr: float) -> Plan | None:
        return planner.plan(partial(link.hop_error, snr))

    if plan := plan_at(snr_db):
        return plan, partial(link.sums, snr_db)
    higher = range(floor(snr_db) + 1, MAX_SNR_DB + 1)
    enough = higher[bisect_left(higher, True, key=lambda snr: bool(plan_at(snr))) :]
    if not enough:
        raise DeliveryError("no SNR will do: these points give too little key, or sums too close")
    raise DeliveryError(f"the link is too noisy at {snr_db:g} dB; {enough[0]} dB would work")
