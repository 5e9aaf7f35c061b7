"""On paper, I(X;YZ) means I(X;Y,Z). Here YZ is one name, so a verdict gives both readings."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from time import monotonic

from exact.errors import InputError
from exact.numbers.tokens import token_pattern
from properties.entropies.language import Problem
from properties.result import SearchResult

_SUBSCRIPT = r"(?:_?\d+|_[^\W_])?'*"


def with_other_reading(
    result: SearchResult,
    problem: Problem,
    texts: Sequence[str],
    decide: Callable[[list[str], float], SearchResult],
    deadline: float,
) -> SearchResult:
    """Add to the scope what `decide` makes of the texts when joined names are taken apart."""
    splits = joined_names(problem.names, suspicious=result.verdict != "proved")
    summed = {problem.names[at] for _, coefficients in problem.sums for at in coefficients}
    spelled = {name: ",".join(pieces) for name, pieces in splits.items() if name not in summed}
    if not spelled:
        return result
    apart = [
        token_pattern().sub(lambda m: f"({spelled[m[0]]})" if m[0] in spelled else m[0], text)
        for text in texts
    ]
    try:
        other = decide(apart, (deadline - monotonic()) / 2)
        outcome = f"it is {other.verdict}"
        if other.optimum is not None:
            outcome = f"the bound is {other.optimum}"
    except InputError as error:
        outcome = (
            "the facts are contradictory" if "contradictory" in str(error) else "it is refused"
        )
    read = f"{' and '.join(spelled)} {'are each' if len(spelled) > 1 else 'is'}"
    remark = f"{read} read as one variable, and with {' and '.join(spelled.values())} {outcome}"
    notes = (f"{n} is read as one variable; for several, write {s}" for n, s in spelled.items())
    return replace(result, scope=f"{result.scope}; {remark}", notes=(*result.notes, *notes))


def joined_names(names: Sequence[str], *, suspicious: bool = True) -> dict[str, list[str]]:
    """The names that could be several, with their pieces, if taking them apart could matter.

    It could if a piece is a name. If `suspicious`, so could a piece that two names share.

    >>> joined_names(["M", "C1", "C1C2"]), joined_names(["KEY", "MSG"])
    ({'C1C2': ['C1', 'C2']}, {})
    """
    pieces = {name: _pieces(name, names) for name in names}
    holders = Counter(piece for own in pieces.values() for piece in set(own))
    splits = {
        name: own
        for name, own in pieces.items()
        if len(own) > 1 and any(holders[piece] > 1 for piece in own)
    }
    plain = any(piece in names for own in splits.values() for piece in own)
    return splits if suspicious or plain else {}


def _pieces(name: str, names: Sequence[str]) -> list[str]:
    """Other names and capitals, each with its subscript. Beside a name, small letters count too."""
    others = sorted((n for n in names if n in name and n != name), key=len, reverse=True)
    known = "|".join(re.escape(other) + r"(?![\d_'])" for other in others) or "(?!)"
    patterns = [known, rf"[A-Z][a-z]*{_SUBSCRIPT}", rf"{known}|[^\W\d_a-z][a-z]*{_SUBSCRIPT}"]
    for pattern in patterns:
        if len(found := re.findall(pattern, name)) > 1 and "".join(found) == name:
            return found
    found = re.findall(rf"{known}|[^\W\d_A-Z]{_SUBSCRIPT}", name)
    letters = all(re.fullmatch(rf"\w{_SUBSCRIPT}", other) for other in others if other in found)
    likely = len(set(found) - set(others)) <= (2 if letters else 1) and set(found) & set(others)
    return found if likely and "".join(found) == name and name[0].islower() else [name]
