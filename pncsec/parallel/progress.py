"""Progress bars on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

_STEPS = 1000
_LOGGED_LINES = 4


@contextmanager
def progress(title: str, total: int, least: int = 2) -> Iterator[Callable[[int], None]]:
    """A bar, if standard error is a terminal. Yields a function that advances it."""
    if total < least or not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=total)
        yield lambda steps: bar.advance(task, steps)


@contextmanager
def reporting(
    title: str, *, in_logs: bool = False, least: int = 1
) -> Iterator[Callable[[int, int], None]]:
    """Yields `report(done, total)`. A pass gets a bar or, with `in_logs`, four lines in a pipe.

    A pass of fewer than `least` steps gets neither.
    """
    with ExitStack() as bars:
        advance, shown, logged = None, 0, 0

        def report(done: int, total: int) -> None:
            nonlocal advance, shown, logged
            if total < least:
                return
            if in_logs and not sys.stderr.isatty() and _LOGGED_LINES * done // total > logged:
                logged = _LOGGED_LINES * done // total
                print(f"{title}: {done} of {total}", file=sys.stderr)
            if total > 1:
                advance = advance or bars.enter_context(progress(title, _STEPS))
                advance(_STEPS * done // total - shown)
                shown = _STEPS * done // total
            if done == total:
                bars.close()
                advance, shown, logged = None, 0, 0

        yield report
