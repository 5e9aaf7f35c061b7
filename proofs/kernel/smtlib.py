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


def subterms(*terms: Term) -> Iterator[Term]:
    """Every distinct subterm, in a fixed order."""
    pending, seen = list(reversed(terms)), set()
    while pending:
        term = pending.pop()
        if term.get_id() not in seen:
            seen.add(term.get_id())
            yield term
            pending += reversed(term.children())


def applications(*terms: Term) -> list[Term]:
    """The variables, and the calls of functions that are not built into the solver."""
    calls = ((term, term.decl()) for term in subterms(*terms) if z3.is_app(term))
    return [term for term, symbol in calls if symbol.kind() == z3.Z3_OP_UNINTERPRETED]


def symbols(*terms: Term) -> dict[str, Term]:
    """The uninterpreted symbols by name. Text has only names, so each must mean one thing."""
    found: dict[str, Term] = {}
    for term in subterms(*terms):
        if z3.is_quantifier(term):
            _check_binders(term)
        elif z3.is_app(term) and (symbol := term.decl()).kind() == z3.Z3_OP_UNINTERPRETED:
            name = symbol.name()
            if not _is_plain(name) or not symbol.eq(found.setdefault(name, symbol)):
                raise NameClashError(f"the name {name} is reserved, or has two meanings")
    return found


def variables(*terms: Term) -> dict[str, Term]:
    return {name: symbol() for name, symbol in symbols(*terms).items() if symbol.arity() == 0}


def _is_plain(name: str) -> bool:
    return name.isascii() and name.isidentifier() and name not in _RESERVED


def _binders(quantifier: Term) -> list[str]:
    return [quantifier.var_name(i) for i in range(quantifier.num_vars())]


def _check_binders(quantifier: Term) -> None:
    """Printed, a bound name would capture anything of the same name under it."""
    names, body = _binders(quantifier), quantifier.body()
    inner = [term.decl().name() for term in applications(body)]
    inner += [name for term in subterms(body) if z3.is_quantifier(term) for name in _binders(term)]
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
        lines.append(f"(define-fun{'-rec' * recursive} {head} {body.sexpr()})")
    for comment, term in assertions:
        lines += [*_comment(comment), f"(assert {term.sexpr()})"]
    return "\n".join([*lines, "(check-sat)", ""])


def _comment(text: str) -> Iterable[str]:
    return (f"; {line}" for line in wrap(text, 96))
