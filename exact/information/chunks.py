"""Long work in bounded chunks, here or on any `concurrent.futures` executor."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from exact.errors import RunError

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Task = TypeVar("Task")
Result = TypeVar("Result")
Report = Callable[[int, int], object]
"""Is told the number of pieces that are done, and the number in all."""

_ASSUMED_WORKERS = 32
_WAIT_SECONDS = 0.2


@dataclass(frozen=True)
class Runner:
    """The one map over an executor, for exact chunks and for simulations.

    It tells `report(done, total)` as tasks finish. At most `ahead` tasks are sent and not yet read:
    by default two for each worker, since a chunk's result may be large.

    >>> list(Runner().map(sum, spans(10, 4)))
    [6, 22, 17]
    """

    executor: Executor | None = None
    report: Report | None = None
    ahead: int | None = None

    def map(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result]:
        """The results in order. A lone task is not worth sending away."""
        if self.executor is None or len(tasks) < 2:
            results: Iterator[Result] = map(function, tasks)
        else:
            most = self.ahead or 2 * getattr(self.executor, "_max_workers", _ASSUMED_WORKERS)
            results = _submitted(self.executor, function, tasks, most)
        if self.report:
            self.report(0, len(tasks))
        for done, result in enumerate(results, 1):
            if self.report:
                self.report(done, len(tasks))
            yield result


def spans(total: int, size: int) -> list[range]:
    """`range(total)`, cut into pieces of at most `size`."""
    return [range(start, min(start + size, total)) for start in range(0, total, size)]


def _submitted(
    executor: Executor, function: Callable[[Task], Result], tasks: Iterable[Task], most: int
) -> Iterator[Result]:
    """The results in order, with at most `most` tasks sent and not yet read."""
    from concurrent.futures import BrokenExecutor, CancelledError

    pending: deque[Future[Result]] = deque()
    waiting = iter(tasks)
    try:
        while True:
            for task in islice(waiting, most - len(pending)):
                pending.append(executor.submit(function, task))
            if not pending:
                return
            # On Windows, Ctrl-C does not end a wait.
            with suppress(TimeoutError):
                pending[0].exception(timeout=_WAIT_SECONDS)
            if pending[0].done():
                yield pending.popleft().result()
    except (BrokenExecutor, CancelledError) as error:
        # Cancelling the tasks of a broken pool would hang it.
        pending.clear()
        raise RunError(f"the workers were lost: {str(error) or 'a task was cancelled'}") from None
    finally:
        for future in pending:
            future.cancel()
