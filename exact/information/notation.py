"""The grammar of H and I, for `info` and `search`: linear combinations, read by recursive descent.

sum     = product (("+" | "-") product)*
product = factor (("*" | "/")? factor)*
factor  = ("+" | "-") factor | "(" sum ")" | number | name | measure
measure = letter "(" group (";" group)* given ")"
given   = ("|" group)?
group   = member ("," member)*
member  = name | "(" group ")"
"""

from fractions import Fraction
from typing import NamedTuple

from exact.errors import InputError, LimitError, quoted
from exact.numbers.literals import parse_rational
from exact.numbers.tokens import NAME, NUMBER, Tokens, check_nesting

MAX_COEFFICIENT_DIGITS = 100
KEYWORDS = ("and", "implies", "or", "not")
CONSTANT = ""

_TOO_LARGE = 10**MAX_COEFFICIENT_DIGITS
# The fewest and the most groups that semicolons may part.
_GROUPS = {"H": (1, 1), "I": (2, 6), "V": (1, 1), "TV": (2, 2)}

Group = tuple[str, ...]


class Measure(NamedTuple):
    """H(X|Z) or I(X;Y|Z), for instance: a letter, its groups of variables, and the condition."""

    letter: str
    groups: tuple[Group, ...]
    given: Group = ()


Expression = dict[Measure | str, Fraction | int]
"""The coefficient of each measure, of each bare name, and of `CONSTANT`."""


class Notation(Tokens):
    """A reader of expressions. `variables` collects the random variables that it meets.

    >>> Notation("2I(X;Y|Z) - 1").sum()
    {Measure(letter='I', groups=(('X',), ('Y',)), given=('Z',)): 2, '': -1}
    """

    letters: tuple[str, ...] = ("H", "I")
    takes_bare_names = False

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.variables: list[str] = []

    def sum(self, nesting: int = 0) -> Expression:
        total: Expression = {}
        start, sign = self.at, "+"
        while sign:
            for key, coefficient in self._product(nesting).items():
                total[key] = total.get(key, 0) + (coefficient if sign == "+" else -coefficient)
                self._check_size(total[key], start)
            sign = self.take("+", "-")
        return _times(1, total)

    def group(self, nesting: int = 0) -> Group:
        group = self.member(nesting)
        while self.take(","):
            group += self.member(nesting)
        return group

    def member(self, nesting: int = 0) -> Group:
        """A variable, or several in brackets."""
        check_nesting(nesting)
        if self.take("("):
            group = self.group(nesting + 1)
            self.expect(")")
            return group
        if not NAME.fullmatch(self.peek()) or self.peek() in KEYWORDS:
            raise self.unexpected("the name of a variable")
        self.variables.append(name := self.take(self.peek()))
        return (name,)

    def condition(self) -> Group:
        """What follows the bar, if there is one, and the closing bracket."""
        given = self.group() if self.take("|") else ()
        self.expect(")")
        return given

    def _product(self, nesting: int) -> Expression:
        start, product = self.at, self._factor(nesting)
        while (operator := self.take("*", "/")) or self._at_factor():
            if not operator and product.keys() - {CONSTANT}:
                raise self.unexpected("an operator")
            other = self._factor(nesting)
            if operator != "/" and other.keys() - {CONSTANT}:
                product, other = other, product
            if other.keys() - {CONSTANT}:
                raise self._invalid(start, "is not linear")
            factor = other.get(CONSTANT, 0)
            if operator == "/" and not factor:
                raise self._invalid(start, "divides by zero")
            product = _times(1 / Fraction(factor) if operator == "/" else factor, product)
            for coefficient in product.values():
                self._check_size(coefficient, start)
        return product

    def _at_factor(self) -> bool:
        return self.peek() in (*self.letters, "(", "[") or self._at_bare_name()

    def _at_bare_name(self) -> bool:
        is_name = NAME.fullmatch(self.peek()) and self.peek() not in KEYWORDS
        return bool(self.takes_bare_names and is_name and self.peek(1) not in ("(", "["))

    def _factor(self, nesting: int) -> Expression:
        check_nesting(nesting)
        token = self.peek()
        if self.take("+", "-"):
            return _times(1 if token == "+" else -1, self._factor(nesting + 1))
        if self.take("(", "["):
            inner = self.sum(nesting + 1)
            self.expect(")" if token == "(" else "]")
            return inner
        if self.take(*self.letters):
            return {self._measure(token.upper()): 1}
        if self._at_bare_name():
            return {self.take(token): 1}
        if not NUMBER.fullmatch(token):
            raise self.unexpected("H(...), I(...;...) or a rational number")
        value = parse_rational(self.take(token))
        return {CONSTANT: value.numerator if value.denominator == 1 else value}

    def _measure(self, letter: str) -> Measure:
        self.expect("(")
        (fewest, most), groups = _GROUPS[letter], [self.group()]
        while len(groups) < most and self.take(";"):
            groups.append(self.group())
        if len(groups) < fewest:
            raise self.unexpected(f"';', as in {letter}(X;Y)")
        return Measure(letter, tuple(groups), self.condition())

    def _check_size(self, coefficient: Fraction | int, start: int) -> None:
        if max(abs(coefficient.numerator), coefficient.denominator) >= _TOO_LARGE:
            limit = f"a coefficient may have {MAX_COEFFICIENT_DIGITS} digits"
            raise LimitError(f"{self.place(start)}: {limit}")

    def _invalid(self, start: int, fault: str) -> InputError:
        return InputError(f"{self.place(start)}: {quoted(self.since(start))} {fault}")


def _times(factor: Fraction | int, expression: Expression) -> Expression:
    return {key: factor * value for key, value in expression.items() if factor and value}
