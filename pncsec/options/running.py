"""Workers and a progress bar, for the commands that run in chunks."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from pncsec.parallel.executors import executor_for
from pncsec.parallel.progress import reporting

Jobs = Annotated[int, typer.Option(min=1, max=256, metavar="N", help="Worker processes.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]


@contextmanager
def running(title: str, jobs: int, scheduler: str | None) -> Iterator[dict[str, Any]]:
    """The options `executor` and `report`."""
    with executor_for(jobs, scheduler) as executor, reporting(title) as report:
        yield {"executor": executor, "report": report}
