"""The first sizes at which a user's scheme has I(S;Y) > 0 or fails to decode, by hypothesis."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from tempfile import TemporaryDirectory
from typing import Any

from hypothesis import HealthCheck, Phase, configuration, find, settings
from hypothesis.errors import NoSuchExample
from hypothesis.strategies import SearchStrategy

from exact.paper.sizes import ascending_sizes
from exact.secrecy.audit import EACH_USER, Audit, first_fault
from exact.secrecy.joint_pmf.outcomes import Auditable
from properties import strategies

_DEFAULT_MAX_MB = 64


@dataclass(frozen=True)
class FaultyInstance:
    """Sizes at which a scheme leaks or cannot be decoded, from `find_faulty_instance`.

    Attributes:
        ma: Alice's size, M_A.
        mb: Bob's size, M_B.
        scheme: What was built at those sizes.
        audit: The first audit that found a fault, with its leak I(S;Y) and its witness.

    Examples:
        >>> from pncsec import find_faulty_instance, tree_scheme
        >>> print(find_faulty_instance(tree_scheme).audit.leak)
        3*log2(3)/16 - 1/4
    """

    ma: int
    mb: int
    scheme: Auditable
    audit: Audit


def find_faulty_instance(
    build: Callable[[int, int], Auditable],
    sizes: SearchStrategy[tuple[int, int]] | None = None,
    *,
    users: Sequence[str] = EACH_USER,
    examples: int = 100,
    **options: Any,
) -> FaultyInstance | None:
    """Let hypothesis find and shrink sizes at which a scheme has I(S;Y) > 0 or is undecodable.

    Args:
        build: Makes the scheme from M_A and M_B.
        sizes: A strategy for (M_A, M_B). By default, the paper's sizes up to M_B = 64.
        users: Whose secrets to audit. By default, each user's.
        examples: The most pairs of sizes to draw.
        **options: Passed to `audit`.

    Returns:
        The faulty instance, or None. None proves nothing about sizes that were not drawn.

    Raises:
        InputError: If `audit` refuses a scheme or an option.

    Examples:
        >>> from pncsec import find_faulty_instance, tree_scheme
        >>> found = find_faulty_instance(tree_scheme)
        >>> found.ma, found.mb, found.audit.user
        (2, 8, 'bob')
    """

    @cache
    def instance(pair: tuple[int, int]) -> FaultyInstance | None:
        scheme = build(*pair)
        fault = first_fault(scheme, users, **options)
        return None if fault is None else FaultyInstance(*pair, scheme, fault)

    with _scratch_storage():
        seeded = settings(
            max_examples=examples,
            database=None,
            deadline=None,
            derandomize=True,
            phases=(Phase.generate, Phase.shrink),
            suppress_health_check=list(HealthCheck),
        )
        try:
            pairs = strategies.sizes(_DEFAULT_MAX_MB) if sizes is None else sizes
            shrunk = find(pairs, lambda pair: instance(pair) is not None, settings=seeded)
        except NoSuchExample:
            return None
    # Shrinking can stop at a local minimum. The default sizes are few, so try those before it.
    candidates = ascending_sizes(shrunk[1]) if sizes is None else [shrunk]
    return next(filter(None, map(instance, candidates)))


@contextmanager
def _scratch_storage() -> Iterator[None]:
    """Hypothesis caches files even with no database. Keep them out of the user's folder."""
    before = getattr(configuration, "__hypothesis_home_directory", None)
    with TemporaryDirectory() as folder:
        configuration.set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(before)
