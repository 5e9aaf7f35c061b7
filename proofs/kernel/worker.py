"""A child process for solver calls, because only killing one enforces a time limit."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from exact.errors import InputError, UndecidedError

# -P keeps the user's folder off the child's path, so that it imports what we imported.
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from proofs.kernel.worker import serve; serve()"


class WorkerError(UndecidedError):
    """The job raised an error, or its process died."""


def check_time_limit(seconds: float) -> None:
    if not seconds > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {seconds}")


class Worker:
    """Runs generator functions in a child process, one at a time."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()

    def start(self, job: Callable[..., Iterator[Any]], *arguments: Any) -> None:
        if self._process is None:
            root = str(Path(__file__).absolute().parents[2])
            path = [entry for entry in sys.path if entry]
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOT, *([] if root in path else [root]), *path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
            self._messages = queue.SimpleQueue()
            pipe = self._process.stdout, self._messages
            threading.Thread(target=_collect, args=pipe, daemon=True).start()
        assert self._process.stdin is not None
        # If the child has died, `receive` reports it.
        with suppress(OSError):
            pickle.dump((job, arguments), self._process.stdin)
            self._process.stdin.flush()

    def receive(self, seconds: float) -> Any:
        """The job's next value. Raises `TimeoutError` if none comes in time."""
        try:
            kind, value = self._messages.get(timeout=min(max(seconds, 0), threading.TIMEOUT_MAX))
        except queue.Empty:
            raise TimeoutError from None
        if kind == "error":
            self.stop()
            raise WorkerError(value)
        return value

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.wait()
            assert process.stdin is not None
            with suppress(OSError):
                process.stdin.close()


def _collect(pipe: IO[bytes], messages: queue.SimpleQueue[tuple[str, Any]]) -> None:
    with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(pipe))
    messages.put(("error", "the solver's process ended unexpectedly"))


def serve() -> None:
    """The child's loop."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, args=(os.getppid(),), daemon=True).start()
    # Solvers print from C, so the replies get a descriptor of their own.
    with os.fdopen(os.dup(1), "wb") as replies, suppress(EOFError):
        os.dup2(2, 1)
        while True:
            try:
                job, arguments = pickle.load(sys.stdin.buffer)
                for value in job(*arguments):
                    pickle.dump(("value", value), replies)
                    replies.flush()
            except EOFError:
                raise
            except Exception as error:
                pickle.dump(("error", str(error)), replies)
                replies.flush()


def _follow_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
