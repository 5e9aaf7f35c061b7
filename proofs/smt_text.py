"""SMT-LIB text for formulas over the reals."""

from collections.abc import Iterable
from fractions import Fraction

from exact.numbers.factoring import decimal_text

TRUE = "true"
_OPERATORS = {"==": "=", "!=": "distinct"}


def rational(value: Fraction | int) -> str:
    """
    >>> rational(Fraction(-1, 2))
    '(- (/ 1.0 2.0))'
    """
    size = f"{decimal_text(abs(value.numerator))}.0"
    if value.denominator > 1:
        size = f"(/ {size} {decimal_text(value.denominator)}.0)"
    return f"(- {size})" if value < 0 else size


def apply(operator: str, *operands: str) -> str:
    """An operator of two or more operands. A lone operand stands for itself."""
    operator = _OPERATORS.get(operator, operator)
    return operands[0] if len(operands) == 1 else f"({operator} {' '.join(operands)})"


def both(*parts: str) -> str:
    return apply("and", *[part for part in parts if part != TRUE] or [TRUE])


def implies(premise: str, *conclusions: str) -> str:
    return both(*conclusions) if premise == TRUE else f"(=> {premise} {both(*conclusions)})"


def negation(statement: str) -> str:
    return f"(not {statement})"


def script(names: Iterable[str], assertions: Iterable[str]) -> str:
    """Declare each name as a real number, and assert each formula."""
    declared = (f"(declare-const {name} Real)" for name in names)
    return "\n".join([*declared, *(f"(assert {assertion})" for assertion in assertions)])
