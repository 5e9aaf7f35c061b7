"""A conjecture and its facts as linear forms in joint entropies and real numbers."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

from exact.errors import InputError, LimitError, quoted, require
from exact.information.notation import CONSTANT, Group, Measure
from properties.entropies.forms import ONE, Form, Rational, Relation, Term, combined, union
from properties.entropies.hints import hint
from properties.entropies.parser import Parser, Statement
from properties.sizes.conjecture import NAMES

MAX_VARIABLES = 20
MAX_REALS = 100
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
    is_chain = (re.search("[-−–→↔]", links) or hint(text)) and not re.search("[<>=≤≥≠]", links)
    return bool(is_chain) and set(Parser(text).tokens).isdisjoint(NAMES)


class PlacedFact(str):
    """A fact that knows its line in a file, for error messages."""

    place = ""


class SumFact(NamedTuple):
    """A fact such as Y = A + B: on the support, Σ coefficients[i]·(variable i) = 0."""

    text: str
    coefficients: Mapping[int, Rational]


@dataclass(frozen=True)
class Problem:
    """The conjecture holds if the facts imply every goal. An equation is two goals.

    `names` are the random variables, and `reals` the real numbers. What each of the `sums`
    says about entropies is among the facts.
    """

    names: tuple[str, ...]
    goals: tuple[Relation, ...]
    facts: tuple[Relation, ...]
    reals: tuple[str, ...] = ()
    sums: tuple[SumFact, ...] = ()

    def subsets(self) -> list[int]:
        """The sets of variables whose entropies matter."""
        return sorted({s for relation in self.goals + self.facts for s in relation.subsets})


def parse(conjecture: str, given: Sequence[str] = ()) -> Problem:
    """
    >>> problem = parse("I(X;Z) <= R", ["X - Y - Z", "H(Y) <= R"])
    >>> problem.names, problem.reals, problem.facts[0].text
    (('X', 'Y', 'Z'), ('R',), 'I(X;Z|Y) == 0')
    """
    claims, facts, variables = _read(conjecture, given)
    sums = _sums([fact for fact, _ in facts], variables)
    facts = [(fact, place) for fact, place in facts if fact not in sums]
    for statement, place in [*facts, *((claim, "") for claim in claims)]:
        if clash := sorted(statement.bare_names & variables):
            raise InputError(
                f"{place}{clash[0]} is a random variable, so it cannot be a real number in "
                f"{quoted(statement.text)}; write H({clash[0]}), or give a sum such as "
                "Y = A + B, with no constant term, as a fact"
            )
    limited = {name for fact, _ in facts for name in fact.bare_names}
    free = {name for claim in claims for name in claim.bare_names} - limited
    if column := free.intersection(NAMES):
        raise InputError(
            f"character {conjecture.index(min(column)) + 1}: expected entropies or a real number "
            f"that a fact limits, but found {quoted(min(column))}, which is about sizes"
        )
    names = _ordered(variables, MAX_VARIABLES, "variables")
    reals = _ordered(limited | free, MAX_REALS, "real numbers")
    added = tuple(_sum(statement, names) for statement in sums)
    known = [relation(fact, names, reals) for fact, _ in facts]
    known += [fact for each in added for fact in _dependences(each, names)]
    goals = [
        replace(relation(claim, names, reals), sign=sign)
        for claim in claims
        for sign in (("<=", ">=") if claim.sign == "==" else (claim.sign,))
    ]
    return Problem(names, _distinct(goals), _distinct(known), reals, added)


def relation(statement: Statement, names: Sequence[str], reals: Sequence[str] = ()) -> Relation:
    """The statement in joint entropies."""

    def subset(group: Group) -> int:
        return union(1 << names.index(name) for name in group)

    def form(key: Measure | str) -> Form:
        """I(X; Y; Z) is I(X; Y) - I(X; Y | Z), and so on: inclusion and exclusion."""
        if isinstance(key, str):
            return {ONE if key == CONSTANT else ~reals.index(key): 1}
        signed = [(-1, subset(key.given))]
        for group in map(subset, key.groups):
            signed += [(-sign, joint | group) for sign, joint in signed]
        return combined((sign, {joint: 1}) for sign, joint in signed if joint)

    left, sign, right, sides, source = statement
    if source and isinstance(measure := next(iter(left)), Measure):
        sides = Term(*map(subset, (*measure.groups, measure.given))).text(names), "0"
    forms = [combined((times, form(key)) for key, times in side.items()) for side in (left, right)]
    return Relation(forms[0], sign, forms[1], sides, source)


@contextmanager
def parsing(text: str, place: str = "") -> Iterator[Parser]:
    """A parser that must reach the end of the text. An error gains its place, and a hint."""
    require(text, str, "a conjecture or a fact")
    try:
        yield (parser := Parser(text))
        parser.expect("")
    except InputError as error:
        raise type(error)("; ".join(filter(None, [f"{place}{error}", hint(text)]))) from None


def _read(
    conjecture: str, given: Sequence[str]
) -> tuple[list[Statement], list[tuple[Statement, str]], set[str]]:
    """The claims, each fact with its place, and the names inside measures and chains."""
    if (length := sum(len(str(text)) for text in (conjecture, *given))) > MAX_LENGTH:
        raise LimitError(
            f"a conjecture and its facts may have {MAX_LENGTH:,} characters, not {length:,}"
        )
    with parsing(conjecture) as parser:
        premises, claims = [], parser.statements()
        if parser.take("implies"):
            premises, claims = claims, parser.statements()
    facts, variables = [(premise, "") for premise in premises], set(parser.variables)
    for number, text in enumerate(given, 1):
        place = f"{getattr(text, 'place', f'fact {number}')}, {quoted(text)}: "
        with parsing(text, place) as parser:
            facts += [(fact, place) for fact in parser.statements()]
        variables.update(parser.variables)
    return claims, facts, variables


def _sums(facts: Sequence[Statement], variables: set[str]) -> list[Statement]:
    """The equations between bare names of which one is random. The rest join `variables`."""
    equations = [f for f in facts if f.sign == "==" and {*f.left, *f.right} == f.bare_names]
    for _ in equations:
        joining = [f for f in equations if set() < f.bare_names & variables < f.bare_names]
        if not joining:
            break
        variables.update(*(fact.bare_names for fact in joining))
    return [fact for fact in equations if fact.bare_names & variables and len(fact.bare_names) > 1]


def _sum(statement: Statement, names: Sequence[str]) -> SumFact:
    form = relation(statement, (), names).form
    return SumFact(statement.text, {~key: coefficient for key, coefficient in form.items()})


def _dependences(equation: SumFact, names: Sequence[str]) -> Iterator[Relation]:
    """Each variable of a sum is a function of the others."""
    everything = union(1 << at for at in equation.coefficients)
    for at in equation.coefficients:
        term = Term.of(1 << at, 1 << at, everything ^ 1 << at)
        yield Relation(term.form, "==", {}, (term.text(names), "0"), equation.text)


def _distinct(relations: Iterable[Relation]) -> tuple[Relation, ...]:
    return tuple({relation.text: relation for relation in relations}.values())


def _ordered(names: set[str], most: int, kind: str) -> tuple[str, ...]:
    """In the order of a dictionary, but with X2 before X10."""
    if len(names) > most:
        advice = "; give one name to variables that always appear together"
        raise LimitError(
            f"a conjecture and its facts may have {most} {kind}, not {len(names)}"
            + (advice if kind == "variables" else "")
        )
    return tuple(sorted(names, key=lambda n: (re.sub(r"\d+", lambda d: d[0].zfill(9), n), n)))
