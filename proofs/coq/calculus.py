"""sympy's limits and integrals as statements of Coquelicot, about real numbers."""

from typing import Any

import sympy

from exact.errors import UndecidedError

_FUNCTIONS = {sympy.log: "ln", sympy.sin: "sin", sympy.cos: "cos"}
_RESERVED = {*_FUNCTIONS.values(), "PI", "R", "Rpower", "is_lim", "is_RInt", "p_infty"}


def statement(expression: Any, value: Any) -> str:
    """That a limit at infinity, or a definite integral, exists and has this value.

    >>> a, x = sympy.symbols("a x", positive=True)
    >>> print(statement(sympy.Limit(a / x, x, sympy.oo), sympy.S.Zero))
    forall (a : R), 0 < a -> is_lim (fun x : R => (a * (/ x))) p_infty 0
    """
    match expression, expression.args:
        case sympy.Limit(), (body, variable, sympy.oo, _):
            head, place = "is_lim", "p_infty"
        case sympy.Integral(), (body, sympy.Tuple(args=(variable, start, stop))):
            head, place = "is_RInt", f"{_term(start)} {_term(stop)}"
        case _:
            raise UndecidedError(f"{expression} has no meaning in Coq")
    free = sorted(expression.free_symbols | value.free_symbols, key=lambda symbol: symbol.name)
    symbols = {variable, *free}
    names = {symbol.name for symbol in symbols} - _RESERVED
    plain = all(name.isascii() and name.isidentifier() for name in names)
    if len(names) < len(symbols) or not plain or not all(symbol.is_real for symbol in symbols):
        raise UndecidedError(f"{expression} needs real symbols, with distinct and plain names")
    binders = " ".join(f"({symbol.name} : R)" for symbol in free)
    hypotheses = "".join(f"0 < {symbol.name} -> " for symbol in free if symbol.is_positive)
    claim = f"{head} (fun {variable.name} : R => {_term(body)}) {place} {_term(value)}"
    return f"forall {binders}, {hypotheses}{claim}" if free else claim


def _term(term: Any) -> str:
    if term.is_Symbol:
        return str(term.name)
    if term is sympy.pi:
        return "PI"
    if term.is_Rational:
        return str(term) if term.is_Integer and term >= 0 else f"({term})"
    if term.is_Add or term.is_Mul:
        return f"({(' + ' if term.is_Add else ' * ').join(map(_term, term.args))})"
    if term.is_Pow and term.exp.is_Integer:
        base, exponent = _term(term.base), abs(term.exp)
        power = base if exponent == 1 else f"({base} ^ {exponent})"
        return f"(/ {power})" if term.exp < 0 else power
    if term.is_Pow and term.base.is_positive:
        return f"(Rpower {_term(term.base)} {_term(term.exp)})"
    # Coq's logarithm is real, so it agrees with sympy's only on positive numbers.
    if term.func in _FUNCTIONS and (term.func != sympy.log or term.args[0].is_positive):
        return f"({' '.join([_FUNCTIONS[term.func], *map(_term, term.args)])})"
    raise UndecidedError(f"{term} has no meaning in Coq")
