"""`Formulas.v`: the meaning of the shared operations in Coq, and every closed form in them."""

import inspect
from textwrap import TextWrapper

import z3

from exact.paper import formulas
from proofs.coq import printer
from proofs.kernel.terms import Z3

OPERATIONS = """\
(** Generated from the formulas that Python runs. *)
From Coq Require Import Reals ZArith Bool.

Definition pow2 (n : Z) : Z := if (n <=? 0)%Z then 1%Z else (2 ^ n)%Z.
Definition log2 (n : Z) : R := ln (IZR n) / ln 2.
Definition log2_exp (n : Z) : R := IZR n / ln 2.

(** f 1 + ... + f n *)
Fixpoint series (f : Z -> R) (n : nat) : R :=
  match n with O => 0 | S m => series f m + f (Z.of_nat n) end.
Definition log2_factorial (n : Z) : R := series log2 (Z.to_nat n).
Definition log2_hyperfactorial (n : Z) : R := series (fun a => IZR a * log2 a)%R (Z.to_nat n).
"""

_WRAPPER = TextWrapper(98, subsequent_indent="   ", break_on_hyphens=False, break_long_words=False)


def source() -> str:
    definitions = [OPERATIONS]
    for name, formula in vars(formulas).items():
        if getattr(formula, "__module__", None) == formulas.__name__ and name[0] != "_":
            _, *parameters = inspect.signature(formula).parameters
            body = formula(Z3, *map(z3.Int, parameters))
            if isinstance(body, list):
                kind, scope, text = "list (Z * Z)", "Z%list", printer.pairs(body)
            else:
                kind = scope = printer.type_of(body)
                text = printer.value(body)
            text = _WRAPPER.fill(text)
            head = f"Definition {name} ({' '.join(parameters)} : Z) : {kind}"
            definitions.append(f"{head} :=\n  ({text})%{scope}.\n")
    return "\n".join(definitions)
