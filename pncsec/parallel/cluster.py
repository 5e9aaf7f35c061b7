"""A Dask cluster as an executor that fails, and does not wait for ever, if the cluster is lost."""

import logging
import sys
import threading
import time
from asyncio import run_coroutine_threadsafe
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from typing import Any

from exact.errors import InputError, PncsecError, RunError, quoted

_CONNECT_SECONDS = 5
_SILENT_SECONDS = 10
_STALLED_SECONDS = 60
_POLL_SECONDS = 0.5
_COLLECT_SECONDS = 0.05


@contextmanager
def connected(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask; install it with: pip install 'dask[distributed]'"
        ) from None
    with _quiet():
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {quoted(address)}: {error}") from None
        try:
            if not client.nthreads():
                raise InputError(f"the Dask cluster at {quoted(address)} has no workers")
            _check_workers(client, address)
            with _Cluster(client, address) as cluster:
                yield cluster
        finally:
            with suppress(Exception):
                client.close(timeout=2)


def _check_workers(client: Any, address: str) -> None:
    """Only names are sent. A function of ours would go as bytecode, and crash another Python."""
    name = f"the Dask cluster at {quoted(address)}"

    def ask(question: Callable[[], Any]) -> Any:
        try:
            return client.sync(question, callback_timeout=_SILENT_SECONDS)
        except OSError:  # A timeout is one too.
            raise RunError(f"{name} was lost: a worker or its scheduler does not answer") from None

    ours = "{}.{}".format(*sys.version_info)
    for worker in ask(client.get_versions)["workers"].values():
        if not (theirs := worker["host"]["python"]).startswith(f"{ours}."):
            raise InputError(
                f"{name} has a worker on Python {'.'.join(theirs.split('.')[:2])}, but this is "
                f"Python {ours}; use one version on both"
            )
    if not all(ask(lambda: client.run(find_spec, "floatsim")).values()):
        raise InputError("pncsec must be installed on the Dask cluster's workers")


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for each task that a lost cluster leaves, even as Python exits."""
    before = logging.root.manager.disable
    logging.disable()
    yield
    logging.disable(before)


class _Cluster(Executor):
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._name = client, f"the Dask cluster at {quoted(address)}"
        self._pending: dict[Future[Any], Any] = {}
        self._failure: PncsecError | None = None
        self._closed = threading.Event()
        self._staffed = time.monotonic()
        # For each worker, its last heartbeat by the scheduler's clock, and by ours.
        self._beats: dict[str, tuple[float, float]] = {}
        for duty in (self._collect, self._watch):
            threading.Thread(target=duty, daemon=True).start()

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **named: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            remote = self._client.submit(task, *arguments, pure=False, **named)
        except Exception as error:
            raise self._failure or self._lost(error) from None
        self._pending[future] = remote
        if self._failure is not None:
            raise self._failure
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._closed.set()

    def _collect(self) -> None:
        while not self._closed.wait(_COLLECT_SECONDS):
            done = {future: task for future, task in self._pending.copy().items() if task.done()}
            try:
                results = self._client.gather(list(done.values())) if done else []
            except BaseException as error:  # A cancellation is no Exception.
                self._fail(error if isinstance(error, PncsecError) else self._lost(error))
                return
            for future, result in zip(done, results, strict=True):
                del self._pending[future]
                with suppress(InvalidStateError):
                    future.set_result(result)

    def _fail(self, error: PncsecError) -> None:
        self._failure = self._failure or error
        for future in list(self._pending):
            with suppress(InvalidStateError):
                future.set_exception(self._failure)

    def _lost(self, error: BaseException) -> RunError:
        cause = " ".join(f"{type(error).__name__} {error}".split())
        return RunError(f"{self._name} was lost, or failed: {quoted(cause, 120)}")

    def _watch(self) -> None:
        self._fail(RunError(f"{self._name} was lost: {self._trouble()}"))

    def _trouble(self) -> str:
        """Dask itself waits for a silent scheduler, and for workers that may never return."""
        client = self._client
        with suppress(Exception):
            while not self._closed.is_set() and client.status == "running":
                workers = run_coroutine_threadsafe(
                    client.scheduler.identity(), client.loop.asyncio_loop
                )
                workers.add_done_callback(self._heard)
                self._closed.wait(_POLL_SECONDS)
                now = time.monotonic()
                if now - self._staffed > _SILENT_SECONDS:
                    return f"for {_SILENT_SECONDS} s no worker has been heard from"
                # The others go on, but the tasks that this one holds would never end.
                if any(now - heard > _STALLED_SECONDS for _, heard in self._beats.values()):
                    return f"for {_STALLED_SECONDS} s one of its workers has been silent"
        return "its scheduler has gone"

    def _heard(self, reply: Future[Any]) -> None:
        """A stopped worker stays on the scheduler's list for minutes, but its heartbeat stops."""
        if reply.cancelled() or reply.exception():
            return
        beats = {}
        for address, worker in reply.result()["workers"].items():
            beats[address] = self._beats.get(address, (0, 0))
            if worker["last_seen"] != beats[address][0]:
                self._staffed = time.monotonic()
                beats[address] = worker["last_seen"], self._staffed
        self._beats = beats
