"""A verdict and its evidence, as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from exact.display import Displayed
from proofs.kernel.rules import Obligation


@dataclass(frozen=True)
class Step:
    """One lemma in the chain behind a verdict. One with no obligation is trusted."""

    name: str
    summary: str
    obligations: tuple[Obligation, ...]
    uses: tuple[str, ...] = ()


@dataclass(frozen=True)
class Formal:
    """A statement exactly as `checker` is given it. `checked` is about this run."""

    checker: str
    name: str
    text: str
    checked: bool = True


@dataclass(frozen=True)
class Verdict(Displayed):
    """What one run of `verify` found about one claim.

    Attributes:
        id: The claim's name.
        place: Where the paper makes it.
        statement: The claim in words.
        verdict: `"proved"`, `"refuted"`, `"checked"` or `"unknown"`.
        on_record: The verdict that is expected. It never stands in for the computed one.
        scope: The sizes or laws that the verdict covers. For `"unknown"`, the reason.
        assumes: The trusted lemmas, which no machine checked in this run.
        witness: For `"refuted"`, the first counterexample in the order that `scope` states.
        steps: The lemmas of the z3 proof, each with its SMT-LIB obligations.
        open_query: The query that a solver left undecided, if any.
        formula: The claim in LaTeX.
        formula_text: The same in plain text.
        coq: The Coq theorems that this run checked, for the claim or for its lemmas.
        checkers: Who checked the claim. Coq is listed only if it checked `coq_statements`.
        formal: Each statement exactly as its checker was given it.
        subject: The heading that the ledger lists it under.
        ours: Whether it is our claim, and not the paper's.
        reading: A sentence that explains the witness, with its keys in braces.
        coq_statements: The claim's own statements in `Spec.v`, compiled in this run or not.

    Examples:
        >>> from pncsec import verify
        >>> (found,) = verify(["secrecy-tree-bob"])
        >>> found.verdict, found.witness["ma"], found.witness["mb"]
        ('refuted', 2, 8)
    """

    id: str
    place: str
    statement: str
    verdict: str
    on_record: str
    scope: str
    assumes: tuple[str, ...] = ()
    witness: Mapping[str, Any] | None = None
    steps: tuple[Step, ...] = field(default=(), repr=False)
    open_query: str = field(default="", repr=False)
    formula: str | None = field(default=None, repr=False)
    formula_text: str = field(default="", repr=False)
    coq: tuple[str, ...] = ()
    checkers: tuple[str, ...] = field(default=(), repr=False)
    formal: tuple[Formal, ...] = field(default=(), repr=False)
    subject: str = field(default="", repr=False)
    ours: bool = field(default=False, repr=False)
    reading: str = field(default="", repr=False)
    coq_statements: tuple[str, ...] = field(default=(), repr=False)
