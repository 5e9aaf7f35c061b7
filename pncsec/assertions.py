"""A one-line secrecy check for users' own test suites."""

from collections.abc import Sequence
from typing import Any

from exact.secrecy.audit import EACH_USER, first_fault
from exact.secrecy.joint_pmf.outcomes import Auditable
from pncsec.render.audit_text import audit_text


def assert_perfectly_secret(
    scheme: Auditable, users: Sequence[str] = EACH_USER, **options: Any
) -> None:
    """Fail, showing the witness, if a user's secret leaks or cannot be decoded.

    By default each user who does not collude is audited alone. Name `"joint"` among
    `users` to cover their secrets together. `options` are those of `audit`.
    """
    __tracebackhide__ = True
    if fault := first_fault(scheme, users, **options):
        raise AssertionError(f"{scheme.name}: {audit_text(fault)}")
