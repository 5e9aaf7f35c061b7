"""Run the searches side by side, audit what they propose, and keep the best."""

import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from exact.errors import RunError
from exact.secrecy.audit import audit
from exact.secrecy.scheme import Scheme
from proofs.kernel.worker import Worker, WorkerError, check_time_limit
from proofs.synthesis import exhaustive
from proofs.synthesis.optimality import better_than
from proofs.synthesis.problem import Problem, Words

_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Synthesis:
    """`scheme` has passed the exact audit. `reason` says why it is or may not be optimal.

    Optimal means among encoders with one fixed word for each class and point, and
    uniform symbols. `words` has Alice's words for each class of Bob's points.
    """

    scheme: Scheme
    rate: Fraction
    optimal: bool
    reason: str
    words: dict[tuple[int, ...], Words]


def synthesise(
    ma: int,
    mb: int,
    knows: str | Iterable[Iterable[int]] = "level",
    *,
    timeout: float = 30,
    seed: int = 0,
) -> Synthesis:
    """The best perfectly secret one-symbol encoder for Alice that can be found in time.

    `knows` is `nothing`, `level`, `symbol`, or any partition of Bob's points. On Ctrl-C
    or after `timeout` seconds, the best encoder so far is returned.

    >>> found = synthesise(8, 16, "level")
    >>> found.rate, found.optimal
    (Fraction(13, 16), True)
    """
    check_time_limit(timeout)
    problem = Problem.of(ma, mb, knows)
    best: Words = ("",) * len(problem.weights)
    optimal, reason = False, f"the time limit of {timeout:g} s ended the search"
    finder, prover = Worker(), Worker()
    workers = {
        finder: "every split was listed in exact arithmetic",
        prover: "z3 rules out a higher rate",
    }
    deadline = time.monotonic() + timeout
    try:
        finder.start(_propose, problem, seed)
        prover.start(better_than, problem, 0)
        while not optimal and time.monotonic() < deadline:
            for worker, message in _messages(workers):
                if isinstance(message, int):
                    if message == problem.score(best):
                        optimal, reason = True, workers[worker]
                        break
                elif problem.score(message) > problem.score(best) and _is_sound(problem, message):
                    best = message
                    if worker is finder:
                        prover.stop()
                        prover.start(better_than, problem, problem.score(best))
    except KeyboardInterrupt:
        reason = "the search was interrupted"
    except WorkerError as error:
        raise RunError(f"the search failed: {error}") from None
    finally:
        finder.stop()
        prover.stop()
    scheme = problem.scheme(best)
    rate = audit(scheme, "alice").rate
    assert isinstance(rate, Fraction)
    return Synthesis(scheme, rate, optimal, reason, problem.by_class(best))


def _messages(workers: Iterable[Worker]) -> Iterator[tuple[Worker, Words | int]]:
    for worker in workers:
        with suppress(TimeoutError):
            yield worker, worker.receive(_POLL_SECONDS)


def _is_sound(problem: Problem, words: Words) -> bool:
    result = audit(problem.scheme(words), "alice")
    return result.holds and result.even and problem.is_balanced(words)


def _propose(problem: Problem, seed: int) -> Iterator[Words | int]:
    """Encoders and, if the search was exhaustive, the score that is then known to be best."""
    if (words := exhaustive.best_words(problem)) is not None:
        yield from (words, problem.score(words))
        return
    from proofs.synthesis.candidates import improving

    if (words := exhaustive.best_mirrored_words(problem)) is not None:
        yield words
    yield from improving(problem, words, seed)
