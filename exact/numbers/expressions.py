"""Reads points such as (1+3i)/sqrt(10) and exp(2*pi*i*3/8). Nothing is ever run as code."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from exact.errors import InputError, LimitError
from exact.numbers.points.algebraic import root_of_unity, square_root, terms_of
from exact.numbers.points.vector import ComplexRational, Rational, Scalar, divided
from exact.numbers.tokens import Tokens, check_nesting

MAX_TOKENS = 20_000
MAX_DEPTH = 40
MAX_BITS = 1 << 14

_FUNCTIONS = ("sqrt", "exp", "cos", "sin", "tan")
_LIBRARY = re.compile(r"(?:numpy|np|c?math|sympy|sp)\.(?=[a-z])")
_WORDS = "|".join((*_FUNCTIONS, "pi", "im"))
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_I = ComplexRational(0, 1)


class _Value(NamedTuple):
    """factor · π ** pis. Only an angle may keep a π."""

    factor: Scalar
    pis: int = 0

    def scalar(self) -> Scalar:
        if self.pis and self.factor != 0:
            raise InputError("pi can stand only in the angle of exp, cos, sin or tan")
        return self.factor


def evaluate(text: str, read_decimal: Callable[[str], Rational]) -> Scalar:
    """The value of lower-case text. An `InputError` gives the reason, or none if it is syntax."""
    parser = _Parser(text, read_decimal)
    if len(parser.tokens) - 2 > MAX_TOKENS:
        raise LimitError(f"a point may be written with {MAX_TOKENS:,} numbers and signs")
    # Without one of these, 1/2/2024 is a date and (3) is an accountant's -3.
    if not {*_FUNCTIONS, "√", "i", "pi", "^"}.intersection(parser.tokens):
        raise InputError
    value = parser.sum()
    parser.expect("")
    return divided(value.scalar(), 1)


class _Parser(Tokens):
    def __init__(self, text: str, read_decimal: Callable[[str], Rational]) -> None:
        super().__init__(_LIBRARY.sub(" ", text), _WORDS)
        self.tokens = ["i" if token in ("j", "im") else token for token in self.tokens]
        self.read_decimal, self.depth = read_decimal, 0

    def unexpected(self, wanted: str) -> InputError:
        return InputError()

    def sum(self) -> _Value:
        total = self.product()
        while self.peek() in ("+", "-"):
            term = self.product()
            if total.pis == term.pis:
                total = _Value(_bounded(total.factor + term.factor), total.pis)
            elif total.factor == 0 or term.factor == 0:
                total = term if total.factor == 0 else total
            else:
                total = _Value(total.scalar() + term.scalar())
        return total

    def product(self) -> _Value:
        value, sign = self.signed(), ""
        while sign := self.take("*", "/") or self.unwritten_times(after_slash=sign == "/"):
            factor, pis = self.signed()
            if sign == "/":
                factor, pis = divided(1, factor), -pis
            value = _Value(_bounded(value.factor * factor), value.pis + pis)
        return value

    def unwritten_times(self, after_slash: bool) -> str:
        """As in 2pi, j3 and 3sqrt(2). As for plain points, 1/2j is half of j."""
        following = self.peek()
        named = following in (*_FUNCTIONS, *_CLOSING, "√", "i", "pi", "e")
        if not named and not (following[:1].isdigit() and self.peek(-1) in ("i", "pi")):
            return ""
        if after_slash and following != "i":
            raise InputError("it is unclear how much is below the line; add brackets or a *")
        return "*"

    def signed(self) -> _Value:
        self.depth += 1
        check_nesting(self.depth, "a point", MAX_DEPTH)
        sign = self.take("+", "-")
        value = self.power()
        self.depth -= 1
        return _Value(-value.factor, value.pis) if sign == "-" else value

    def power(self) -> _Value:
        if self.take("e"):
            self.expect("^")
            return _Value(_apply("exp", self.signed()))
        if self.take("√"):
            return _Value(_apply("sqrt", self.atom()))
        base = self.atom()
        return _Value(_power(base.scalar(), self.signed().scalar())) if self.take("^") else base

    def atom(self) -> _Value:
        if name := self.take(*_FUNCTIONS):
            return _Value(_apply(name, self.bracketed()))
        if name := self.take("i", "pi"):
            return _Value(_I) if name == "i" else _Value(1, 1)
        if self.peek().lstrip(".")[:1].isdigit():
            return _Value(self.read_decimal(self.take(self.peek())))
        return self.bracketed()

    def bracketed(self) -> _Value:
        if not (opening := self.take(*_CLOSING)):
            raise InputError
        value = self.sum()
        self.expect(_CLOSING[opening])
        return value


def _apply(name: str, argument: _Value) -> Scalar:
    if name == "sqrt":
        if not isinstance(radicand := argument.scalar(), Rational):
            raise InputError("only a rational number can stand under a square root")
        return square_root(radicand)
    angle = argument.factor * -_I if name == "exp" else argument.factor
    if not isinstance(angle, Rational) or (angle and argument.pis != 1):
        unit = "pi*i" if name == "exp" else "pi"
        raise InputError(f"{name} takes a rational multiple of {unit}, as in {name}(3*{unit}/4)")
    root = root_of_unity(Fraction(angle, 2))
    if name == "tan":
        return divided(root.imag, root.real)
    return root if name == "exp" else root.real if name == "cos" else root.imag


def _power(base: Scalar, exponent: Scalar) -> Scalar:
    if not isinstance(exponent, Rational) or exponent.denominator > 2:
        raise InputError("an exponent must be a whole number or a half")
    if abs(exponent.numerator) > MAX_BITS:
        raise LimitError(f"an exponent may be at most {MAX_BITS:,}")
    base = _apply("sqrt", _Value(base)) if exponent.denominator == 2 else base
    base = divided(1, base) if exponent < 0 else base
    result: Scalar = 1
    for bit in f"{abs(exponent.numerator):b}":
        result = _bounded(result * result * (base if bit == "1" else 1))
    return result


def _bounded(value: Scalar) -> Scalar:
    terms, denominator = terms_of(value)
    if max([denominator, *(abs(c) for _, c in terms)]).bit_length() > MAX_BITS:
        raise LimitError(f"the numbers in a point may have {MAX_BITS:,} bits")
    return value
