"""z3 terms as Coq text. Integers are Z, reals are R, and `/` on Z rounds down, as in Python."""

from collections import Counter
from collections.abc import Sequence

import z3

from exact.errors import UndecidedError
from exact.paper.operations import Term
from proofs.kernel import smtlib

_ARITHMETIC = {
    z3.Z3_OP_ADD: "+",
    z3.Z3_OP_SUB: "-",
    z3.Z3_OP_MUL: "*",
    z3.Z3_OP_DIV: "/",
    z3.Z3_OP_IDIV: "/",
    z3.Z3_OP_MOD: "mod",
}
_RELATIONS = {
    z3.Z3_OP_EQ: "=",
    z3.Z3_OP_LE: "<=",
    z3.Z3_OP_LT: "<",
    z3.Z3_OP_GE: ">=",
    z3.Z3_OP_GT: ">",
}
_CONNECTIVES = {z3.Z3_OP_AND: "/\\", z3.Z3_OP_OR: "\\/", z3.Z3_OP_IMPLIES: "->"}
_BOOLEAN = {z3.Z3_OP_AND: "&&", z3.Z3_OP_OR: "||"}


def type_of(term: Term) -> str:
    return "bool" if z3.is_bool(term) else "Z" if z3.is_int(term) else "R"


def value(term: Term) -> str:
    """A number or a `bool` that Coq can compute with, to be read in the scope of its type.

    >>> print(value(z3.If(z3.Int("a") <= 2, abs(z3.Int("a")), 0)))
    if (a <=? 2)%Z then Z.abs a else 0
    """
    if z3.is_int_value(term) or z3.is_rational_value(term):
        return str(term.as_string())
    if z3.is_true(term) or z3.is_false(term):
        return str(term.sexpr())
    kind, parts = _kind(term), term.children()
    if kind == z3.Z3_OP_ITE and z3.is_arith(term) and term.eq(abs(parts[1])):
        return f"{'Z.abs' if z3.is_int(term) else 'Rabs'} {_operand(parts[1], term)}"
    if kind == z3.Z3_OP_ITE:
        return "if {} then {} else {}".format(*map(value, parts))
    operands = [_operand(part, term) for part in parts]
    if symbol := (_ARITHMETIC | _BOOLEAN).get(kind):
        return f" {symbol} ".join(operands)
    if kind in _RELATIONS and z3.is_int(parts[0]):
        return f"({_operand(parts[0])} {_RELATIONS[kind]}? {_operand(parts[1])})%Z"
    names = {z3.Z3_OP_UMINUS: "-", z3.Z3_OP_NOT: "negb", z3.Z3_OP_TO_REAL: "IZR"}
    if name := (names | {z3.Z3_OP_UNINTERPRETED: term.decl().name()}).get(kind):
        return " ".join([name, *operands])
    raise UndecidedError(f"{term.decl()} has no meaning in Coq")


def pairs(entries: Sequence[tuple[Term, Term]]) -> str:
    """A list of pairs of integers. A term that is used twice is written once, under a name.

    >>> n = z3.Int("n")
    >>> print(pairs([(n + 1, 2 * (n + 1))]))
    let t0 := n + 1 in (t0, 2 * t0) :: nil
    """
    uses: Counter[int] = Counter()
    parts_first = []

    def visit(term: Term) -> None:
        uses[term.get_id()] += 1
        if uses[term.get_id()] == 1 and term.children():
            for part in term.children():
                visit(part)
            parts_first.append(term)

    for entry in entries:
        for term in entry:
            visit(term)
    shared = [term for term in parts_first if uses[term.get_id()] > 1]
    names = [(term, z3.Const(f"t{i}", term.sort())) for i, term in enumerate(shared)]
    lets = (f"let t{i} := {value(z3.substitute(t, *names[:i]))} in " for i, t in enumerate(shared))
    listed = (", ".join(value(z3.substitute(term, *names)) for term in entry) for entry in entries)
    return "".join([*lets, *(f"({entry}) :: " for entry in listed), "nil"])


def statement(term: Term) -> str:
    """A proposition about all values of the term's variables.

    >>> print(statement(z3.Implies(z3.Int("n") > 0, z3.Real("x") * z3.Real("x") >= 0)))
    forall (n : Z) (x : R), (n > 0)%Z -> ((x * x) >= 0)%R
    """
    free = sorted(smtlib.variables(term).items())
    binders = " ".join(f"({name} : {type_of(variable)})" for name, variable in free)
    return f"forall {binders}, {_proposition(term)}" if free else _proposition(term)


def _proposition(term: Term) -> str:
    kind, parts = _kind(term), term.children()
    if kind in _RELATIONS and not z3.is_bool(parts[0]):
        left, right = map(_operand, parts)
        return f"({left} {_RELATIONS[kind]} {right})%{type_of(parts[0])}"
    if kind not in _CONNECTIVES:
        raise UndecidedError(f"{term.decl()} has no meaning in Coq")
    nested = (
        f"({_proposition(p)})" if _kind(p) in _CONNECTIVES else _proposition(p) for p in parts
    )
    return f" {_CONNECTIVES[kind]} ".join(nested)


def _kind(term: Term) -> int:
    if not z3.is_app(term):
        raise UndecidedError("a quantifier has no meaning in Coq")
    return int(term.decl().kind())


def _operand(term: Term, around: Term = None) -> str:
    text = value(term)
    if around is not None and type_of(around) != type_of(term) and not text.isidentifier():
        return f"({text})%{type_of(term)}"
    return text if text.isidentifier() or text.isdigit() else f"({text})"
