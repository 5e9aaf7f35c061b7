"""Dead workers, dead parents, lost clusters, Ctrl-C and threads."""

import ctypes
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import get_context

import pytest
from flint import ctx

from exact.errors import RunError
from floatsim import sweep
from pncsec import log2
from pncsec.parallel.executors import executor_for
from proofs.kernel.interrupts import sure_interrupts
from proofs.kernel.solvers import Solvers
from proofs.kernel.worker import Worker

psutil = pytest.importorskip("psutil")
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")

LINK = "simulate link --snr 20 --symbols 1000000000"
SYNTH = "synth --ma 8 --mb 32 --knows symbol --timeout 300"
PATIENCE = 60
HARD = "(declare-const x Int)(declare-const y Int)(declare-const z Int)" + (
    "(assert (= (+ (* x x x) (* y y y) (* z z z)) 33))(check-sat)"
)


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def workers_of(parent):
    """Some libraries run a short command of their own when they are imported."""
    with suppress(psutil.Error):
        return [child for child in parent.children() if "serve()" in " ".join(child.cmdline())]
    return []


@contextmanager
def running(command, workers=0):
    """The command, and its worker processes once they exist."""
    words = [sys.executable, "-m", "pncsec", *command.split()]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with psutil.Popen(words, start_new_session=True, **pipes) as parent:
        try:
            eventually(lambda: len(workers_of(parent)) >= workers)
            yield parent, workers_of(parent)
        finally:
            with suppress(psutil.NoSuchProcess):
                parent.kill()


def assert_failed(process, phrase):
    out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, out, err.count("\n")) == (4, "", 1), err
    assert phrase in err


@pytest.mark.parametrize(
    ("command", "workers"), [(f"{LINK} --jobs 2", 2), (SYNTH, 2), ("verify", 1)]
)
def test_a_dead_worker_is_one_line_and_status_4(command, workers):
    with running(command, workers) as (parent, children):
        children[0].kill()
        assert_failed(parent, "process died")
        assert all(map(has_ended, children))


@pytest.mark.parametrize("command", [f"{LINK} --jobs 2", SYNTH])
def test_workers_that_are_starting_end_with_their_parent(command):
    with running(command, 2) as (parent, children):
        parent.kill()
        eventually(lambda: all(map(has_ended, children)))


def test_a_busy_worker_ends_when_its_pipe_closes():
    """That is all that a child learns of its parent's death on Windows."""
    worker = Worker()
    worker.start(map, time.sleep, [0, 600])
    worker.receive(PATIENCE)
    worker._process.stdin.close()
    with pytest.raises(RunError):
        worker.receive(PATIENCE)


def test_a_solver_that_runs_out_of_time_says_unknown():
    with Solvers("z3", 0.3) as solvers:
        assert solvers.ask(HARD, ["z3"])[0].status == "unknown"


@posix
@pytest.mark.parametrize(("command", "workers"), [(f"{LINK} --jobs 2", 2), ("verify", 1)])
def test_ctrl_c_ends_the_command_and_its_workers(command, workers):
    with running(command, workers) as (parent, children):
        os.killpg(parent.pid, signal.SIGINT)
        assert parent.communicate(timeout=PATIENCE)[1] == "error: interrupted\n"
        assert parent.returncode == 130
        eventually(lambda: all(map(has_ended, children)))


class Interrupting:
    @staticmethod
    def from_param(_):
        signal.raise_signal(signal.SIGINT)


class InterruptedWhileDeleted:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)


def interrupted_in_del():
    InterruptedWhileDeleted()
    eventually(lambda: False)


def interrupted_in_ctypes():
    ctypes.PYFUNCTYPE(None, Interrupting)(("Py_IsInitialized", ctypes.pythonapi))(0)


@pytest.mark.parametrize("guard", [sure_interrupts, Solvers])
@pytest.mark.parametrize("action", [interrupted_in_del, interrupted_in_ctypes])
def test_ctrl_c_is_not_lost(guard, action):
    started = time.monotonic()
    with pytest.raises(KeyboardInterrupt), guard():
        action()
    assert time.monotonic() - started < PATIENCE
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@contextmanager
def cluster(processes):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, processes=processes, **local
    ) as started:
        yield started


@pytest.mark.parametrize("lost", ["scheduler", "workers"])
def test_a_lost_cluster_is_one_line_and_status_4(lost):
    with cluster(False) as c, running(f"{LINK} --scheduler {c.scheduler_address}") as (parent, _):
        eventually(lambda: c.scheduler.tasks)
        c.scale(0) if lost == "workers" else c.close()
        assert_failed(parent, "lost")


@posix
def test_a_stopped_worker_fails_the_run_and_the_next_one(cli, monkeypatch):
    with cluster(True) as c, running(f"{LINK} --scheduler {c.scheduler_address}") as (parent, _):
        eventually(lambda: c.scheduler.tasks)
        worker = psutil.Process(c.workers[0].pid)
        worker.suspend()
        try:
            assert_failed(parent, "no worker has been heard from")
            monkeypatch.setattr("pncsec.parallel.cluster._SILENT_SECONDS", 1)
            result = cli(f"{LINK} --scheduler {c.scheduler_address}")
            assert (result.status, "does not answer" in result.err) == (4, True)
        finally:
            worker.resume()


def test_workers_on_another_python_are_named(cli, monkeypatch):
    with cluster(False) as c:
        (worker,) = c.workers.values()
        monkeypatch.setitem(worker.handlers, "versions", lambda **_: {"host": {"python": "3.9.1"}})
        ours = "Python {}.{}".format(*sys.version_info)
        cli(f"{LINK} --scheduler {c.scheduler_address}").refused("Python 3.9,", ours)


def test_a_users_own_broken_pool_is_a_failed_run():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool, pytest.raises(RunError):
        sweep.run(os._exit, [(1,)] * 3, pool, None)


def test_many_jobs_start_few_workers_and_pass_errors_on(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    with executor_for(256, None) as pool:
        assert len(set(sweep.run(os.getpid, [()] * 20, pool, None))) <= 8
        with pytest.raises(ValueError, match="invalid literal"):
            sweep.run(int, [("x",)], pool, None)


def test_threads_get_their_digits_and_leave_the_precision_alone():
    number, before = sum(log2(n) for n in range(3, 99, 2)), ctx.prec
    places = [5, 300, 40, 900] * 10
    expected, interval = [number.digits(count) for count in places], sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as threads:
            assert list(threads.map(number.digits, places)) == expected
    finally:
        sys.setswitchinterval(interval)
    assert ctx.prec == before


def test_a_solver_outlives_the_thread_that_first_asked_it():
    with Solvers() as solvers:
        first = threading.Thread(target=solvers.ask, args=("(check-sat)", ["z3"]))
        first.start()
        first.join()
        assert solvers.ask("(assert false)(check-sat)", ["z3"])[0].status == "unsat"
