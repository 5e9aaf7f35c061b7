"""Walking z3 terms, and writing them as standard SMT-LIB 2."""

from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap

import z3

from exact.errors import UndecidedError
from exact.paper.operations import Term

_RESERVED = {"_", "abs", "and", "as", "distinct", "div", "exists", "false", "forall", "is_int"}
_RESERVED |= {"ite", "let", "match", "mod", "not", "or", "par", "to_int", "to_real", "true", "xor"}


class NameClashError(UndecidedError):
    """The text would not mean what the terms do."""


def _nodes(terms: Sequence[Term]) -> Iterator[tuple[Term, int, Term]]:
    """Every distinct subterm in a fixed order, with its kind, and its symbol if uninterpreted.

    These are pointers of z3's C interface, which `terms` keep alive. A Python object for each
    subterm would cost more than the solvers do.
    """
    context = z3.main_ctx().ref()
    if any(term.ctx is not z3.main_ctx() for term in terms):
        raise UndecidedError("a term belongs to another z3 context")
    pending, seen = [term.as_ast() for term in reversed(terms)], set()
    while pending:
        node = pending.pop()
        if node.value in seen:
            continue
        seen.add(node.value)
        kind, symbol = z3.Z3_get_ast_kind(context, node), None
        if kind == z3.Z3_QUANTIFIER_AST:
            pending.append(z3.Z3_get_quantifier_body(context, node))
        elif kind == z3.Z3_APP_AST:
            places = reversed(range(z3.Z3_get_app_num_args(context, node)))
            pending += [z3.Z3_get_app_arg(context, node, place) for place in places]
            head = z3.Z3_get_app_decl(context, node)
            if z3.Z3_get_decl_kind(context, head) == z3.Z3_OP_UNINTERPRETED:
                symbol = head
        yield node, kind, symbol


def applications(*terms: Term) -> list[Term]:
    """The variables, and the calls of functions that are not built into the solver."""
    return [z3.ExprRef(node) for node, _, symbol in _nodes(terms) if symbol]


def has_bound_variable(term: Term) -> bool:
    return any(kind == z3.Z3_VAR_AST for _, kind, _ in _nodes([term]))


def symbols(*terms: Term) -> dict[str, Term]:
    """The uninterpreted symbols by name. Text has only names, so each must mean one thing."""
    found: dict[str, Term] = {}
    met = set()
    for node, kind, head in _nodes(terms):
        if kind == z3.Z3_QUANTIFIER_AST:
            _check_binders(z3.QuantifierRef(node))
        elif head and head.value not in met:
            met.add(head.value)
            symbol = z3.FuncDeclRef(head)
            name = symbol.name()
            if not _is_plain(name) or name in found:
                raise NameClashError(f"the name {name} is reserved, or has two meanings")
            found[name] = symbol
    return found


def variables(*terms: Term) -> dict[str, Term]:
    return {name: symbol() for name, symbol in symbols(*terms).items() if symbol.arity() == 0}


def _is_plain(name: str) -> bool:
    return name.isascii() and name.isidentifier() and name not in _RESERVED


def _binders(quantifier: Term) -> list[str]:
    return [quantifier.var_name(i) for i in range(quantifier.num_vars())]


def _check_binders(quantifier: Term) -> None:
    """Printed, a bound name would capture anything of the same name under it."""
    names, inner = _binders(quantifier), []
    for node, kind, symbol in _nodes([quantifier.body()]):
        if kind == z3.Z3_QUANTIFIER_AST:
            inner += _binders(z3.QuantifierRef(node))
        elif symbol:
            inner.append(z3.FuncDeclRef(symbol).name())
    if not all(map(_is_plain, names)) or len(set(names) - set(inner)) < len(names):
        raise NameClashError(f"the bound names {', '.join(names)} clash with a name in their scope")


def script(
    title: str,
    assertions: Sequence[tuple[str, Term]],
    status: str,
    functions: Sequence[tuple[Term, Term]] = (),
) -> str:
    """A file that asserts each commented term. `functions` pairs a call with its body."""
    terms = [term for _, term in assertions] + [body for _, body in functions]
    bound = {call.decl().name() for call, _ in functions}
    declared = symbols(*terms, *(call for call, _ in functions))
    lines = [*_comment(title), f"; Expected answer: {status}", "(set-logic ALL)"]
    for name in sorted(declared.keys() - bound):
        symbol = declared[name]
        domain = " ".join(symbol.domain(i).sexpr() for i in range(symbol.arity()))
        lines.append(f"(declare-fun {name} ({domain}) {symbol.range().sexpr()})")
    for call, body in functions:
        parameters = " ".join(f"({p.sexpr()} {p.sort().sexpr()})" for p in call.children())
        head = f"{call.decl().name()} ({parameters}) {call.sort().sexpr()}"
        recursive = any(term.decl().eq(call.decl()) for term in applications(body))
        lines.append(f"(define-fun{'-rec' if recursive else ''} {head} {body.sexpr()})")
    for comment, term in assertions:
        lines += [*_comment(comment), f"(assert {term.sexpr()})"]
    return "\n".join([*lines, "(check-sat)", ""])


def _comment(text: str) -> Iterable[str]:
    return (f"; {line}" for line in wrap(text, 96))
