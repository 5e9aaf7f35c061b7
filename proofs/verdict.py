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
    """`verdict` is proved, refuted, checked or unknown. For unknown, `scope` says why.

    `formula` is LaTeX. `coq` names the Coq theorems that this run checked, and `ours` is true
    of a claim that the paper does not make. `reading` is a sentence with the witness's keys
    in braces.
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
