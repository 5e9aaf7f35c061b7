"""Running `coqc` over a set of files, each after those that it imports."""

import os
import re
import shutil
import subprocess
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from graphlib import TopologicalSorter
from pathlib import Path

from exact.errors import RunError, UndecidedError

FLAGS = ("-Q", ".", "Pncsec")
INSTALL = "on Debian or Ubuntu: apt-get install coq libcoq-coquelicot libcoq-interval"
MAX_SECONDS = 1800
"""For one file."""

Report = Callable[[int, int], None]

_MAX_JOBS = 8


def require_coq() -> list[str]:
    """The compiler's command. From version 9 Coq is named Rocq, and may have no `coqc`."""
    if path := shutil.which("coqc"):
        return [path]
    if path := shutil.which("rocq"):
        return [path, "compile"]
    raise UndecidedError(
        f"neither coqc nor rocq was found; install Coq 8.16, Coquelicot and Interval ({INSTALL})"
    )


def imports(source: str) -> list[str]:
    lines = re.findall(r"^From Pncsec Require (?:Import |Export )?([^.]*)\.", source, re.MULTILINE)
    return [name for line in lines for name in line.split()]


def with_imports(sources: Mapping[str, str], wanted: Iterable[str]) -> list[str]:
    """The wanted files and all that they need, in an order in which they compile."""
    graph: dict[str, list[str]] = {}
    pending = list(wanted)
    while pending:
        if (name := pending.pop()) not in graph:
            graph[name] = imports(sources[name])
            pending += graph[name]
    return list(TopologicalSorter(graph).static_order())


def compile_all(sources: Mapping[str, str], folder: Path, report: Report) -> dict[str, str]:
    """Compile every file in `folder`. Gives the first error behind each one that failed."""
    command = [*require_coq(), "-q", *FLAGS]
    order = TopologicalSorter({name: imports(text) for name, text in sources.items()})
    order.prepare()
    errors: dict[str, str] = {}
    running: dict[Future[str], str] = {}
    children: list[subprocess.Popen[str]] = []

    def compile_one(name: str) -> str:
        if failed := errors.keys() & imports(sources[name]):
            return errors[min(failed)]
        (folder / f"{name}.v").write_text(sources[name], encoding="utf-8")
        # -time prints after every sentence, so coqc ends on a closed pipe if we are killed.
        child = subprocess.Popen(
            [*command, "-time", f"{name}.v"],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
        children.append(child)
        return _outcome(name, child)

    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MAX_JOBS))
    try:
        done = 0
        while order.is_active():
            running |= {pool.submit(compile_one, name): name for name in order.get_ready()}
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                name = running.pop(future)
                errors |= {name: future.result()} if future.result() else {}
                order.done(name)
                report(done := done + 1, len(sources))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for child in children:
            child.kill()
        pool.shutdown()
    return errors


def _outcome(name: str, child: subprocess.Popen[str]) -> str:
    try:
        _, printed = child.communicate(timeout=MAX_SECONDS)
    except subprocess.TimeoutExpired:
        child.kill()
        return f"{name}.v did not compile within {MAX_SECONDS} s"
    if child.returncode < 0:
        raise RunError(f"coqc ended unexpectedly while it compiled {name}.v")
    if child.returncode == 0:
        return ""
    message = " ".join(printed[max(printed.rfind("File "), 0) :].split())[:300]
    return f"{message} ({INSTALL})" if "physical path" in message else message.strip() or name
