"""Ctrl-C that is never lost.

Python raises KeyboardInterrupt wherever it happens to be. With z3 that is often inside a
`__del__`, which drops it, or inside ctypes, which turns it into another error.
"""

import _thread
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_RETRY_SECONDS = 0.01


@contextmanager
def sure_interrupts() -> Iterator[None]:
    """If the block is interrupted, it ends with KeyboardInterrupt, whatever became of the first."""
    numbers = [
        n for n in signal.valid_signals() if signal.getsignal(n) is signal.default_int_handler
    ]
    if not numbers or threading.current_thread() is not threading.main_thread():
        yield
        return
    requests: list[int] = []
    report, ended = sys.unraisablehook, False

    def interrupt(number: int, _: object) -> None:
        requests.append(number)
        raise KeyboardInterrupt

    def repeat() -> None:
        time.sleep(_RETRY_SECONDS)
        if not ended:
            _thread.interrupt_main(signal.Signals(requests[0]))

    def dropped(event: Any) -> None:
        # After an interrupt, other errors come from objects that it left half built.
        if not requests:
            report(event)
        elif event.exc_type is KeyboardInterrupt:
            _thread.start_new_thread(repeat, ())

    try:
        sys.unraisablehook = dropped
        for number in numbers:
            signal.signal(number, interrupt)
        yield
    except Exception:
        if not requests:
            raise
    finally:
        ended, sys.unraisablehook = True, report
        for number in numbers:
            signal.signal(number, signal.default_int_handler)
    if requests:
        raise KeyboardInterrupt
