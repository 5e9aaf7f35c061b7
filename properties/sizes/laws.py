"""A conjecture as a statement about polynomials, and the laws that their atoms obey.

Each law holds at all of the paper's sizes, so a set of them can only be too weak. `refine` adds
those that matter near one pair of sizes.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import floor, lcm

from exact.errors import LimitError
from exact.numbers.enclosed import OPERATORS
from exact.paper.rates import COLUMNS
from exact.paper.sizes import MAX_LOG_SIZE
from proofs.smt_text import TRUE, apply, both, implies, negation
from properties.sizes import algebra
from properties.sizes.algebra import LOG2_E, LOG_MA, LOG_MB, MA, MB, Atom, Poly, alone, exp2, log2
from properties.sizes.conjecture import COMPARISONS, Node
from properties.sizes.smt import relation, same_sign
from properties.sizes.values import STIRLING, Values, depends_on, named

ALGEBRA, ARB = "log2-laws", "arb"
_WRITTEN_OUT = 2
_MAX_MULTIPLE = 8
_MAX_POINTS = 24
_MAX_SPLITS = 3
_MAX_SUMMANDS = 3
_FARTHEST = 4 * MAX_LOG_SIZE


class Laws:
    """`known` maps each law to what it rests on, and `atoms` lists all that they name.

    With `keep_factors`, a large operand of a product or a power is not multiplied out. It becomes
    an atom, listed in `factors`, whose law is that it equals the operand.
    """

    def __init__(self, *, keep_factors: bool = False) -> None:
        self.keep_factors = keep_factors
        self.factors: dict[Poly, Poly] = {}
        self.known: dict[str, str] = {}
        self.atoms: list[Atom] = []
        self._graph: dict[Poly, tuple[Poly, str]] = {}
        self._degree = 1
        self._add(both(self._say(LOG_MA, ">=", 1), self._say(LOG_MB - LOG_MA, ">=", 1)))
        self._add(both(self._say(MA, ">=", 2), self._say(MB, ">=", 2 * MA)))
        for exponent in (LOG_MA, LOG_MB, LOG_MB - LOG_MA):
            self._graph[exponent] = exp2(exponent), TRUE
            self._anchor(exponent, 1)

    def holds(self, node: Node) -> str:
        """That it can be evaluated, left to right, and is true."""
        return both(*self._statement(node))

    def refine(self, log_ma: int, log_mb: int) -> None:
        values = Values(log_ma, log_mb)
        for unknown in list(self.atoms):
            if unknown.kind in (*COLUMNS, *STIRLING, "log", "power") and log_ma <= MAX_LOG_SIZE:
                with suppress(LimitError):
                    self._pin(unknown, values, log_ma, log_mb)
            if unknown.kind == "log" and 1 < len(unknown.argument.terms) <= _MAX_SUMMANDS:
                with suppress(LimitError):
                    self._tangents(unknown)
        for exponent in list(self._graph):
            with suppress(LimitError):
                ends = values.enclosure(exponent) if _varies(exponent) else None
                if ends and abs(ends[1]) <= _FARTHEST:
                    self._anchor(exponent, floor(ends[1]))

    def bracket(self, ma: Fraction, mb: Fraction) -> None:
        """The powers of two next to a model's sizes, which may be far from its 2^m_A and 2^m_B."""
        for exponent, size in ((LOG_MA, ma), (LOG_MB, mb)):
            if (whole := floor(size).bit_length() - 1) <= _FARTHEST:
                self._anchor(exponent, whole)

    def _add(self, law: str, source: str = ALGEBRA) -> None:
        self.known.setdefault(law, source)

    def _say(self, left: Poly, symbol: str, right: algebra.Value = 0) -> str:
        self._meet(left, Poly.of(right))
        return relation(left, symbol, right)

    def _comparison(self, node: Node, split: tuple[Node, ...] = ()) -> tuple[str, str]:
        """A power is 2^(y·log2 x), except that 0^y is 0. Those in `split` have had that case."""
        powers = (part for part in node.walk() if part.head == "^" and part not in split)
        for power in powers if len(split) < _MAX_SPLITS else ():
            (base_ok, base), (exponent_ok, exponent) = map(self._value, power.operands)
            if not _is_integer(exponent) and not base.plainly_positive:
                zero = both(base_ok, exponent_ok, self._say(base, "=="), self._say(exponent, ">"))
                cases = (self._comparison(n, (*split, power)) for n in (_zeroed(node, power), node))
                defined, true = (apply("ite", zero, *pair) for pair in zip(*cases, strict=True))
                return defined, true
        (left_ok, left), (right_ok, right) = map(self._value, node.operands)
        with suppress(LimitError):
            self._restate(left - right)
        return both(left_ok, right_ok), self._say(left, node.head, right)

    def _statement(self, node: Node) -> tuple[str, str]:
        if node.head in COMPARISONS:
            return self._comparison(node)
        first_ok, first = self._statement(node.operands[0])
        if node.head == "not":
            return first_ok, negation(first)
        second_ok, second = self._statement(node.operands[1])
        needed = negation(first) if node.head == "or" else first
        defined = first_ok if second_ok == TRUE else both(first_ok, implies(needed, second_ok))
        return defined, apply("=>" if node.head == "implies" else node.head, first, second)

    def _value(self, node: Node) -> tuple[str, Poly]:
        """A condition under which it is defined, and its value there."""
        if not node.operands:
            value = named(node.head) if node.value is None else Poly.of(node.value)
            return TRUE, self.factors.get(value, value)
        conditions, values = zip(*map(self._value, node.operands), strict=True)
        defined, first, last = both(*conditions), values[0], values[-1]
        if node.head == "^":
            first = self._factor(first)
        elif node.head in ("*", "/") and last.atoms and (first.atoms or node.head == "/"):
            first, last = self._factor(first), self._factor(last)
        match node.head:
            case "abs":
                return defined, abs(first)
            case "min":
                return defined, algebra.least(first, last)
            case "max":
                return defined, first + last - algebra.least(first, last)
            case "log2":
                self._expand_logarithm(node.operands[0])
                return both(defined, self._say(first, ">")), log2(first)
            case "^" if last.constant is not None and last.constant.denominator == 1:
                divisor = self._say(first, "!=") if last.constant < 0 else TRUE
                return both(defined, divisor), first ** int(last.constant)
            case "^":
                exponent = last * log2(first)
                self._plot(exponent, exp2(exponent))
                return both(defined, self._say(first, ">")), exp2(exponent)
            case "/":
                defined = both(defined, self._say(last, "!="))
        return defined, OPERATORS[node.head](first, last)

    def _factor(self, value: Poly) -> Poly:
        if not self.keep_factors or _is_small(value):
            return value
        whole = algebra.atom("factor", value, positive=value.plainly_positive)
        return self.factors.setdefault(value, whole)

    def _expand_logarithm(self, node: Node) -> None:
        """The normal form splits off single terms. This splits products of sums."""
        if node.head not in ("*", "/", "^") or any(n.head == "log2" for n in node.walk()):
            return
        first, last, whole = (self._value(part)[1] for part in (*node.operands, node))
        if node.head == "^":
            parts, total = [first], last * log2(first)
        else:
            parts, total = [first, last], log2(first) + log2(last) * (1 if node.head == "*" else -1)
        if total != log2(whole):
            defined = both(*(self._say(part, ">") for part in parts), self._logs_defined(total))
            self._add(implies(defined, self._say(log2(whole), "==", total)))
        for operand in node.operands[: len(parts)]:
            self._expand_logarithm(operand)

    def _restate(self, difference: Poly) -> None:
        """Compare logarithms by their powers, and powers by their logarithms."""
        kinds = {unknown.kind for unknown in difference.atoms}
        monomials = [monomial for monomial, _ in difference.terms]
        for monomial in monomials:
            slow = (abs(power) for factor, power in monomial if factor.kind[:2] != "M_")
            self._degree = max(self._degree, sum(slow))
        added, taken = difference.sides()
        if kinds <= {"M_A", "M_B", "power"} and len(added.terms) == len(taken.terms) == 1:
            self._same_sign(TRUE, difference, log2(added) - log2(taken))
        elif kinds <= {"m_A", "m_B", "log"} and _is_linear(difference) and _varies(difference):
            multiples = [c for monomial, c in difference.terms if monomial]
            scaled = difference * lcm(*(c.denominator for c in multiples))
            if all(abs(c) <= _MAX_MULTIPLE for monomial, c in scaled.terms if monomial):
                added, taken = scaled.sides()
                self._same_sign(self._logs_defined(scaled), scaled, exp2(added) - exp2(taken))

    def _same_sign(self, condition: str, first: Poly, second: Poly) -> None:
        self._meet(first, second)
        self._add(implies(condition, same_sign(first, second)))

    def _logs_defined(self, exponent: Poly) -> str:
        logs = (log for log in exponent.atoms if log.kind == "log" and not log.positive)
        return both(*(self._say(log.argument, ">") for log in logs))

    def _meet(self, *values: Poly) -> None:
        for unknown in (unknown for value in values for unknown in value.atoms):
            if unknown not in self.atoms:
                self.atoms.append(unknown)
                self._meet(unknown.argument)
                for law, source in self._own_laws(unknown):
                    self._add(law, source)

    def _own_laws(self, unknown: Atom) -> Iterator[tuple[str, str]]:
        value, inner, say = alone(((unknown, 1),)), unknown.argument, self._say
        if unknown.positive:
            # `relation` takes this for granted.
            yield f"(> {unknown.name} 0.0)", ALGEBRA
        if not depends_on(unknown):
            self._pin(unknown, Values(1, 2), 1, 2)
        if unknown.kind in COLUMNS:
            yield say(value, ">="), "shannon"
        elif unknown.kind in STIRLING:
            yield both(say(value, ">="), say(value, "<=", log2(inner) / 2)), "stirling"
        elif unknown.kind == "abs":
            cases = say(value, "==", inner), say(value + inner, "==")
            yield apply("ite", say(inner, ">="), *cases), ALGEBRA
        elif unknown.kind == "factor":
            # Given an equation, z3 would substitute it, and multiply out after all.
            yield both(say(value, "<=", inner), say(value, ">=", inner)), ALGEBRA
        elif unknown.kind == "inverse":
            yield implies(say(inner, "!="), say(value * inner, "==", 1)), ALGEBRA
        elif unknown.kind == "log":
            self._plot(value, inner)
        elif unknown.kind == "power":
            self._plot(inner, value)
            root = inner.terms[0][1].denominator
            if len(inner.terms) == 1 and 1 < root <= algebra.MAX_ROOT:
                law = say(value**root, "==", exp2(inner * root))
                yield implies(self._logs_defined(inner), law), ALGEBRA

    def _plot(self, exponent: Poly, power: Poly) -> None:
        """One more point on the graph of 2^x, which is increasing and convex."""
        if exponent in self._graph or len(self._graph) >= _MAX_POINTS:
            return
        others, defined = list(self._graph.items()), self._logs_defined(exponent)
        self._graph[exponent] = power, defined
        for other, (its_power, its_condition) in others:
            if _varies(exponent) or (_varies(other) and not _is_whole(other)):
                self._same_sign(both(defined, its_condition), exponent - other, power - its_power)
        if _varies(exponent):
            self._anchor(exponent, 0)

    def _anchor(self, exponent: Poly, whole: int) -> None:
        """What 2^whole says of 2^exponent."""
        (power, defined), say, height = self._graph[exponent], self._say, Fraction(2) ** whole
        past = exponent - whole
        self._same_sign(defined, past, power - height)
        if _is_whole(exponent):
            above = both(say(past, ">=", 1), say(power, ">=", 2 * height))
            below = both(say(past, "<=", -1), say(power, "<=", height / 2))
            self._add(apply("or", below, say(past, "=="), above))
            self._add(say(power, ">=", (past + 1) * height))
        else:
            self._same_sign(defined, past - 1, power - 2 * height)
            self._add(implies(defined, say((power - height) * LOG2_E, ">=", past * height)))
        # 2^x/x^k is increasing from x = k·log2(e) on.
        if (k := min(self._degree, 2 * whole // 3)) > 1:
            with suppress(LimitError):
                grown = say(power, ">=", (exponent / whole) ** k * height)
                self._add(implies(both(defined, say(past, ">=")), grown))

    def _tangents(self, log: Atom) -> None:
        """1 - 1/x <= ln(x) <= x - 1, where x is a sum over one of its terms."""
        total, say = log.argument, self._say
        for term in (Poly((term,)) for term in total.terms):
            if term.plainly_positive and _varies(total):
                rise, most = alone(((log, 1),)) - log2(term), LOG2_E * (total - term)
                between = say(rise * term, "<=", most), say(rise * total, ">=", most)
                self._add(implies(say(total, ">"), *between))

    def _pin(self, unknown: Atom, values: Values, log_ma: int, log_mb: int) -> None:
        """The atom's value, wherever the sizes that it depends on are these."""
        places = {"m_A": relation(LOG_MA, "==", log_ma), "m_B": relation(LOG_MB, "==", log_mb)}
        if unknown.kind in COLUMNS:
            # `paper_leak` has one form for M_B = 2·M_A, and one for all the rest.
            places["m_B"] = relation(LOG_MB - LOG_MA, "==" if log_mb == log_ma + 1 else ">", 1)
        there = both(*(places[name] for name in sorted(depends_on(unknown))))
        value = alone(((unknown, 1),))
        if unknown.kind in (*COLUMNS, *STIRLING) and log_ma <= _WRITTEN_OUT:
            self._add(implies(there, self._say(value, "==", values.exactly(unknown))))
        elif ends := values.enclosure(value):
            within = relation(value, ">=", ends[0]), relation(value, "<=", ends[1])
            self._add(implies(there, *within), ARB)


def _zeroed(node: Node, part: Node) -> Node:
    if node == part:
        return Node("number", value=Fraction(0))
    return replace(node, operands=tuple(_zeroed(operand, part) for operand in node.operands))


def _is_integer(value: Poly) -> bool:
    return value.constant is not None and value.constant.denominator == 1


def _is_small(value: Poly) -> bool:
    """Whether it is one term, with low powers and nothing below the line."""
    powers = (power for monomial, _ in value.terms for _, power in monomial)
    return len(value.terms) <= 1 and all(0 < power <= _MAX_MULTIPLE for power in powers)


def _varies(value: Poly) -> bool:
    return any(map(depends_on, value.atoms))


def _is_linear(value: Poly) -> bool:
    return all([power for _, power in monomial] in ([], [1]) for monomial, _ in value.terms)


def _is_whole(value: Poly) -> bool:
    return all(
        c.denominator == 1 and all(f.kind in ("m_A", "m_B") and power > 0 for f, power in monomial)
        for monomial, c in value.terms
    )
