"""z3 terms as people write them, in plain text and in LaTeX."""

import re
from dataclasses import dataclass

import z3

from exact.paper.operations import Term

_SIZES = {"ma": "M_A", "mb": "M_B", "log_ma": "m_A", "log_mb": "m_B"}
_BINDER, _IMPLIES, _OR, _AND, _RELATION, _SUM, _PRODUCT, _POWER, _ATOM = range(9)
_INFIX = {
    z3.Z3_OP_IMPLIES: (_IMPLIES, " ⇒ ", r" \Rightarrow "),
    z3.Z3_OP_OR: (_OR, " or ", r" \text{ or } "),
    z3.Z3_OP_AND: (_AND, " and ", r" \text{ and } "),
    z3.Z3_OP_EQ: (_RELATION, " = ", " = "),
    z3.Z3_OP_DISTINCT: (_RELATION, " ≠ ", r" \ne "),
    z3.Z3_OP_LE: (_RELATION, " ≤ ", r" \le "),
    z3.Z3_OP_GE: (_RELATION, " ≥ ", r" \ge "),
    z3.Z3_OP_LT: (_RELATION, " < ", " < "),
    z3.Z3_OP_GT: (_RELATION, " > ", " > "),
    z3.Z3_OP_ADD: (_SUM, " + ", " + "),
    z3.Z3_OP_SUB: (_SUM, " - ", " - "),
    z3.Z3_OP_MUL: (_PRODUCT, "·", r" \cdot "),
    z3.Z3_OP_DIV: (_PRODUCT, "/", "/"),
    z3.Z3_OP_IDIV: (_PRODUCT, "/", "/"),
    z3.Z3_OP_MOD: (_PRODUCT, " mod ", r" \bmod "),
}


@dataclass(frozen=True)
class Written:
    """`strength` is how tightly its outermost operator binds."""

    text: str
    latex: str
    strength: int = _ATOM

    def within(self, strength: int) -> "Written":
        return self if self.strength >= strength else _filled("({})", r"\left({}\right)", self)


def written(term: Term) -> Written:
    r"""
    >>> a, b = z3.Ints("ma k")
    >>> found = written(abs(a - (b - 1)) / 2)
    >>> print(found.text, found.latex, sep="\n")
    ⌊|M_A - (k - 1)|/2⌋
    \left\lfloor \frac{\left|M_A - \left(k - 1\right)\right|}{2} \right\rfloor
    """
    if z3.is_quantifier(term):
        bound = [z3.Const(term.var_name(i), term.var_sort(i)) for i in range(term.num_vars())]
        body = written(z3.substitute_vars(term.body(), *reversed(bound)))
        word = "for all " if term.is_forall() else "for some "
        names = _joined(list(map(written, bound)), ", ", ", ")
        return _filled(word + "{}: {}", rf"\text{{{{{word}}}}} {{}}: {{}}", names, body, by=_BINDER)
    if z3.is_int_value(term) or z3.is_rational_value(term):
        digits = term.as_string()
        if "/" in digits and "?" not in term.as_decimal(9):
            digits = term.as_decimal(9)
        return Written(digits, digits, _ATOM if re.fullmatch(r"[0-9.]+", digits) else _SUM)
    kind, children = term.decl().kind(), term.children()
    if kind == z3.Z3_OP_ITE:
        return _choice(term)
    if kind == z3.Z3_OP_SUB and (divisor := _modulus(term)) is not None:
        return written(children[0] % divisor)
    if kind == z3.Z3_OP_AND and (inner := _index(children)):
        return _filled("0 ≤ {} < {}", r"0 \le {} < {}", *map(written, inner), by=_RELATION)
    if kind == z3.Z3_OP_DIV and z3.is_app_of(children[0], kind):
        return written(children[0].arg(0) / (children[0].arg(1) * children[1]))
    parts = list(map(written, children))
    if kind == z3.Z3_OP_TO_REAL or (kind in (z3.Z3_OP_AND, z3.Z3_OP_OR) and len(parts) == 1):
        return parts[0]
    if kind == z3.Z3_OP_UMINUS:
        return _filled("-{}", "-{}", parts[0].within(_PRODUCT), by=_SUM)
    if kind == z3.Z3_OP_NOT:
        return _filled("not {}", r"\text{{not }} {}", parts[0].within(_ATOM), by=_RELATION)
    return _infix(kind, parts) if kind in _INFIX and parts else _call(term.decl().name(), parts)


