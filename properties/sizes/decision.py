"""The verdict on a conjecture about sizes.

Every pair up to a limit is evaluated exactly, a few far larger ones are probed, and z3 takes the
rest. Bisection then finds the first counterexample, in the order of M_B and then M_A.
"""

from __future__ import annotations

from bisect import bisect_left
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from math import isqrt

from exact.errors import InputError, LimitError, UndecidedError, quoted
from exact.numbers.literals import as_count
from exact.paper.sizes import MAX_LOG_SIZE, log_size, size_text
from proofs.claims.claim import PAPER_SIZES
from proofs.kernel.interrupts import sure_interrupts
from proofs.kernel.worker import Worker, check_time_limit
from properties.result import Counterexample, SearchResult
from properties.sizes.conjecture import Node, parse
from properties.sizes.evaluation import Evaluation
from properties.sizes.laws import Laws
from properties.sizes.proving import LARGEST, Logs, OpenError, Prover

MAX_LOG_SEARCHED = 256
_QUICKLY_SCANNED = 112
_MAX_UNDECIDED = 20
_PROBES = (96, 128, 256, 512, 1024, 2048, MAX_LOG_SIZE)
_PROBED_WITH_LEAKS = 256


def decide(conjecture: str, max_size: int, timeout: float) -> SearchResult:
    check_time_limit(timeout)
    tree = parse(conjecture)
    top = log_size(as_count(max_size, "the largest size", 4, 1 << MAX_LOG_SEARCHED))
    worker = Worker("the z3")
    with sure_interrupts():
        try:
            return _Search(tree, top, worker, timeout).run()
        finally:
            worker.stop()


