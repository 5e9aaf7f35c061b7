"""A child process for long jobs, because only killing one enforces a time limit."""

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
from typing import Any

from exact.errors import InputError, RunError, UndecidedError

# -P keeps the user's folder off the child's path, so that it imports what we imported.
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from proofs.kernel.worker import serve; serve()"
# On Windows, Ctrl-C does not end a wait.
_POLL_SECONDS = 0.1
_PR_SET_PDEATHSIG = 1

_Messages = queue.SimpleQueue[tuple[str, Any]]


class WorkerError(UndecidedError):
    """The job raised an error."""


def check_time_limit(seconds: float) -> None:
    if not seconds > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {seconds}")


class Worker:
    """Runs generator functions in a child process, one at a time. It never outlives its parent."""

    def __init__(self, role: str = "a solver") -> None:
        self._role = role
        self._process: subprocess.Popen[bytes] | None = None
        self._messages = _Messages()

    def start(self, job: Callable[..., Iterator[Any]], *arguments: Any) -> None:
        process = self._process
        if process is None:
            self._messages = _Messages()
            threading.Thread(target=_host, args=(self._messages,), daemon=True).start()
            kind, process = self._messages.get()
            if kind != "started":
                raise RunError(f"{self._role} process could not start: {process}")
            self._process = process
        assert process is not None
        assert process.stdin is not None
        request = pickle.dumps((job, arguments))
        # If the child has died, `receive` reports it.
        with suppress(OSError, ValueError):
            pickle.dump(request, process.stdin)
            process.stdin.flush()

    def receive(self, seconds: float) -> Any:
        """The job's next value: `TimeoutError` if none comes in time, `RunError` if it died."""
        deadline = time.monotonic() + seconds
        while True:
            left = deadline - time.monotonic()
            try:
                kind, value = self._messages.get(timeout=min(max(left, 0), _POLL_SECONDS))
                break
            except queue.Empty:
                if left <= _POLL_SECONDS:
                    raise TimeoutError from None
        if kind == "value":
            return value
        self.stop()
        raise WorkerError(value) if kind == "error" else RunError(f"{self._role} process {value}")

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.wait()
            assert process.stdin is not None
            with suppress(OSError):
                process.stdin.close()


def _host(messages: _Messages) -> None:
    """Start the child, and pass on its replies. Linux ties its life to this thread's."""
    root = str(Path(__file__).absolute().parents[2])
    path = [entry for entry in sys.path if entry]
    # Ctrl-C is the parent's to handle. The child inherits this mask, or has a group of its own.
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, *([] if root in path else [root]), *path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    except Exception as error:
        messages.put(("ended", error))
        return
    messages.put(("started", process))
    assert process.stdout is not None
    with process.stdout as replies, suppress(Exception):
        while True:
            messages.put(pickle.load(replies))
    process.kill()
    status = process.wait()
    cause = f"signal {-status}" if status < 0 else f"status {status}"
    messages.put(("ended", f"died with {cause}; it may have been killed, or run out of memory"))


def serve() -> None:
    """The child's loop."""
    if sys.platform == "linux":
        # The thread below cannot run while a solver holds the interpreter's lock.
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    # Solvers print from C, so the replies get a descriptor of their own. So do the requests,
    # because on Windows a pending read of standard input blocks the loading of libraries.
    threading.Thread(target=_listen, args=(os.dup(0), requests), daemon=True).start()
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        while True:
            try:
                job, arguments = pickle.loads(requests.get())
                for value in job(*arguments):
                    replies.write(pickle.dumps(("value", value)))
                    replies.flush()
            except Exception as error:
                pickle.dump(("error", str(error) or type(error).__name__), replies)
                replies.flush()


def _listen(descriptor: int, requests: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent ends, however it ends, and on every system."""
    with os.fdopen(descriptor, "rb") as pipe, suppress(Exception):
        while True:
            requests.put(pickle.load(pipe))
    os._exit(1)
