"""The grammar of statements: comparisons, Markov chains and independence, joined by `and`."""

from __future__ import annotations

from itertools import chain, takewhile
from typing import NamedTuple

from exact.information.notation import CONSTANT, Expression, Group, Measure, Notation

_SIGNS = ("<", "<=", ">", ">=", "==")
_ARROWS = ("-", "->", "<->", "→", "↔")


class Statement(NamedTuple):
    """Two sides as typed, or one I(X;Y|Z) == 0 of the chain or independence in `source`."""

    left: Expression
    sign: str
    right: Expression
    sides: tuple[str, str] = ("", "")
    source: str = ""

    @property
    def text(self) -> str:
        return self.source or f" {self.sign} ".join(self.sides)

    @property
    def bare_names(self) -> set[str]:
        return {key for key in (*self.left, *self.right) if isinstance(key, str)} - {CONSTANT}


class Parser(Notation):
    takes_bare_names = True

    def statements(self) -> list[Statement]:
        statements = self._statement()
        while self.take("and"):
            statements += self._statement()
        return statements

    def since(self, start: int) -> str:
        return " ".join(super().since(start).split())

    def _statement(self) -> list[Statement]:
        start = self.at
        ahead = map(self.tokens.__getitem__, range(start, len(self.tokens)))
        tokens = list(takewhile(lambda token: token not in ("and", "implies", ""), ahead))
        if tokens[:2] == ["independent", "("]:
            measures = self._independence()
        elif _is_chain(tokens):
            measures = self._chain()
        else:
            return self._comparisons()
        return [Statement({measure: 1}, "==", {}, source=self.since(start)) for measure in measures]

    def _chain(self) -> list[Measure]:
        """Given each link, the past is independent of the future."""
        links = [self.group()]
        while self.take(*_ARROWS):
            self.take("-")
            links.append(self.group())
        if len(links) < 3:
            raise self.unexpected("a third link of a Markov chain, as in X - Y - Z")
        return [
            Measure("I", (_joined(links[:at]), _joined(links[at + 1 :])), links[at])
            for at in range(1, len(links) - 1)
        ]

    def _independence(self) -> list[Measure]:
        """Each group is independent of all the others together."""
        self.at += 2
        groups = [self.member()]
        while self.take(","):
            groups.append(self.member())
        if len(groups) < 2:
            raise self.unexpected("a comma, as in independent(X, Y)")
        given = self.condition()
        return [
            Measure("I", (groups[at], _joined(groups[:at] + groups[at + 1 :])), given)
            for at in range(len(groups) if len(groups) > 2 else 1)
        ]

    def _comparisons(self) -> list[Statement]:
        statements, start = [], self.at
        left, left_text = self.sum(), self.since(start)
        while sign := self.take(*_SIGNS):
            start = self.at
            right, right_text = self.sum(), self.since(start)
            statements.append(Statement(left, sign, right, (left_text, right_text)))
            left, left_text = right, right_text
        if not statements:
            raise self.unexpected("one of <=, >=, ==, < and >")
        return statements


def _is_chain(tokens: list[str]) -> bool:
    """It has an arrow, compares nothing, and does not start with a measure."""
    opening = [token for token in tokens if token != "("][:2]
    linked = bool(opening[1:]) and opening[1] in (*_ARROWS, ",", ")")
    return linked and set(_SIGNS).isdisjoint(tokens)


def _joined(groups: list[Group]) -> Group:
    return tuple(dict.fromkeys(chain.from_iterable(groups)))