@dataclass
class _Search:
    tree: Node
    top: int
    worker: Worker
    timeout: float
    undecided: dict[Logs, str] = field(default_factory=dict)
    undefined: dict[Logs, InputError] = field(default_factory=dict)
    premises: set[str] = field(default_factory=set)
    passed: int = 0
    """So many of the first pairs were evaluated, and satisfy the conjecture."""

    @property
    def _has_leaks(self) -> bool:
        return any(name.startswith("leak") for name in self.tree.names())

    @cached_property
    def _provers(self) -> list[Prover]:
        """One that multiplies everything out, and one that keeps large factors whole."""
        provers, evaluated = [], _pair(self.passed)[0] - 1
        for laws in (Laws(), Laws(keep_factors=True)):
            with suppress(LimitError):
                prover = Prover(self.tree, laws, self._holds, evaluated, self.worker, self.timeout)
                if laws.factors or not laws.keep_factors:
                    provers.append(prover)
        return provers

    def run(self) -> SearchResult:
        result = self._decide()
        if self._has_leaks:
            result = replace(result, assumes=tuple(sorted({*result.assumes, "leak-closed-form"})))
        if result.verdict in ("refuted", "unknown") or _pair(self.passed)[0] <= self.top:
            return result
        premises = (node.operands[0].text for node in self.tree.walk() if node.head == "implies")
        idle = [text for text in dict.fromkeys(premises) if text not in self.premises]
        reach = f"M_B <= {size_text(1 << self.top)}"
        notes = (f"the premise {quoted(text)} never held for {reach}" for text in idle)
        remark = "; a premise never held there" if idle and result.verdict == "checked" else ""
        return replace(result, scope=result.scope + remark, notes=(*notes, *result.notes))

    def _decide(self) -> SearchResult:
        failed = self._scan(self.top)
        undecided, notes = list(self.undecided.values()), []
        try:
            outcome = failed or self._probe_far() or self._settle(None)
            if isinstance(outcome, SearchResult):
                return outcome
            failed = outcome
        except OpenError as error:
            if error.too_large:
                with suppress(OpenError):
                    failed = self._provers[0].counterexample(LARGEST)
                    place = f"m_A = {error.too_large[1]}, m_B = {error.too_large[0]}"
                    notes.append(f"z3 cannot rule out {place}, which is too large to evaluate")
        if failed:
            failed, earlier = self._smallest(failed)
            if (cause := self.undefined.get(failed)) is None:
                return self._refuted(failed, earlier)
            if failed[0] <= self.top:
                hint = "guard it, as in 'M_A >= 8 implies ...'"
                raise type(cause)(f"{_place(failed)}: {cause}; {hint}")
            notes.append(f"it is undefined {_place(failed)}, past the range: {cause}")
            if failed := self._probe_far(skip_undefined=True):
                return replace(self._refuted(failed, None), notes=tuple(notes))
        if undecided:
            return SearchResult("unknown", undecided[0], notes=tuple(notes))
        searched = f"{PAPER_SIZES} and M_B <= {size_text(1 << self.top)}"
        return SearchResult("checked", searched, notes=tuple(notes))

    def _scan(self, top: int) -> Logs | None:
        """Go on evaluating every pair in order, as far as m_B = `top`."""
        misses = 0
        for log_mb in range(_pair(self.passed)[0], top + 1):
            for logs in ((log_mb, log_ma) for log_ma in range(1, log_mb)):
                holds = self._holds(logs)
                misses += holds is None
                if holds is False or misses > _MAX_UNDECIDED:
                    return logs if holds is False else None
                self.passed += _rank(logs) == self.passed and not misses
        return None

    def _holds(self, logs: Logs) -> bool | None:
        """An undefined value counts as a failure, so that it is never proved."""
        evaluation, in_range = _evaluation(logs), logs[0] <= self.top
        try:
            return evaluation.holds(self.tree)
        except UndecidedError as error:
            self.undecided[logs] = f"{_place(logs)}: {error}"
        except InputError as error:
            if in_range or not isinstance(error, LimitError):
                self.undefined[logs] = error
                return False
        finally:
            self.premises |= evaluation.premises if in_range else set()
        return None

    def _settle(self, last: Logs | None) -> SearchResult | Logs:
        """A proof for the pairs up to `last`, or a counterexample among them."""
        too_large = None
        for prover in self._provers:
            try:
                while not (failed := prover.counterexample(last)):
                    if grounds := prover.grounds(last):
                        claims, assumes = (tuple(sorted(names)) for names in grounds)
                        return SearchResult("proved", PAPER_SIZES, assumes=assumes, claims=claims)
                return failed
            except OpenError as error:
                too_large = too_large or error.too_large
        raise OpenError(too_large)

    def _smallest(self, failed: Logs) -> tuple[Logs, SearchResult | None]:
        """The first failure that can be found, and the proof that none is earlier, if any.

        Evaluation settles the earlier pairs if they are few, or if z3 does not.
        """
        if failed[0] <= _QUICKLY_SCANNED and _rank(failed) > self.passed:
            failed = self._scan(failed[0]) or failed
        low = self.passed - 1
        with suppress(OpenError):
            # Bisect on the pairs' ranks. Only the query about all earlier pairs counts as proof.
            while _rank(failed) > self.passed:
                outcome = self._settle(_pair(_rank(failed) - 1))
                if isinstance(outcome, SearchResult):
                    return failed, outcome
                failed = outcome
                while _rank(failed) - low > 1:
                    middle = (low + _rank(failed)) // 2
                    earlier = self._provers[0].counterexample(_pair(middle))
                    low, failed = (low, earlier) if earlier else (middle, failed)
        if _QUICKLY_SCANNED < failed[0] <= MAX_LOG_SEARCHED:
            failed = self._scan(failed[0]) or failed
        evaluated = _rank(failed) == self.passed
        return failed, SearchResult("proved", "") if evaluated else None

    def _probe_far(self, *, skip_undefined: bool = False) -> Logs | None:
        """Try a few far larger sizes, and narrow down on any failure."""
        passed, probe = self.top, partial(self._probe, skip_undefined=skip_undefined)
        for far in (exponent for exponent in _PROBES if exponent > self.top):
            if probe(far):
                rows = range(passed + 1, far + 1)
                return probe(rows[bisect_left(rows, True, key=lambda b: bool(probe(b)))])
            passed = far
        return None

    def _probe(self, log_mb: int, skip_undefined: bool) -> Logs | None:
        most = min(log_mb - 1, _PROBED_WITH_LEAKS if self._has_leaks else MAX_LOG_SIZE)
        exponents = {1, 2, 3, 4, min(log_mb // 2, most), most - 2, most - 1, most}
        pairs = ((log_mb, a) for a in sorted(exponents) if 0 < a < log_mb)
        failures = (logs for logs in pairs if self._holds(logs) is False)
        return next((f for f in failures if not (skip_undefined and f in self.undefined)), None)

    def _refuted(self, failed: Logs, earlier: SearchResult | None) -> SearchResult:
        """`earlier` is the proof that every earlier pair satisfies the conjecture, if any."""
        evaluation = _evaluation(failed)
        evaluation.holds(self.tree)
        comparisons = tuple(evaluation.comparisons)
        witness = Counterexample(evaluation.ma, evaluation.mb, comparisons, bool(earlier))
        if earlier:
            scope = "the smallest counterexample, by M_B and then M_A"
            return replace(earlier, verdict="refuted", scope=scope, witness=witness)
        return SearchResult("refuted", "a counterexample; a smaller one is not ruled out", witness)


def _evaluation(logs: Logs) -> Evaluation:
    return Evaluation(1 << logs[1], 1 << logs[0])


def _place(logs: Logs) -> str:
    return f"at ({size_text(1 << logs[1])}, {size_text(1 << logs[0])})"


def _rank(logs: Logs) -> int:
    """How many pairs come before this one."""
    return (logs[0] - 1) * (logs[0] - 2) // 2 + logs[1] - 1


def _pair(rank: int) -> Logs:
    log_mb = (isqrt(8 * rank + 1) + 3) // 2
    return log_mb, rank - _rank((log_mb, 1)) + 1
