"""A pytest plugin that collects the tests once, and forks for each mutant."""

import faulthandler
import gc
import os
import resource
import signal
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import _lru_cache_wrapper
from itertools import zip_longest
from pathlib import Path
from typing import Any

import pytest
from _pytest.runner import runtestprotocol
from hypothesis import Phase, settings

from mutation.mutants import Mutant

SURVIVED, TIMED_OUT = "survived", "timed out"
_MEMORY = 3 << 30


class Runner:
    """`report` is given each mutant with `SURVIVED`, `TIMED_OUT`, or the test that killed it.

    `hints` has the tests that killed in an earlier run. They only decide what is tried first.
    `listed` names the mutants that are said to be equivalent.
    """

    def __init__(
        self,
        mutants: list[Mutant],
        hints: dict[str, str],
        listed: set[str],
        report: Callable[[Mutant, str], None],
    ) -> None:
        self._mutants, self._hints, self._listed, self._report = mutants, hints, listed, report
        self._seconds: dict[pytest.Item, float] = {}
        self._lines: dict[pytest.Item, dict[str, set[int]]] = {}
        self._pipe: int | None = None

    def pytest_sessionstart(self) -> None:
        phases = [Phase.explicit, Phase.generate]
        settings.register_profile("unshrunk", settings(), phases=phases, report_multiple_bugs=False)
        settings.load_profile("unshrunk")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo[None]) -> None:
        if self._pipe and call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            self._leave(item.nodeid)

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        for item in session.items:
            self._trace(item)
        if session.testsfailed:
            raise session.Failed("the tests fail with no mutant")
        _clear_caches()
        gc.freeze()
        # If applying code or forking broke a test, every mutant would seem to be killed.
        controls = {(m.path, m.owner): replace(m, code=m.original) for m in self._mutants}
        if (outcome := self._try([*controls.values()], session.items)) != SURVIVED:
            raise session.Failed(f"the original code, applied as a mutant, fails: {outcome}")
        kills: dict[tuple[str, str], dict[str, int]] = defaultdict(lambda: defaultdict(int))
        survivors = {m for group in self._groups() for m in self._surviving(group, session.items)}
        for mutant in self._mutants:
            nearby, hint = kills[mutant.path, mutant.owner], self._hints.get(mutant.name)
            tests = sorted(
                (test for test in session.items if self._reaches(test, mutant)),
                key=lambda t: (t.nodeid != hint, self._seconds[t] / (1 + 20 * nearby[t.nodeid])),
            )
            outcome = SURVIVED if mutant in survivors else self._try([mutant], tests)
            nearby[outcome] += 1
            self._report(mutant, outcome)
        return True

    def _groups(self) -> list[list[Mutant]]:
        """A survivor costs a run of every test, so listed mutants of different owners share one."""
        owners: dict[tuple[str, str], list[Mutant]] = defaultdict(list)
        for mutant in self._mutants:
            if mutant.name in self._listed:
                owners[mutant.path, mutant.owner].append(mutant)
        return [list(filter(None, group)) for group in zip_longest(*owners.values())]

    def _surviving(self, group: list[Mutant], tests: list[pytest.Item]) -> list[Mutant]:
        """Those that pass in company. Any other is tried alone afterwards."""
        if len(group) < 2:
            return []
        tests = [test for test in tests if any(self._reaches(test, mutant) for mutant in group)]
        if self._try(group, tests) == SURVIVED:
            return group
        return self._surviving(group[::2], tests) + self._surviving(group[1::2], tests)

    def _trace(self, item: pytest.Item) -> None:
        """Run a test with no mutant, to learn its time and its lines."""
        lines = self._lines[item] = {mutant.path: set() for mutant in self._mutants}
        files = {str(Path(path).absolute()): found for path, found in lines.items()}

        def trace(frame: Any, *_: object) -> Any:
            if (found := files.get(frame.f_code.co_filename)) is None:
                return None
            found.add(frame.f_lineno)
            return trace

        _clear_caches()
        start = time.process_time()
        sys.settrace(trace)
        runtestprotocol(item)
        sys.settrace(None)
        self._seconds[item] = time.process_time() - start

    def _reaches(self, test: pytest.Item, mutant: Mutant) -> bool:
        lines = self._lines[test][mutant.path]
        return mutant.lines is None or not lines.isdisjoint(mutant.lines)

    def _try(self, mutants: list[Mutant], tests: list[pytest.Item]) -> str:
        reader, writer = os.pipe()
        if not (child := os.fork()):
            self._pipe = writer
            try:
                self._run(mutants, tests)
            except BaseException as error:
                os.write(writer, repr(error).encode())
            os._exit(1)
        os.close(writer)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        with open(reader) as pipe:
            outcome = pipe.read()
        if status == -signal.SIGPROF:
            return TIMED_OUT
        if status in (-signal.SIGSEGV, -signal.SIGABRT, -signal.SIGFPE):
            return "a crash"
        if status:
            raise RuntimeError(f"could not try {mutants[0].name}: status {status} {outcome}")
        return outcome

    def _run(self, mutants: list[Mutant], tests: list[pytest.Item]) -> None:
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        faulthandler.disable()
        for mutant in mutants:
            try:
                mutant.apply()
            except Exception:
                if mutant.lines is not None:
                    raise
                self._leave("the import")
        for test in tests:
            # Time on the processor, so that a busy machine causes no time-out.
            signal.setitimer(signal.ITIMER_PROF, 1 + 3 * self._seconds[test])
            runtestprotocol(test, log=False)
        self._leave(SURVIVED)

    def _leave(self, outcome: str) -> None:
        assert self._pipe is not None
        os.write(self._pipe, outcome.encode()[:4000])
        os._exit(0)


def _clear_caches() -> None:
    """A value kept from before would hide a mutant of the code that made it."""
    for name, module in list(sys.modules.items()):
        if name.startswith(("exact.", "proofs.")):
            for value in vars(module).values():
                if isinstance(value, _lru_cache_wrapper):
                    value.cache_clear()
