"""Long work in bounded chunks, here or on any `concurrent.futures` executor."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Task = TypeVar("Task")
Result = TypeVar("Result")
Report = Callable[[int, int], object]

MAX_IN_FLIGHT = 64


@dataclass(frozen=True)
class Runner:
    """Where chunks run, and who hears `report(done, total)` as they finish.

    >>> list(Runner().map(sum, spans(10, 4)))
    [6, 22, 17]
    """

    executor: Executor | None = None
    report: Report | None = None

    def map(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result]:
        """The results in order. A lone task is not worth sending away."""
        if self.executor is None or len(tasks) < 2:
            results: Iterator[Result] = map(function, tasks)
        else:
            results = _submitted(self.executor, function, tasks)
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
    executor: Executor, function: Callable[[Task], Result], tasks: Sequence[Task]
) -> Iterator[Result]:
    # `Executor.map` would submit everything at once, and hold every unread result.
    most = 2 * getattr(executor, "_max_workers", MAX_IN_FLIGHT // 2)
    waiting: deque[Future[Result]] = deque()
    try:
        for task in tasks:
            waiting.append(executor.submit(function, task))
            if len(waiting) >= most:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()
