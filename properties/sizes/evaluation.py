"""A conjecture's truth at one pair of sizes, in exact arithmetic."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from exact.numbers import enclosed
from exact.numbers.enclosed import Real
from exact.numbers.log_number import LogNumber
from exact.paper.rates import column_value
from exact.paper.sizes import log_size
from properties.result import Comparison
from properties.sizes.conjecture import Node

RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


@dataclass
class Evaluation:
    """`and`, `or` and `implies` look at their right side only if they must."""

    ma: int
    mb: int
    comparisons: list[Comparison] = field(default_factory=list)
    premises: set[str] = field(default_factory=set)
    """The left sides of `implies` that were true."""

    def holds(self, node: Node) -> bool:
        first, last = node.operands[0], node.operands[-1]
        match node.head:
            case "not":
                return not self.holds(first)
            case "and":
                return self.holds(first) and self.holds(last)
            case "or":
                return self.holds(first) or self.holds(last)
            case "implies":
                if not self.holds(first):
                    return True
                self.premises.add(first.text)
                return self.holds(last)
        left, right = self.value(first), self.value(last)
        holds = bool(RELATIONS[node.head](enclosed.combine("-", left, right).sign(), 0))
        self.comparisons.append(Comparison(node.text, left, right, holds))
        return holds

    def value(self, node: Node) -> Real:
        if node.value is not None:
            return LogNumber(node.value)
        if not node.operands:
            return self._named(node.head)
        values = [self.value(operand) for operand in node.operands]
        first, last = values[0], values[-1]
        match node.head:
            case "^":
                return enclosed.power(first, last)
            case "log2":
                return enclosed.logarithm(first)
            case "abs":
                return enclosed.combine("*", first, LogNumber(first.sign()))
            case "min" | "max":
                smaller = enclosed.combine("-", first, last).sign() < 0
                return first if smaller == (node.head == "min") else last
        return enclosed.combine(node.head, first, last)

    def _named(self, name: str) -> LogNumber:
        sizes = {"M_A": self.ma, "M_B": self.mb, "m_A": log_size(self.ma), "m_B": log_size(self.mb)}
        return LogNumber(sizes[name]) if name in sizes else column_value(name, self.ma, self.mb)
