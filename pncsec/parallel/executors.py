"""Where a sweep runs: in this process, in a pool, or on a Dask cluster."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from exact.errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import Executor

_FEW_JOBS = 8


@contextmanager
def executor_for(jobs: int, scheduler: str | None) -> Iterator[Executor | None]:
    if scheduler is not None:
        if jobs != 1:
            raise InputError("use --jobs or --scheduler, not both")
        from pncsec.parallel.cluster import connected

        with connected(scheduler) as cluster:
            yield cluster
    elif jobs == 1:
        yield None
    else:
        from pncsec.parallel.pool import Pool

        # More workers than cores only cost memory, and no result depends on their number.
        with Pool(min(jobs, max(os.cpu_count() or 1, _FEW_JOBS))) as pool:
            yield pool
