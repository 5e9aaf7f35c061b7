"""A one-line secrecy check for users' own test suites."""

from collections.abc import Sequence
from typing import Any

from exact.secrecy.audit import EACH_USER, first_fault
from exact.secrecy.joint_pmf.outcomes import Auditable
from pncsec.render.audit_text import audit_text


def assert_perfectly_secret(
    scheme: Auditable, users: Sequence[str] = EACH_USER, **options: Any
) -> None:
    """Assert that I(S; Y) is exactly 0 for each user's secret S, and that S can be decoded.

    Args:
        scheme: A `Scheme`, or any scheme that `audit` takes.
        users: Whose secrets. By default each user who does not collude is audited alone. Name
            `"joint"` to cover their secrets together.
        **options: Those of `audit`, such as `modulus` or `symbols`.

    Raises:
        AssertionError: With the verdict and its witness, for the first user who fails.

    Examples:
        >>> from pncsec import Row, Scheme, assert_perfectly_secret
        >>> pad = [Row(0, "0"), Row(1, "1")]
        >>> assert_perfectly_secret(Scheme(pad, pad), modulus=2)
        >>> try:
        ...     assert_perfectly_secret(Scheme(pad, pad))
        ... except AssertionError as error:
        ...     print(str(error).splitlines()[0])
        scheme: alice, stream reading: LEAKS
    """
    __tracebackhide__ = True
    if fault := first_fault(scheme, users, **options):
        raise AssertionError(f"{scheme.name}: {audit_text(fault)}")
