"""The tokenizer that the grammars of points, sizes and entropies share. Nothing is run as code."""

import re
from functools import cache

from exact.errors import InputError, LimitError, quoted

MAX_NESTING = 100
NAME = re.compile(r"[^\W\d]\w*'*")
NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_SPELLINGS = {"**": "^", "=": "==", "≤": "<=", "≥": ">=", "≠": "!=", "π": "pi"}
_SPELLINGS |= {"−": "-", "–": "-", "·": "*", "×": "*"}


@cache
def token_pattern(words: str = NAME.pattern) -> re.Pattern[str]:
    return re.compile(rf"{NUMBER.pattern}|{words}|\*\*|<->|->|[<>=!]=|\S")


def check_nesting(depth: int, what: str = "an expression", most: int = MAX_NESTING) -> None:
    if depth > most:
        raise LimitError(f"{what} may be nested {most} deep")


class Tokens:
    """A cursor over numbers, words and signs, each in one spelling. The end is the empty token.

    >>> Tokens("2·H(X') ≤ 1e3").tokens
    ['2', '*', 'H', '(', "X'", ')', '<=', '1e3', '', '']
    """

    def __init__(self, text: str, words: str = NAME.pattern) -> None:
        found = list(token_pattern(words).finditer(text))
        self.text, self.at = text, 0
        self.tokens = [_SPELLINGS.get(match[0], match[0]) for match in found] + ["", ""]
        self._spans = [match.span() for match in found] + [(len(text), len(text))]

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.at + ahead]

    def take(self, *wanted: str) -> str:
        """Pass the next token and return it, if it is one of these. Otherwise return nothing."""
        if (token := self.tokens[self.at]) not in wanted:
            return ""
        self.at += 1
        return token

    def expect(self, token: str) -> None:
        if self.peek() != token:
            raise self.unexpected(quoted(token) if token else "an operator or the end")
        self.at += 1

    def since(self, start: int) -> str:
        """What was typed from the token at `start` up to the cursor."""
        return self.text[self._spans[start][0] : self._spans[self.at - 1][1]]

    def place(self, at: int) -> str:
        return f"character {self._spans[at][0] + 1}"

    def unexpected(self, wanted: str) -> InputError:
        found = quoted(self.peek()) if self.peek() else "the end"
        return InputError(f"{self.place(self.at)}: expected {wanted}, but found {found}")
