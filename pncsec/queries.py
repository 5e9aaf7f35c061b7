"""Queries on a joint distribution, such as I(X;Y|Z). They are parsed, never evaluated."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from exact.errors import InputError, quoted, require
from exact.information.joint import Joint
from exact.numbers.log_number import LogNumber, as_number

_QUERY = re.compile(r"\s*(H|I|V|TV)\s*\((.*)\)\s*", re.IGNORECASE | re.DOTALL)
_MEASURES: dict[str, tuple[Callable[..., object], int, str]] = {
    "H": (Joint.entropy, 1, "bits"),
    "I": (Joint.mutual_information, 2, "bits"),
    "V": (Joint.vulnerability, 1, "probability"),
    "TV": (Joint.total_variation, 2, "probability"),
}


@dataclass(frozen=True)
class Query:
    """`groups` are the lists of variables, with the condition last."""

    measure: str
    groups: tuple[tuple[str, ...], ...]

    @classmethod
    def parse(cls, text: str) -> "Query":
        """
        >>> Query.parse("I(S;Y,N|E)")
        Query(measure='I', groups=(('S',), ('Y', 'N'), ('E',)))
        """
        if match := _QUERY.fullmatch(text):
            measure = match[1].upper()
            main, bar, given = match[2].partition("|")
            parts = [*main.split(";"), given] if bar else main.split(";")
            groups = [tuple(name.strip() for name in part.split(",")) for part in parts]
            named = all(name and not {"|", ";"} & set(name) for group in groups for name in group)
            if named and len(groups) == _MEASURES[measure][1] + bool(bar):
                return cls(measure, (*groups, *[()] * (not bar)))
        raise InputError(
            f"{quoted(text)} is not a query; write it like H(X,Y), I(X;Y|Z), V(X|Y) or TV(X;Y)"
        )

    @property
    def unit(self) -> str:
        return _MEASURES[self.measure][2]

    def on(self, joint: Joint) -> LogNumber:
        return as_number(_MEASURES[self.measure][0](joint, *self.groups))


def info(joint: Joint, query: str) -> LogNumber:
    """Answer a query: H(X,Y), H(X|Y), I(X;Y|Z), V(X|Y) or TV(X;Y).

    >>> info(Joint.from_samples({"S": [0, 1, 2, 3], "N": [0, 0, 1, 1]}), "H(S|N)")
    <LogNumber 1>
    """
    require(joint, Joint, "the table, which read_table reads from a file,")
    return Query.parse(query).on(joint)
