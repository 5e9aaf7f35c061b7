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
    """The encoder that `synthesise` found.

    Attributes:
        scheme: The `Scheme`, which has passed the exact audit.
        rate: Alice's secret bits per symbol.
        optimal: Whether no encoder does better, among those with uniform symbols and one fixed
            word for each class and point.
        reason: Why it is optimal, or why that is not known.
        words: For each class of Bob's points, Alice's word on each of her points.

    Examples:
        >>> from pncsec import audit, synthesise
        >>> found = synthesise(2, 4)
        >>> found.optimal, audit(found.scheme, "alice").secret
        (True, True)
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
    """Maximise Alice's rate over one-symbol encoders with I(S; Y) = 0.

    Small cases are listed exhaustively. In larger ones a search proposes encoders, while z3 tries
    to rule out a higher rate.

    Args:
        ma: The size of Alice's PAM.
        mb: The size of Bob's PAM.
        knows: What Alice is told of Bob's point: `nothing`, its `level`, the `symbol`, or its
            class in any partition of his points.
        timeout: After this many seconds, or on Ctrl-C, the best encoder so far is returned.
        seed: The seed of the search.

    Returns:
        The `Synthesis`.

    Raises:
        InputError: If the sizes or the partition are not allowed.
        LimitError: Past M_A = 32, M_B = 1,024, or 1,024 for M_A times the classes.
        RunError: If a search process dies.

    Examples:
        >>> from pncsec import synthesise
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
