"""The value of an expression such as I(X;Y) - I(X;Z) on a joint pmf. It is never run as code."""

import re
from dataclasses import dataclass

from exact.errors import InputError, LimitError, quoted, require
from exact.information.joint import Joint
from exact.information.notation import Expression, Group, Measure, Notation
from exact.numbers.log_number import LogNumber, as_number

_UNITS = {"H": "bits", "I": "bits", "V": "probability", "TV": "probability"}
_OPENING = re.compile(r"\b(?:H|I|V|TV)\s*\(", re.IGNORECASE)


class _ColumnNotation(Notation):
    """A variable is the title of a column: any text without `,`, `;` or `|`."""

    letters = (*_UNITS, *map(str.lower, _UNITS), "Tv", "tV")

    def member(self, nesting: int = 0) -> Group:
        start, depth = self.at, 0
        # If there is one measure and it ends the text, a title's brackets need not match.
        alone = self.tokens[0] in self.letters and len(_OPENING.findall(self.text)) == 1
        alone &= self.tokens[-3] == ")" and self.text.count(")") != self.text.count("(")
        while self.peek() not in ("", ",", ";", "|"):
            depth += {"(": 1, ")": -1}.get(self.peek(), 0)
            if (not self.peek(1)) if alone else depth < 0:
                break
            self.at += 1
        if self.at == start or (depth > 0 and self.tokens[start] == "(" and not alone):
            self.at = start
            return super().member(nesting)
        self.variables.append(title := self.since(start))
        return (title,)


@dataclass(frozen=True)
class Query:
    """A linear combination of measures, the variables that it names, and its unit."""

    expression: Expression
    variables: tuple[str, ...]
    unit: str

    @classmethod
    def parse(cls, text: str) -> "Query":
        """
        >>> Query.parse("I(S;Y) - I(S;Eve's copy)").variables
        ('S', 'Y', 'S', "Eve's copy")
        """
        require(text, str, "a query")
        reader = _ColumnNotation(text)
        try:
            expression = reader.sum()
            reader.expect("")
            units = {_UNITS[key.letter] for key in expression if isinstance(key, Measure)}
            if len(units) > 1 or not reader.variables:
                raise InputError("it mixes bits and probabilities" if units else "it names nothing")
        except InputError as error:
            kind = LimitError if isinstance(error, LimitError) else InputError
            examples = "write it like H(X,Y), I(X;Y) - I(X;Z), V(X|Y) or TV(X;Y)"
            raise kind(f"{quoted(text)} is not a query: {error}; {examples}") from None
        return cls(expression, tuple(reader.variables), min(units, default="bits"))

    def on(self, joint: Joint) -> LogNumber:
        values = (_value(joint, key) * times for key, times in self.expression.items())
        return sum(values, LogNumber(0))


def _value(joint: Joint, key: Measure | str) -> LogNumber:
    match key:
        case Measure("H", [x], given):
            return joint.entropy(x, given)
        case Measure("V", [x], given):
            return as_number(joint.vulnerability(x, given))
        case Measure("TV", [x, y], given):
            return as_number(joint.total_variation(x, y, given))
        case Measure("I", [x, y], given):
            return joint.mutual_information(x, y, given)
        case Measure("I", groups, given):  # I(X;Y;Z) = I(X;Y) - I(X;Y|Z)
            fewer = Measure("I", groups[:-1], given)
            return _value(joint, fewer) - _value(joint, fewer._replace(given=given + groups[-1]))
    return LogNumber(1)


def info(joint: Joint, query: str) -> LogNumber:
    """The exact value of a linear combination of information measures.

    | Measure | Formula | Unit |
    |---|---|---|
    | `H(X)` | -Σ p(x)·log2 p(x) | bits |
    | `I(X;Y)` | H(X) + H(Y) - H(X,Y) | bits |
    | `V(X)` | max p(x), the chance that the best guess is right | probability |
    | `TV(X;Y)` | the total variation between p(x,y) and p(x)·p(y) | probability |

    Each may have a condition, as in `H(X|Y)`, and is then averaged over it. Commas join
    variables. `I(X;Y;Z)` is `I(X;Y) - I(X;Y|Z)`.

    Args:
        joint: The distribution.
        query: Measures in one unit, with rational coefficients, as `search` takes them.

    Returns:
        The value, as an exact number.

    Raises:
        InputError: If the query cannot be read, or names a variable that `joint` lacks.

    Examples:
        >>> from pncsec import Joint, info
        >>> joint = Joint.from_samples({"S": [0, 1, 2, 3], "N": [0, 0, 1, 1]})
        >>> info(joint, "H(S|N)"), info(joint, "H(S) - I(S;N)/2")
        (<LogNumber 1>, <LogNumber 3/2>)
    """
    require(joint, Joint, "the table, which read_table reads from a file,")
    return Query.parse(query).on(joint)
