"""Workers and a progress bar, for the commands that run in chunks."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Annotated, Any

import typer

from pncsec.executors import executor_for
from pncsec.output import progress

Jobs = Annotated[int, typer.Option(min=1, max=256, metavar="N", help="Worker processes.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]

_STEPS = 1000


@contextmanager
def running(title: str, jobs: int, scheduler: str | None) -> Iterator[dict[str, Any]]:
    """The options `executor` and `report`. Each pass over chunks gets a bar once it reports."""
    with executor_for(jobs, scheduler) as executor, ExitStack() as bars:
        advance, shown = None, 0

        def report(done: int, total: int) -> None:
            nonlocal advance, shown
            if total > 1:
                advance = advance or bars.enter_context(progress(title, _STEPS))
                advance(_STEPS * done // total - shown)
                shown = _STEPS * done // total
            if done == total:
                bars.close()
                advance, shown = None, 0

        yield {"executor": executor, "report": report}
