"""The grammar of conjectures about sizes, read by precedence climbing. Nothing is run as code."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from exact.errors import InputError, LimitError, quoted, suggestion
from exact.numbers.literals import parse_rational
from exact.numbers.tokens import Tokens, check_nesting
from exact.paper.rates import COLUMNS

MAX_LENGTH = 2_000

NAMES = ("M_A", "M_B", "m_A", "m_B", *COLUMNS)
FUNCTIONS = {"abs": 1, "log2": 1, "sqrt": 1, "min": 2, "max": 2}
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
CONNECTIVES = ("implies", "or", "and", "not")

_POWER = {"implies": 1, "or": 2, "and": 3, **dict.fromkeys(COMPARISONS, 5)}
_POWER |= {"+": 6, "-": 6, "*": 7, "/": 7, "^": 9}


@dataclass(frozen=True)
class Node:
    """An operator or a function with its operands, a name, or (with `value`) a number."""

    head: str
    operands: tuple[Node, ...] = ()
    value: Fraction | None = None
    text: str = ""
    depth: int = 0

    @property
    def is_statement(self) -> bool:
        return self.head in COMPARISONS + CONNECTIVES

    def walk(self) -> Iterator[Node]:
        yield self
        for operand in self.operands:
            yield from operand.walk()

    def names(self) -> list[str]:
        return list(dict.fromkeys(node.head for node in self.walk() if node.head in NAMES))


def parse(text: str) -> Node:
    """
    >>> parse("M_B >= 4*M_A implies gap_bob < 0.35").names()
    ['M_B', 'M_A', 'gap_bob']
    """
    if len(text) > MAX_LENGTH:
        raise LimitError(f"a conjecture may have {MAX_LENGTH:,} characters, not {len(text):,}")
    parser = _Parser(text)
    tree = parser.expression(0, 0)
    parser.expect("")
    if not tree.is_statement:
        raise InputError("a conjecture must compare two values, as in gap_bob < 0.7")
    return tree


class _Parser(Tokens):
    def expression(self, least_power: int, nesting: int) -> Node:
        start, last_compared = self.at, None
        left = self._operand(nesting)
        while (power := _POWER.get(operator := self.peek(), 0)) > least_power:
            self.at += 1
            to_the_right = operator in ("implies", "^")
            right = self.expression(power - 1 if to_the_right else power, nesting + 1)
            if operator in COMPARISONS and last_compared is not None:
                left = self._node(
                    "and", start, left, self._node(operator, start, last_compared, right)
                )
            else:
                left = self._node(operator, start, left, right)
            last_compared = right if operator in COMPARISONS else None
        return left

    def _operand(self, nesting: int) -> Node:
        check_nesting(nesting)
        start, token = self.at, self.peek()
        if not re.match(r"[-+(]|\.?[0-9]|[A-Za-z_]", token) or token in CONNECTIVES[:3]:
            raise self.unexpected("a name or a number")
        self.at += 1
        if token == "not":
            return self._node(token, start, self.expression(4, nesting + 1))
        if token in ("-", "+"):
            zero = Node("number", value=Fraction(0))
            return self._node(token, start, zero, self.expression(8, nesting + 1))
        if token == "(":
            inner = self.expression(0, nesting + 1)
            self.expect(")")
            return inner
        if token in FUNCTIONS:
            arguments = []
            for before in "(,"[: FUNCTIONS[token]]:
                self.expect(before)
                arguments.append(self.expression(0, nesting + 1))
            while token in ("min", "max") and self.peek() == ",":
                so_far = self._node(token, start, *arguments)
                self.expect(",")
                arguments = [so_far, self.expression(0, nesting + 1)]
            self.expect(")")
            if token == "sqrt":
                return self._node("^", start, *arguments, Node("number", value=Fraction(1, 2)))
            return self._node(token, start, *arguments)
        if token in NAMES:
            return Node(token, text=token)
        if token[0] in ".0123456789":
            return Node("number", value=parse_rational(token), text=token)
        hint = suggestion(token, [*NAMES, *FUNCTIONS, *CONNECTIVES])
        raise InputError(f"{self.place(start)}: there is no name {quoted(token)}; {hint}")

    def _node(self, head: str, start: int, *operands: Node) -> Node:
        text = self.since(start)
        if any(operand.is_statement != (head in CONNECTIVES) for operand in operands):
            needs = "comparisons" if head in CONNECTIVES else "numbers"
            raise InputError(f"in {quoted(text)}, {quoted(head)} needs {needs}")
        depth = 1 + max(operand.depth for operand in operands)
        check_nesting(depth)
        return Node(head, operands, None, text, depth)
