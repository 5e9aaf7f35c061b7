"""A Coq file that holds Python's sum over the levels to `leak_cells` of `Spec.v`."""

from itertools import product

from exact.paper.leak import height_powers

_ENCODERS = {"alice": "TreeAlice", "bob": "TreeBob", "coop": "CoopAlice"}
_LOG_SIZES = ((1, 2), (2, 3), (3, 5), (7, 8), (5, 200), (33, 34), (66, 68))

_HEADER = """\
(** Generated. Each list has the coefficient of each logarithm that Python found in this run. *)
From Coq Require Import FMapPositive.
From Pncsec Require Import Spec.
Import PositiveMap.
Open Scope Z_scope.

Definition gather totals '(h, c) :=
  add (Z.to_pos h) (c + match find (Z.to_pos h) totals with Some t => t | None => 0 end) totals.
Definition agree cells found :=
  let terms := List.map (fun '(h, c) => (h, - h * c)) cells ++ found in
  forallb (fun total => snd total =? 0) (elements (fold_left gather terms (empty Z))).
"""


def source() -> str:
    goals = [_HEADER]
    for (a, b), (encoder, name) in product(_LOG_SIZES, _ENCODERS.items()):
        powers = height_powers(encoder, 1 << a, 1 << b)
        found = "; ".join(f"({height:#x}, {power:#x})" for height, power in powers.items())
        goals.append(f"Goal agree (leak_cells {name} {a} {b})\n  [{found}] = true.")
        goals.append("Proof. vm_compute. reflexivity. Qed.\n")
    return "\n".join(goals)
