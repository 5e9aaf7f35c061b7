"""Linear forms Σ c·H(S) + Σ a·r + constant, in joint entropies and real numbers.

A form maps each key to its coefficient. A set of variables S is a bit mask. The empty set has no
entropy, so its key `ONE` holds the constant. Real number i has the negative key ~i.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

Rational = int | Fraction
Form = Mapping[int, Rational]
SparseForm = tuple[tuple[int, Rational], ...]
ONE = 0


def combined(parts: Iterable[tuple[Rational, Form]]) -> dict[int, Rational]:
    """The sum of each multiplier times its form, without zeros."""
    total: dict[int, Rational] = {}
    for multiplier, form in parts:
        for subset, coefficient in form.items():
            total[subset] = total.get(subset, 0) + multiplier * coefficient
    return {subset: coefficient for subset, coefficient in total.items() if coefficient}


def sparse(form: Form, sign: int = 1) -> SparseForm:
    """The form times the sign, in a shape that can be hashed."""
    return tuple(sorted([(key, sign * value) for key, value in form.items()]))


def union(subsets: Iterable[int]) -> int:
    return reduce(or_, subsets, 0)


def members(subset: int) -> list[int]:
    return [place for place in range(subset.bit_length()) if subset >> place & 1]


def blocks(subsets: Iterable[int]) -> list[int]:
    """The groups of variables that always appear together, and so may count as one.

    >>> blocks([0b0111, 0b1100])
    [3, 4, 8]
    """
    found: list[int] = []
    for subset in set(subsets):
        pieces = [piece for block in found for piece in (block & subset, block & ~subset)]
        found = [piece for piece in (*pieces, subset & ~sum(found)) if piece]
    return sorted(found)


class Term(NamedTuple):
    """I(first; second | given), which is never negative. H(X | Z) is I(X; X | Z)."""

    first: int
    second: int
    given: int = 0

    @classmethod
    def of(cls, first: int, second: int, given: int = 0) -> Term:
        """The plainest spelling."""
        first, second = sorted((first & ~given, second & ~given))
        if not first & ~second:
            return cls(first, first, given)
        first, second = sorted((first, second), key=lambda subset: subset & -subset)
        return cls(first, second, given)

    @classmethod
    def matching(cls, form: Form) -> Term | None:
        """The term that has this form, if there is one.

        >>> Term.matching({1: 1, 2: 1, 3: -1}).text("XY")
        'I(X;Y)'
        """
        added = [subset for subset, coefficient in form.items() if coefficient > 0]
        if not 1 <= len(added) <= 2 or min(form) <= ONE:
            return None
        given = added[0] & added[-1] if len(added) == 2 else sum(form) - added[0]
        term = cls.of(added[0], added[-1], given)
        return term if term.form == form else None

    @property
    def form(self) -> dict[int, int]:
        """H(first, given) + H(second, given) - H(first, second, given) - H(given)."""
        one, other = self.first | self.given, self.second | self.given
        if self.given in (one, other):
            return {}
        if one | other in (one, other):
            form = {one & other: 1, self.given: -1}
        else:
            form = {one: 1, other: 1, one | other: -1, self.given: -1}
        form.pop(ONE, None)
        return form

    def text(self, names: Sequence[str]) -> str:
        first, second, given = (",".join(names[i] for i in members(subset)) for subset in self)
        inside = f"H({first}" if first == second else f"I({first};{second}"
        return f"{inside}|{given})" if given else f"{inside})"


@dataclass(frozen=True)
class Relation:
    """Two sides and a sign. `source` is the chain, independence or sum it spells out, if any."""

    left: Form
    sign: str
    right: Form
    sides: tuple[str, str]
    source: str = ""

    @property
    def text(self) -> str:
        return f" {self.sign} ".join(self.sides)

    @property
    def strict(self) -> bool:
        return self.sign in ("<", ">")

    @cached_property
    def form(self) -> Form:
        """The greater side less the smaller; in an equation, the left less the right."""
        turn = -1 if "<" in self.sign else 1
        return combined([(turn, self.left), (-turn, self.right)])

    @property
    def subsets(self) -> list[int]:
        return [key for key in self.form if key > ONE]

    @property
    def directions(self) -> tuple[int, ...]:
        """The signs by which the form may be multiplied and stay at least 0."""
        return (1, -1) if self.sign == "==" else (1,)

    def allows(self, sign: int) -> bool:
        """Whether the relation holds when its form has this sign."""
        return not self.strict if sign == 0 else sign > 0 and self.sign != "=="
