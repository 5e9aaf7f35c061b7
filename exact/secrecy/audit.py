"""The one auditor: is a scheme secret, and can the partner decode it?"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from exact.errors import InputError
from exact.secrecy.joint_pmf.outcomes import Auditable
from exact.secrecy.relay import Relay
from exact.secrecy.results import Audit, Case, Confusion, Witness
from exact.secrecy.rounding import close_sums
from exact.secrecy.scheme import users_of
from exact.secrecy.setting import READINGS, setting_of

if TYPE_CHECKING:
    from concurrent.futures import Executor

__all__ = [
    "EACH_USER",
    "READINGS",
    "USERS",
    "Audit",
    "Case",
    "Confusion",
    "Witness",
    "audit",
    "audit_each",
    "close_sums",
    "first_fault",
]

USERS = ("alice", "bob", "joint")
EACH_USER = USERS[:2]
"""A default that stands for every user who does not collude, whatever the users' names."""


def audit(
    scheme: Auditable,
    user: str = "joint",
    reading: str = "stream",
    *,
    symbols: int = 1,
    gain_a: object = 1,
    gain_b: object = 1,
    modulus: object = None,
    gains: Mapping[str, object] | None = None,
    colluding: Iterable[str] = (),
    tolerance: object = None,
    executor: Executor | None = None,
    report: Callable[[int, int], None] | None = None,
) -> Audit:
    """Decide exactly what a relay that sees the sum of the users' points learns.

    Each point is multiplied by its user's entry in `gains`; `gain_a` and `gain_b` are
    Alice's and Bob's. With a `modulus`, the relay and the users see only the sum modulo
    it. The relay also knows the rows of the `colluding` users, and `joint` is all the
    others. With a `tolerance`, sums that close are merged, if all others are clearly apart.
    A large audit runs in chunks on `executor`, and calls `report(done, total)`.

    >>> from pncsec import tree_scheme
    >>> result = audit(tree_scheme(2, 8), "bob")
    >>> print(result.secret, result.leak)
    False 3*log2(3)/16 - 1/4
    """
    (result,) = audit_each(
        *(scheme, [user], [reading]),
        symbols=symbols,
        gain_a=gain_a,
        gain_b=gain_b,
        modulus=modulus,
        gains=gains,
        colluding=colluding,
        tolerance=tolerance,
        executor=executor,
        report=report,
    )
    return result


def audit_each(
    scheme: Auditable, users: Sequence[str], readings: Sequence[str], **options: Any
) -> list[Audit]:
    """`audit` for several users and readings, which share the work. `options` are its own."""
    setting = setting_of(scheme, users, readings, **options)
    return [result for user in users for result in setting.audits(user, readings)]


def first_fault(
    scheme: Auditable, users: Sequence[str], reading: str = "stream", **options: Any
) -> Audit | None:
    """The first audit that finds a leak, or a secret that cannot be decoded."""
    chosen = [users] if isinstance(users, str) else users
    if not chosen:
        raise InputError("name at least one user to audit")
    if users is EACH_USER:
        relay = Relay.of(users_of(scheme), colluding=options.get("colluding", ()))
        options["colluding"] = relay.colluding
        chosen = [user for user in relay.users if user not in relay.colluding]
    results = audit_each(scheme, chosen, [reading], **options)
    return next((result for result in results if not result.holds), None)
