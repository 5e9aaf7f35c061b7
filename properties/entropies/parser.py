"""The grammar of statements about entropies. Nothing is ever passed to `eval`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from exact.errors import InputError, LimitError, quoted
from exact.numbers.literals import parse_rational
from properties.entropies.forms import ONE, Form, Rational, Relation, Term, combined, union

MAX_NESTING = 100
MAX_DIGITS = 100
MAX_WAYS = 6

_SIGNS = ("<", "<=", ">", ">=", "==")
_KEYWORDS = {"and", "implies", "or", "not"}
_ARROWS = ("-", "->", "<->", "→", "↔")
_SPELLINGS = {"=": "==", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "–": "-", "·": "*", "×": "*"}
_NAME = re.compile(r"[^\W\d]\w*'*")
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|{_NAME.pattern}|<->|->|[<>=!]=|\S")


def names_in(text: str) -> set[str]:
    pairs = pairwise([*_TOKEN.findall(text), ""])
    return {name for name, after in pairs if _NAME.fullmatch(name) and after != "("} - _KEYWORDS


class Parser:
    def __init__(self, text: str, names: Sequence[str]) -> None:
        self._text, self._names, self._at = text, names, 0
        found = list(_TOKEN.finditer(text))
        self._tokens = [_SPELLINGS.get(match[0], match[0]) for match in found] + ["", ""]
        self._spans = [match.span() for match in found] + [(len(text), len(text))]

    def take(self, *tokens: str) -> str:
        """The next token if it is one of these, and otherwise nothing."""
        token = self._tokens[self._at]
        self._at += token in tokens
        return token if token in tokens else ""

    def finish(self) -> None:
        if self._tokens[self._at]:
            raise self._unexpected("an operator or the end")

    def statements(self) -> list[Relation]:
        relations = self._statement()
        while self.take("and"):
            relations += self._statement()
        return relations

    def _statement(self) -> list[Relation]:
        start = ahead = self._at
        while self._tokens[ahead] == "(":
            ahead += 1
        name, following = self._tokens[ahead : ahead + 2]
        if following == "(" and self.take("independent"):
            terms = self._independence()
        elif name in self._names and following in (*_ARROWS, ",", ")"):
            terms = self._chain()
        else:
            return self._comparisons()
        source = self._since(start)
        return [Relation(t.form, "==", {}, (t.text(self._names), "0"), source) for t in terms]

    def _chain(self) -> list[Term]:
        """Given each link, the past is independent of the future."""
        links = [self._group()]
        while self.take(*_ARROWS):
            self.take("-")
            links.append(self._group())
        if len(links) < 3:
            raise self._unexpected("a third link of a Markov chain, as in X - Y - Z")
        return [
            Term(union(links[:at]), union(links[at + 1 :]), links[at])
            for at in range(1, len(links) - 1)
        ]

    def _independence(self) -> list[Term]:
        """Each group is independent of all the others together."""
        self._expect("(")
        groups = [self._member()]
        while self.take(","):
            groups.append(self._member())
        if len(groups) < 2:
            raise self._unexpected("a comma, as in independent(X, Y)")
        given = self._condition()
        return [
            Term(groups[at], union(groups[:at] + groups[at + 1 :]), given)
            for at in range(len(groups) if len(groups) > 2 else 1)
        ]

    def _comparisons(self) -> list[Relation]:
        relations, start = [], self._at
        left, left_text = self._sum(0), self._since(start)
        while sign := self.take(*_SIGNS):
            start = self._at
            right, right_text = self._sum(0), self._since(start)
            relations.append(Relation(left, sign, right, (left_text, right_text)))
            left, left_text = right, right_text
        if not relations:
            raise self._unexpected("one of <=, >=, ==, < and >")
        return relations

    def _sum(self, nesting: int) -> Form:
        total: dict[int, Rational] = {}
        start, sign = self._at, "+"
        while sign:
            for subset, coefficient in self._product(nesting).items():
                total[subset] = total.get(subset, 0) + coefficient * (1 if sign == "+" else -1)
                self._check_size(total[subset], start)
            sign = self.take("+", "-")
        return combined([(1, total)])

    def _product(self, nesting: int) -> Form:
        start, form = self._at, self._factor(nesting)
        while (operator := self.take("*", "/")) or self._tokens[self._at] in ("H", "I", "(", "["):
            if not operator and form.keys() - {ONE}:
                raise self._unexpected("an operator")
            other = self._factor(nesting)
            if operator != "/" and other.keys() - {ONE}:
                form, other = other, form
            if other.keys() - {ONE}:
                raise self._error(start, f"{quoted(self._since(start))} is not linear in entropies")
            factor = Fraction(other.get(ONE, 0))
            if operator == "/" and not factor:
                raise self._error(start, f"{quoted(self._since(start))} divides by zero")
            form = combined([(1 / factor if operator == "/" else factor, form)])
            for coefficient in form.values():
                self._check_size(coefficient, start)
        return form

    def _factor(self, nesting: int) -> Form:
        if nesting > MAX_NESTING:
            raise LimitError(f"a conjecture may be nested {MAX_NESTING} deep")
        token = self._tokens[self._at]
        if self.take("+", "-"):
            return combined([(1 if token == "+" else -1, self._factor(nesting + 1))])
        if self.take("(", "["):
            inner = self._sum(nesting + 1)
            self._expect(")" if token == "(" else "]")
            return inner
        if self.take("H", "I"):
            return self._measure(token)
        if not _NUMBER.fullmatch(token):
            raise self._unexpected("H(...), I(...;...) or a rational number")
        self._at += 1
        return combined([(parse_rational(token), {ONE: 1})])

    def _measure(self, letter: str) -> Form:
        """I(X; Y; Z) is I(X; Y) - I(X; Y | Z), and so on: inclusion and exclusion."""
        self._expect("(")
        groups = [self._group()]
        while letter == "I" and len(groups) < MAX_WAYS and self.take(";"):
            groups.append(self._group())
        if letter == "I" and len(groups) < 2:
            raise self._unexpected("';', as in I(X;Y)")
        given = self._condition()
        signed = [(-1, given)]
        for group in groups:
            signed += [(-sign, subset | group) for sign, subset in signed]
        return combined((sign, Term(subset, subset, given).form) for sign, subset in signed)

    def _condition(self) -> int:
        given = self._group() if self.take("|") else 0
        self._expect(")")
        return given

    def _group(self) -> int:
        group = self._member()
        while self.take(","):
            group |= self._member()
        return group

    def _member(self) -> int:
        """A variable, or several in brackets."""
        if not self.take("("):
            return self._variable()
        group = self._variable()
        while self.take(","):
            group |= self._variable()
        self._expect(")")
        return group

    def _variable(self) -> int:
        if not (name := self.take(*self._names)):
            raise self._unexpected("the name of a variable")
        return 1 << self._names.index(name)

    def _expect(self, token: str) -> None:
        if not self.take(token):
            raise self._unexpected(quoted(token))

    def _check_size(self, coefficient: Rational, start: int) -> None:
        if max(abs(coefficient.numerator), coefficient.denominator) >= 10**MAX_DIGITS:
            place = f"character {self._spans[start][0] + 1}"
            raise LimitError(f"{place}: a coefficient may have {MAX_DIGITS} digits")

    def _since(self, start: int) -> str:
        return " ".join(self._text[self._spans[start][0] : self._spans[self._at - 1][1]].split())

    def _unexpected(self, wanted: str) -> InputError:
        token = self._tokens[self._at]
        found = quoted(token) if token else "the end"
        return self._error(self._at, f"expected {wanted}, but found {found}")

    def _error(self, at: int, message: str) -> InputError:
        return InputError(f"character {self._spans[at][0] + 1}: {message}")
