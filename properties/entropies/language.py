"""A conjecture about entropies and its facts, from the text that a user types."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from exact.errors import InputError, LimitError, quoted, require
from exact.information.notation import Group, Measure
from properties.entropies.forms import ONE, Form, Relation, Term, combined, union
from properties.entropies.parser import Parser, Statement
from properties.sizes.conjecture import NAMES

MAX_VARIABLES = 14
MAX_LENGTH = 100_000


def is_about_entropies(text: str, given: Sequence[str] = ()) -> bool:
    """
    >>> is_about_entropies("2H(X) >= I(X;Y)"), is_about_entropies("gap_bob < 0.7")
    (True, False)
    """
    if given or re.search(r"(?<![A-Za-z_])([HIhi]|independent)\s*[(\[]", text):
        return True
    # Markov chains compare nothing, and name no size or column.
    links = re.sub("<?->", "-", text)
    is_chain = re.search("[-−–→↔]", links) and not re.search("[<>=≤≥≠]", links)
    return bool(is_chain) and set(Parser(text).tokens).isdisjoint(NAMES)


@dataclass(frozen=True)
class Problem:
    """The conjecture holds if the facts imply every goal. An equation is two goals."""

    names: tuple[str, ...]
    goals: tuple[Relation, ...]
    facts: tuple[Relation, ...]

    def subsets(self) -> list[int]:
        """The sets of variables whose entropies matter."""
        return sorted({s for relation in self.goals + self.facts for s in relation.form} - {ONE})


def parse(conjecture: str, given: Sequence[str] = ()) -> Problem:
    """
    >>> problem = parse("I(X;Z) <= I(X;Y)", ["X - Y - Z"])
    >>> problem.names, problem.facts[0].text
    (('X', 'Y', 'Z'), 'I(X;Z|Y) == 0')
    """
    texts = [conjecture, *given]
    for text in texts:
        require(text, str, "a conjecture or a fact")
    if (length := sum(map(len, texts))) > MAX_LENGTH:
        raise LimitError(
            f"a conjecture and its facts may have {MAX_LENGTH:,} characters, not {length:,}"
        )
    parser = Parser(conjecture)
    typed_facts, typed_claims = [], parser.statements()
    if parser.take("implies"):
        typed_facts, typed_claims = typed_claims, parser.statements()
    parser.expect("")
    for number, text in enumerate(given, 1):
        try:
            typed_facts += (reader := Parser(text)).statements()
            reader.expect("")
        except InputError as error:
            raise type(error)(f"fact {number}, {quoted(text)}: {error}") from None
        parser.variables += reader.variables
    names = _ordered(set(parser.variables))
    facts, claims = ([relation(s, names) for s in typed] for typed in (typed_facts, typed_claims))
    goals = [
        replace(claim, sign=sign)
        for claim in claims
        for sign in (("<=", ">=") if claim.sign == "==" else (claim.sign,))
    ]
    return Problem(names, _distinct(goals), _distinct(facts))


def relation(statement: Statement, names: Sequence[str]) -> Relation:
    """The statement in joint entropies."""

    def subset(group: Group) -> int:
        return union(1 << names.index(name) for name in group)

    def form(key: Measure | str) -> Form:
        """I(X; Y; Z) is I(X; Y) - I(X; Y | Z), and so on: inclusion and exclusion."""
        if isinstance(key, str):
            return {ONE: 1}
        signed = [(-1, subset(key.given))]
        for group in map(subset, key.groups):
            signed += [(-sign, joint | group) for sign, joint in signed]
        return combined((sign, {joint: 1}) for sign, joint in signed if joint)

    left, sign, right, sides, source = statement
    if source and isinstance(measure := next(iter(left)), Measure):
        sides = Term(*map(subset, (*measure.groups, measure.given))).text(names), "0"
    forms = [combined((times, form(key)) for key, times in side.items()) for side in (left, right)]
    return Relation(forms[0], sign, forms[1], sides, source)


def _distinct(relations: Sequence[Relation]) -> tuple[Relation, ...]:
    return tuple({relation.text: relation for relation in relations}.values())


def _ordered(names: set[str]) -> tuple[str, ...]:
    """In the order of a dictionary, but with X2 before X10."""
    if len(names) > MAX_VARIABLES:
        raise LimitError(
            f"a conjecture and its facts may have {MAX_VARIABLES} variables, not {len(names)}; "
            "give one name to variables that always appear together"
        )
    return tuple(sorted(names, key=lambda n: (re.sub(r"\d+", lambda d: d[0].zfill(9), n), n)))
