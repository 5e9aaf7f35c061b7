"""`Trusted.v`: what the kernel takes on trust, printed from the terms it was given, and proved."""

import re
from collections.abc import Sequence
from textwrap import fill

from exact.errors import UndecidedError
from proofs.coq import printer
from proofs.kernel.rules import Calculation, Theorem
from proofs.kernel.solvers import Solvers
from proofs.kernel.terms import log2_factorial, log2_hyperfactorial, pow2
from proofs.lemmas.library import Library

_PROOFS = {
    "log2-laws": ("Logarithms", "exact log2_laws"),
    "stirling": ("Enclosures", "exact stirling"),
    r"log2_factorial-\d+": ("Enclosures", "by_enclosure"),
    r"limit-\w+": ("Calculus", "by_hyperbola"),
    "gap-coop-error": ("Calculus", "by_line_over_power 4 2"),
    "previous-symbol": ("Calculus", "intros; by_integral (previous_symbol_integral delta T)"),
    "current-symbol": ("Calculus", "intros; by_integral (current_symbol_integral delta T)"),
    "faster-carrier": ("Calculus", "intros; by_integral (faster_carrier_integral T)"),
}
"""The theory and the tactic for each theorem whose name matches."""


def source(theorems: Sequence[Theorem]) -> tuple[str, dict[str, str]]:
    """The text of `Trusted.v`, and the Coq name of each theorem.

    The file opens with the kernel's definitions of the functions that Coq defines too.
    """
    kernel = theorems[0].kernel if theorems else Library(Solvers())
    parts = [
        _theorem(f"{f.name()}_equation", printer.statement(kernel.equation(f)), "by_recursion")
        for f in (pow2, log2_factorial, log2_hyperfactorial)
    ]
    theories, names = ["Logarithms"], {}
    for name, theorem in {theorem.name: theorem for theorem in theorems}.items():
        if theorem.kernel is not kernel or theorem.taken is None:
            raise UndecidedError(f"{name} is not something that this run took on trust")
        proofs = [proof for pattern, proof in _PROOFS.items() if re.fullmatch(pattern, name)]
        if not proofs:
            raise UndecidedError(f"{name} is taken on trust, and has no proof in Coq")
        ((theory, tactic),) = proofs
        if theory not in theories:
            theories.append(theory)
        names[name] = f"trusted_{name.replace('-', '_')}"
        parts.append(_theorem(names[name], _statement(theorem), tactic))
    heading = [
        "(** Generated from the terms that the z3 kernel is given. *)",
        'Set Warnings "-ambiguous-paths".',
        *(["From Coquelicot Require Import Coquelicot."] if "Calculus" in theories else []),
        f"From Pncsec Require Import Spec {' '.join(theories)}.\n",
    ]
    return "\n".join(heading + parts), names


def _statement(theorem: Theorem) -> str:
    if not isinstance(theorem.taken, Calculation):
        return printer.statement(theorem.taken)
    from proofs.coq import calculus

    return calculus.statement(theorem.taken.expression, theorem.taken.value)


def _theorem(name: str, statement: str, tactic: str) -> str:
    text = fill(statement, 98, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
    return f"Theorem {name} :\n{text}.\nProof. {tactic}. Qed.\n"
