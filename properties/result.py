"""What a search finds, about sizes or about entropies."""

from dataclasses import dataclass, field
from typing import Any

from exact.display import Displayed
from exact.numbers.enclosed import Real


@dataclass(frozen=True)
class Comparison:
    """One comparison of a conjecture or a fact, with the exact value of each side."""

    text: str
    left: Real
    right: Real
    holds: bool


@dataclass(frozen=True)
class Counterexample:
    """`smallest` is true if every smaller pair is known to satisfy the conjecture."""

    ma: int
    mb: int
    comparisons: tuple[Comparison, ...]
    smallest: bool


@dataclass(frozen=True)
class SearchResult(Displayed):
    """`verdict` is proved, refuted, checked or unknown.

    `proof` lists the steps behind an inequality between entropies, and `claims` the ledger's
    claims behind a proof about sizes. `notes` are remarks for the reader.
    """

    verdict: str
    scope: str
    witness: Any = None
    assumes: tuple[str, ...] = ()
    proof: tuple[Any, ...] = ()
    claims: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    conjecture: str = field(default="", compare=False, repr=False)
    given: tuple[str, ...] = field(default=(), compare=False, repr=False)
