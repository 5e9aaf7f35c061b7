"""Counterexample search over the paper's sizes, with a proof where z3 finds one."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from exact.errors import InputError, UndecidedError
from exact.numbers.literals import as_count
from exact.paper.sizes import MAX_LOG_SIZE, ascending_sizes, log_size, size_text
from proofs.claims.claim import PAPER_SIZES
from proofs.kernel.solvers import Solvers
from properties.conjecture import Node, parse
from properties.evaluation import Comparison, Evaluation
from properties.proving import Prover
from properties.result import SearchResult as SearchResult

DEFAULT_MAX_SIZE = 1 << 64
MAX_LOG_SEARCHED = 256
MAX_MA_WITH_LEAKS = 1 << 10
_MAX_UNDECIDED = 20
_PROBES = (96, 128, 256, 512, 1024, 2048, MAX_LOG_SIZE)


@dataclass(frozen=True)
class Counterexample:
    """`smallest` is true if every smaller pair is known to satisfy the conjecture."""

    ma: int
    mb: int
    comparisons: tuple[Comparison, ...]
    smallest: bool


def search(
    conjecture: str, *, max_size: int = DEFAULT_MAX_SIZE, timeout: float = 10
) -> SearchResult:
    """Refute a conjecture at the smallest sizes, or prove it for all, or check it on a range.

    Sizes are the paper's, ordered by M_B and then by M_A. Every pair with M_B up to
    `max_size` is evaluated exactly. `timeout` is seconds for each query to z3.

    >>> search("gap_alice < 0.65").witness.ma
    16
    """
    tree = parse(conjecture)
    top = log_size(as_count(max_size, "the largest size", 4, 1 << MAX_LOG_SEARCHED))
    with Solvers("z3", timeout) as solvers:
        result = _Search(tree, Prover(solvers, tree), top).run()
    # These columns are computed by formulas that the ledger checks, and does not prove.
    assumes = {"leak-scaling" for name in tree.names() if name.startswith("leak")}
    assumes |= {"chained-rate-formula"} if "rate_chained" in tree.names() else set()
    return replace(result, assumes=tuple(sorted(assumes.union(result.assumes))))


@dataclass
class _Search:
    tree: Node
    prover: Prover
    top: int
    undecided: list[str] = field(default_factory=list)

    @property
    def _max_ma(self) -> int:
        leaks = any(name.startswith("leak") for name in self.tree.names())
        return MAX_MA_WITH_LEAKS if leaks else 1 << MAX_LOG_SIZE

    def run(self) -> SearchResult:
        searched = f"{PAPER_SIZES} and M_B <= {size_text(1 << self.top)}"
        if self._max_ma < 1 << (self.top - 1):
            searched += f", with M_A <= {self._max_ma}"
        if failed := self._first_failure(ascending_sizes(1 << self.top)):
            return self._refuted(failed, failed.mb <= 4 * self._max_ma and not self.undecided)
        if theorem := self.prover.prove():
            return SearchResult("proved", PAPER_SIZES, None, tuple(theorem.assumes))
        if self.undecided:
            return SearchResult("unknown", self.undecided[0])
        return self._beyond() or SearchResult("checked", searched)

    def _beyond(self) -> SearchResult | None:
        """Try a few far larger sizes, and narrow down on any failure."""
        passed = self.top
        for probe in (exponent for exponent in _PROBES if exponent > self.top):
            if self._probe(probe):
                exponents = range(passed + 1, probe + 1)
                place = bisect_left(exponents, True, key=lambda e: self._probe(e) is not None)
                log_mb = exponents[place]
                probed = self._probe(log_mb)
                self.undecided.clear()
                # The full scan may give up on undecided sizes before it reaches the probe's.
                pairs = ((1 << a, 1 << log_mb) for a in range(1, log_mb))
                failed = self._first_failure(pairs) or probed
                assert failed is not None
                smallest = not self.undecided and self.prover.prove(log_mb) is not None
                return self._refuted(failed, smallest)
            passed = probe
        return None

    def _probe(self, log_mb: int) -> Evaluation | None:
        exponents = {1, 2, 3, 4, log_mb // 2, log_mb - 3, log_mb - 2, log_mb - 1}
        pairs = [(1 << a, 1 << log_mb) for a in sorted(exponents) if 0 < a < log_mb]
        try:
            return self._first_failure(pairs)
        except InputError:
            return None

    def _first_failure(self, pairs: Iterable[tuple[int, int]]) -> Evaluation | None:
        max_ma, give_up = self._max_ma, len(self.undecided) + _MAX_UNDECIDED
        for ma, mb in pairs:
            if len(self.undecided) > give_up:
                break
            evaluation = Evaluation(ma, mb)
            place = f"at ({size_text(ma)}, {size_text(mb)})"
            try:
                if ma <= max_ma and not evaluation.holds(self.tree):
                    return evaluation
            except UndecidedError as error:
                self.undecided.append(f"{place}: {error}")
            except InputError as error:
                hint = "guard it, as in 'M_A >= 8 implies ...'"
                raise type(error)(f"{place}: {error}; {hint}") from None
        return None

    def _refuted(self, failed: Evaluation, smallest: bool) -> SearchResult:
        witness = Counterexample(failed.ma, failed.mb, tuple(failed.comparisons), smallest)
        if smallest:
            return SearchResult(
                "refuted", "the smallest counterexample, by M_B and then M_A", witness
            )
        return SearchResult("refuted", "a counterexample; a smaller one is not ruled out", witness)
