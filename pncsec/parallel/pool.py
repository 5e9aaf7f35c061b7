"""A pool of worker processes.

In the standard pool the workers share one pipe, so a dead one can hang the rest, and they
outlive a killed parent.
"""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any

from exact.errors import RunError
from proofs.kernel.worker import Worker, WorkerError

_POLL_SECONDS = 0.1


class Pool(Executor):
    """Each thread has one process. When one dies, every task fails. Shutting down kills them."""

    def __init__(self, size: int) -> None:
        self._threads = ThreadPoolExecutor(size)
        self._own = threading.local()
        self._workers: list[Worker] = []
        self._failure: RunError | None = None

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **named: Any) -> Future[Any]:
        return self._threads.submit(self._run, partial(task, *arguments, **named))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._failure = self._failure or RunError("the pool was shut down")
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.stop()

    def _run(self, call: Callable[[], Any]) -> Any:
        if not hasattr(self._own, "worker"):
            self._own.worker = Worker("a worker")
            self._workers.append(self._own.worker)
        result, error = self._ask(self._own.worker, call)
        if error is not None:
            raise error
        return result

    def _ask(self, worker: Worker, call: Callable[[], Any]) -> Any:
        try:
            if self._failure is None:
                worker.start(_attempt, call)
            while self._failure is None:
                with suppress(TimeoutError):
                    return worker.receive(_POLL_SECONDS)
        except (RunError, WorkerError) as error:
            self._failure = RunError(str(error))
        raise self._failure


def _attempt(call: Callable[[], Any]) -> Iterator[tuple[Any, Exception | None]]:
    try:
        yield call(), None
    except Exception as error:
        yield None, error
