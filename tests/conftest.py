import json
import signal
from dataclasses import dataclass
from functools import cache

import pytest

from pncsec.cli import run
from pncsec.commands import report, verify


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, *phrases):
        assert (self.status, self.out) == (2, ""), self
        (line,) = [line for line in self.err.splitlines() if not line.startswith("note: ")]
        assert line.startswith("error: ")
        assert all(phrase in line for phrase in phrases), line


@pytest.fixture(autouse=True, scope="session")
def heeded_ctrl_c():
    """A job in the background starts with Ctrl-C ignored, and passes that on to its children."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def cli(capsys):
    """Run a command: the first argument is split on spaces, and the rest are kept whole."""

    def invoke(words, *more):
        status = run([*words.split(), *map(str, more)])
        return Result(status, *capsys.readouterr())

    return invoke


@cache
def _whole_run(run_ledger=verify.run_ledger):
    return run_ledger([], coq=False, formal=True)


@pytest.fixture
def whole_ledger(monkeypatch):
    """Commands that need every verdict share one run. Mark the test `xdist_group("ledger")`."""
    for command in (verify, report):
        monkeypatch.setattr(command, "run_ledger", lambda *_, **__: _whole_run())
