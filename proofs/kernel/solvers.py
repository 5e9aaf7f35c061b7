"""z3 and cvc5 behind one interface: SMT-LIB text in, an answer out, with a hard time limit."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, Self

from exact.errors import InputError, quoted
from proofs.kernel.interrupts import sure_interrupts
from proofs.kernel.worker import Worker, WorkerError, check_time_limit

CHOICES = {"z3": ("z3",), "cvc5": ("cvc5",), "both": ("z3", "cvc5")}
DEFAULT_SECONDS = 30


@dataclass(frozen=True)
class Answer:
    """`status` is sat, unsat or unknown. `detail` is the model, or why it is unknown."""

    solver: str
    status: str
    detail: str = ""


class Solvers:
    """The solvers that must all agree that an obligation is `unsat`.

    A solver that gives up or runs out of time says `unknown`. One that dies raises `RunError`.
    """

    def __init__(self, choice: str = "z3", seconds: float = DEFAULT_SECONDS) -> None:
        if choice not in CHOICES:
            raise InputError(f"the solver must be z3, cvc5 or both, not {quoted(choice)}")
        check_time_limit(seconds)
        self.names = CHOICES[choice]
        self._seconds = seconds
        self._workers = {"z3": Worker("the z3"), "cvc5": Worker("the cvc5")}
        self._open = ExitStack()

    def ask(self, script: str, names: Sequence[str]) -> list[Answer]:
        """Run the named solvers side by side."""
        for name in names:
            self._workers[name].start(_run_z3 if name == "z3" else _run_cvc5, script)
        return [self._answer(name) for name in names]

    def _answer(self, name: str) -> Answer:
        try:
            return Answer(name, *self._workers[name].receive(self._seconds))
        except TimeoutError:
            self._workers[name].stop()
            return Answer(name, "unknown", f"no answer within {self._seconds:g} s")
        except WorkerError as error:
            return Answer(name, "unknown", str(error))

    def __enter__(self) -> Self:
        self._open.enter_context(sure_interrupts())
        return self

    def __exit__(self, *error: Any) -> None:
        for worker in self._workers.values():
            self._open.callback(worker.stop)
        self._open.__exit__(*error)


def _run_z3(script: str) -> Iterator[tuple[str, str]]:
    import z3

    solver = z3.SimpleSolver(ctx=z3.Context())
    solver.from_string(script)
    status = str(solver.check())
    if status == "sat":
        model = solver.model()
        yield status, ", ".join(sorted(f"{d} = {model[d]}" for d in model if d.arity() == 0))
    else:
        yield status, solver.reason_unknown() if status == "unknown" else ""


def _run_cvc5(script: str) -> Iterator[tuple[str, str]]:
    try:
        import cvc5
    except ImportError:
        yield "unknown", "cvc5 is not installed; install it with: pip install cvc5"
        return
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "obligation")
    printed = ""
    while not (command := parser.nextCommand()).isNull():
        printed += command.invoke(solver, parser.getSymbolManager())
    status = printed.strip()
    yield (status, "") if status in ("sat", "unsat") else ("unknown", status)