def _filled(text: str, latex: str, *parts: Written, by: int = _ATOM) -> Written:
    texts, latexes = [p.text for p in parts], [p.latex for p in parts]
    return Written(text.format(*texts), latex.format(*latexes), by)


def _joined(parts: list[Written], text: str, latex: str, strength: int = _ATOM) -> Written:
    return Written(text.join(p.text for p in parts), latex.join(p.latex for p in parts), strength)


def _infix(kind: int, parts: list[Written]) -> Written:
    strength, text, latex = _INFIX[kind]
    associative = kind in (z3.Z3_OP_AND, z3.Z3_OP_OR, z3.Z3_OP_ADD)
    first = parts[0].within(strength + 1 if strength in (_IMPLIES, _RELATION) else strength)
    rest = [part.within(strength if associative else strength + 1) for part in parts[1:]]
    found = _joined([first, *rest], text, latex, strength)
    if kind not in (z3.Z3_OP_DIV, z3.Z3_OP_IDIV):
        return found
    found = Written(found.text, _filled("", r"\frac{{{}}}{{{}}}", *parts).latex, strength)
    floor = _filled("⌊{}⌋", r"\left\lfloor {} \right\rfloor", found)
    return floor if kind == z3.Z3_OP_IDIV else found


def _index(conditions: list[Term]) -> list[Term]:
    """i and n, if the conditions are i >= 0 and i < n."""
    is_range = len(conditions) == 2 and z3.is_lt(conditions[1])
    ends = list(conditions[1].children()) if is_range else []
    return ends if ends and conditions[0].eq(ends[0] >= 0) else []


def _modulus(term: Term) -> Term | None:
    """d, if the term is x - d·⌊x/d⌋."""
    value, taken = term.arg(0), term.arg(1)
    is_remainder = z3.is_mul(taken) and taken.arg(1).eq(value / taken.arg(0)) and z3.is_int(term)
    return taken.arg(0) if is_remainder and term.num_args() == taken.num_args() == 2 else None


def _choice(term: Term) -> Written:
    condition, then, otherwise = term.children()
    if z3.is_arith(term) and term.eq(abs(then)):
        return _filled("|{}|", r"\left|{}\right|", written(then))
    if z3.is_arith(term) and condition.eq(then <= otherwise):
        return _filled("min({}, {})", r"\min\left({}, {}\right)", written(then), written(otherwise))
    cases = r"\begin{{cases}} {} & \text{{if }} {} \\ {} & \text{{otherwise}} \end{{cases}}"
    return _filled("({} if {}, else {})", cases, *map(written, (then, condition, otherwise)))


def _call(name: str, parts: list[Written]) -> Written:
    if name == "pow2":
        power = _filled("2^{}", "", parts[0].within(_ATOM))
        return Written(power.text, f"2^{{{parts[0].latex}}}", _POWER)
    if name == "log2":
        return _filled("log2({})", r"\log_2\left({}\right)", *parts)
    if name == "log2_exp":
        return _filled("log2(exp({}))", r"\log_2 e^{{{}}}", *parts)
    if name == "log2_factorial":
        return _filled("log2({}!)", r"\log_2\left({}!\right)", parts[0].within(_ATOM))
    if name == "log2_hyperfactorial":
        total = r"\left(\sum_{{a=1}}^{{{}}} a \cdot \log_2 a\right)"
        return _filled("(Σ a·log2(a) for a = 1..{})", total, *parts)
    name = _SIZES.get(name, name)
    plain = re.fullmatch(r"[A-Za-z](_[A-Z])?", name)
    head = Written(name, name if plain else rf"\mathrm{{{name}}}".replace("_", r"\_"))
    return _filled("{}({})", "{}({})", head, _joined(parts, ", ", ", ")) if parts else head
