"""How a combination of logarithms is written, in plain text and in LaTeX."""

from collections.abc import Callable, Mapping
from fractions import Fraction

from exact.numbers.factoring import decimal_text


def plain(coefficients: Mapping[int, Fraction]) -> str:
    return _written(coefficients, "log2({})".format, "*", "{}/{}".format)


def latex(coefficients: Mapping[int, Fraction]) -> str:
    r"""
    >>> print(latex({2: Fraction(-1, 4), 3: Fraction(3, 16)}))
    \frac{3\log_2 3}{16} - \frac{1}{4}
    """
    return _written(coefficients, r"\log_2 {}".format, "", r"\frac{{{}}}{{{}}}".format)


def _written(
    coefficients: Mapping[int, Fraction],
    logarithm: Callable[[str], str],
    times: str,
    over: Callable[[str, str], str],
) -> str:
    parts: list[str] = []
    # The rational part goes last, unless it alone can open the sum without a minus sign.
    leads = coefficients.get(2, 0) > 0 and all(c < 0 for b, c in coefficients.items() if b != 2)
    for base in sorted(coefficients, key=lambda base: (base == 2) != leads):
        coefficient = coefficients[base]
        term = decimal_text(abs(coefficient.numerator))
        if base != 2:
            term = ("" if term == "1" else term + times) + logarithm(decimal_text(base))
        if coefficient.denominator != 1:
            term = over(term, decimal_text(coefficient.denominator))
        if parts:
            parts.append(f" - {term}" if coefficient < 0 else f" + {term}")
        else:
            parts.append(f"-{term}" if coefficient < 0 else term)
    return "".join(parts) or "0"
