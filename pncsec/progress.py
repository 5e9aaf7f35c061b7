"""Progress on standard error, for work that says how much of it is done."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pncsec.output import progress

_STEPS = 1000


@contextmanager
def reporting(title: str, *, in_logs: bool = False) -> Iterator[Callable[[int, int], None]]:
    """Yields `report(done, total)`. With `in_logs`, a pipe gets a line in place of the bar."""
    shown = 0
    with progress(title, _STEPS) as advance:

        def report(done: int, total: int) -> None:
            nonlocal shown
            advance(_STEPS * done // total - shown)
            shown = _STEPS * done // total
            if in_logs and not sys.stderr.isatty():
                print(f"{title}: {done} of {total}", file=sys.stderr)

        yield report
