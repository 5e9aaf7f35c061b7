"""A verdict as a Coq theorem: I(S; Y) = 0, or I(S; Y) > 0, for the law that the rows define.

`Rows.v` defines that law, and `Verdicts.v` proves the two checkers that the theorem runs.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations
from math import lcm

from exact.errors import LimitError
from exact.numbers.factoring import decimal_text, whole_multiples
from exact.numbers.points.vector import Rational
from exact.secrecy.results import Audit
from proofs.certificates.layout import Coordinates, Entry, Layout

MAX_BIT_OPERATIONS = 1 << 32
AXIOMS = "Print Assumptions verdict.\n"
_MEANINGS = {"stream": "Stream", "word": "Word", "given-length": "GivenLength"}

_SOURCE = """{preface}
From Pncsec Require Import Verdicts.
Open Scope Q_scope.

(* Each row has a point, a word, a weight, and the partner's point that it is given. *)
{users}

Definition this := {{|
  users := {names};
  audited := {audited}%nat; colluding := {colluding}%nat;
  periods := {periods};
  symbols := {symbols}; reading := {reading} |}}.

(* Each user's weights, words and points add up to these, unless a row has changed. *)
Lemma control_totals : totals_are this {totals}.
Proof. vm_compute. reflexivity. Qed.
{witness}
Open Scope R_scope.
Theorem verdict : is_law (law_of this) /\\
  {statement}.
Proof. apply {checker}; {proof}. Qed.
{axioms}"""

_WITNESS = """
(* The witness: a secret, and for each symbol a sum and what the colluders tell. *)
Definition x : list (list bool) := {x}.
Definition y := sight this {y}.
"""


def source(layout: Layout, result: Audit) -> str:
    _check_digits(layout, result)
    conditional = result.reading == "given-length"
    measure = "MI (law_of this) (secret this) (view this)"
    measure = f"c{measure} (known this)" if conditional else measure
    statement, witness = f"{measure} = 0", ""
    if found := result.witness:
        statement = (
            f"prior this x = Q2R ({decimal_text(found.prior)}) /\\\n"
            f"  posterior this x y = Q2R ({decimal_text(found.posterior)}) /\\\n  0 < {measure}"
        )
        seen = (
            f"({_point(total)}, {_list(f'({_point(x)}, {_word(w)})' for x, w in told)})"
            for total, told in layout.witness_view(found)
        )
        secret = _list(map(_word, layout.witness_secret(result)))
        witness = _WITNESS.format(x=secret, y=_list(seen))
    users, run = range(len(layout.rows)), "vm_cast_no_check (eq_refl true)"
    return _SOURCE.format(
        preface=comment("\n   ".join(layout.preface(result))),
        users="\n\n".join(_user(layout, user) for user in users),
        names=_list(f"user{user}" for user in users),
        audited=_point(layout.relay.senders(result.user)),
        colluding=_point(tuple(layout.colluding)),
        periods=_list(map(_point, layout.periods)),
        symbols=layout.symbols,
        reading=_MEANINGS[result.reading],
        totals=_list(f"({', '.join(map(decimal_text, layout.totals(user)))})" for user in users),
        witness=witness,
        axioms=AXIOMS,
        statement=statement,
        checker=("leaks" if found else "secret") + ("_given_lengths" if conditional else "_sound"),
        proof=run if conditional else f"[{run} | discriminate]",
    )


def comment(text: str) -> str:
    """A comment that no text can end, nest, or open a string in.

    >>> print(comment('(*"*) 2*3'))
    (* (\\x2a\\x22\\x2a) 2*3 *)
    """
    safe = re.sub(r'"|(?<=\()\*|\*(?=\))', lambda found: f"\\x{ord(found[0]):x}", text)
    return f"(* {safe} *)"


def _check_digits(layout: Layout, result: Audit) -> None:
    """Coq computes bit by bit, so a product costs the product of its factors' lengths."""
    everyone = [row for rows in layout.rows for row in rows]
    weights = [_weight_bits(rows) for rows in layout.rows]
    factors = [c for gain in layout.gains for terms in gain for c, _ in terms]
    point = _bits([x for row in everyone for x in row.point])
    point += _bits([*factors, *(x for period in layout.periods for x in period)])
    words = sum(max(len(row.word) for row in rows) for rows in layout.rows)
    each = layout.symbols * (4 * words + len(layout.periods) * point**2 // 2)
    if result.secret:
        each += 2 * sum(a * b for a, b in combinations(weights * layout.symbols, 2))
    once = sum(len(rows) * bits**2 for rows, bits in zip(layout.rows, weights, strict=True))
    once += 2 * len(everyone) * len(layout.axes) * point**2
    if 4 * once + layout.outcomes * each > MAX_BIT_OPERATIONS:
        raise LimitError(
            f"Coq would take too long over {layout.outcomes:,} outcomes with these numbers: over "
            f"their common denominators, weights have {max(weights):,} bits and points {point:,}; "
            "use fewer rows or shorter numbers"
        )


def _weight_bits(rows: Sequence[Entry]) -> int:
    whole, scale = whole_multiples([row.weight for row in rows])
    totals = Counter[Coordinates]()
    for row, weight in zip(rows, whole, strict=True):
        totals[row.given] += weight
    return max(scale, lcm(*totals.values())).bit_length()


def _bits(numbers: Sequence[Rational]) -> int:
    whole, scale = whole_multiples(numbers)
    return max([scale, *map(abs, whole)]).bit_length()


def _user(layout: Layout, user: int) -> str:
    gain = _list(
        " + ".join(f"{decimal_text(c)} * coordinate x {j}" for c, j in terms) or "0"
        for terms in layout.gains[user]
    )
    rows = layout.rows[user]
    lines = "\n".join(_row(row, k == len(rows)) for k, row in enumerate(rows, 1))
    return (
        f"{comment(layout.caption(user))}\n"
        f"Definition user{user} := User (fun x => {gain}) [\n{lines}\n]."
    )


def _row(row: Entry, last: bool) -> str:
    cells = f"{_point(row.point)} ({_word(row.word)}) ({decimal_text(row.weight)})"
    remark = f"  {comment(row.remark)}" if row.remark else ""
    return f"  Row {cells} {_point(row.given)}{'' if last else ';'}{remark}"


def _word(bits: str) -> str:
    return f"b {bits}" if bits else "[]"


def _point(coordinates: Coordinates) -> str:
    return _list(map(decimal_text, coordinates))


def _list(items: Iterable[str]) -> str:
    return f"[{'; '.join(items)}]"
