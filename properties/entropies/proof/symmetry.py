"""Renamings of the variables that leave a problem as it is."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from properties.entropies.forms import Rational

SparseForm = tuple[tuple[int, Rational], ...]
# The image of every set of variables.
Renaming = list[int]
_Item = TypeVar("_Item", bound=Hashable)
_MAX_TRIES = 20_000


def renamed(column: SparseForm, renaming: Renaming) -> SparseForm:
    return tuple(sorted((renaming[row] if row > 0 else row, value) for row, value in column))


def orbit(
    start: _Item, renamings: Sequence[Renaming], move: Callable[[_Item, Renaming], _Item]
) -> list[_Item]:
    found, seen = [start], {start}
    for item in found:
        fresh = {move(item, renaming) for renaming in renamings} - seen
        seen |= fresh
        found += fresh
    return found


def symmetries(count: int, goal: SparseForm, facts: Iterable[SparseForm]) -> list[Renaming]:
    """Generators of a group of renamings that keep the goal, and keep the set of facts."""
    known = set(facts)
    marked = [(row, (True, value)) for row, value in goal if row > 0]
    marked += [(row, (False, value)) for fact in known for row, value in fact if row > 0]
    kinds: dict[object, int] = {}
    entries = [(row, kinds.setdefault((mark, row.bit_count()), len(kinds))) for row, mark in marked]
    tries = iter(range(_MAX_TRIES))

    def profile(variables: Sequence[int]) -> Counter[tuple[int, ...]]:
        return Counter((kind, *(row >> v & 1 for v in variables)) for row, kind in entries)

    profiles = [profile(range(length)) for length in range(count + 1)]

    def completed(images: list[int]) -> Renaming | None:
        if next(tries, None) is None or profile(images) != profiles[len(images)]:
            return None
        if len(images) < count:
            attempts = (completed([*images, new]) for new in range(count) if new not in images)
            return next(filter(None, attempts), None)
        renaming = [0]
        for image in images:
            renaming += [subset | 1 << image for subset in renaming]
        kept = renamed(goal, renaming) == goal and {renamed(f, renaming) for f in known} == known
        return renaming if kept else None

    found: list[Renaming] = []
    for moved in reversed(range(count)):
        for image in range(moved + 1, count):
            reached = orbit(1 << moved, found, lambda subset, renaming: renaming[subset])
            if 1 << image not in reached and (new := completed([*range(moved), image])):
                found.append(new)
    return found
