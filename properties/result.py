"""What a search finds, about sizes or about entropies."""

from dataclasses import dataclass, field
from fractions import Fraction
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
    """What `search`, `minimise` or `maximise` found.

    Attributes:
        verdict: `proved`, `refuted`, `checked` (on a finite range only), `unknown`, or
            `unbounded` (Shannon's inequalities give no bound on the objective).
        scope: What the verdict covers, and how any doubtful name was read.
        witness: For sizes, it has `ma`, `mb` and `smallest`. For entropies, it has a `joint` and
            the values of the `reals`, which refute the conjecture or attain the bound. Both have
            `comparisons`, each with its `text`, `left`, `right` and `holds`.
        assumes: The trusted lemmas behind a proof.
        proof: For entropies, steps with `goal`, `multiplier`, `statement`, `reason` and `copy`.
            Over a goal's steps, Σ multiplier·statement is the goal, but for a constant to spare.
        claims: For sizes, the ledger's claims that the proof uses.
        notes: Remarks for the reader.
        conjecture: What was asked, or the bound that was found.
        given: The facts.
        objective: What was minimised or maximised, if anything.
        optimum: The best bound on it, or None.
        attained: Whether `witness` is a distribution that meets that bound.

    Examples:
        >>> from pncsec import search
        >>> result = search("H(X) <= 1")
        >>> print(result.verdict, result.witness.comparisons[0].left)
        refuted log2(3)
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
    objective: str = field(default="", compare=False, repr=False)
    optimum: Fraction | None = None
    attained: bool = False
