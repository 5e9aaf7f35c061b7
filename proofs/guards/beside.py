"""The guards in a second process, so that they run while the solver does."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import inf
from typing import Any

from exact.errors import RunError
from proofs.kernel.worker import Worker, WorkerError

Guard = Callable[[], Iterable[Any]]


@contextmanager
def running_beside(guards: Sequence[Guard]) -> Iterator[Callable[[Guard], Any]]:
    """Yields a function that waits for a guard's first fault, which is None if it has none."""
    worker, found = Worker("the guards'"), dict[Guard, Any]()

    def first_fault(guard: Guard) -> Any:
        try:
            while guard not in found:
                found[guards[len(found)]] = worker.receive(inf)
        except WorkerError as error:
            raise RunError(f"a guard could not run the code: {error}") from None
        return found[guard]

    try:
        worker.start(_first_faults, guards)
        yield first_fault
    finally:
        worker.stop()


def _first_faults(guards: Sequence[Guard]) -> Iterator[Any]:
    return (next(iter(guard()), None) for guard in guards)
