"""The permutations of the variables that leave a problem as it is, found by backtracking.

Generators come from a stabiliser chain: fix the first k variables, and try to move the next.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from properties.entropies.forms import SparseForm, members

_Item = TypeVar("_Item", bound=Hashable)
_MAX_TRIES = 50_000


class Renaming(dict[int, int]):
    """The image of each key of a form. `images` has the `count` variables, then the reals."""

    def __init__(self, images: Sequence[int], count: int) -> None:
        super().__init__({~at: ~(image - count) for at, image in enumerate(images[count:])})
        self.images = images[:count]

    def __missing__(self, key: int) -> int:
        self[key] = key if key < 0 else sum(1 << self.images[at] for at in members(key))
        return self[key]


def renamed(form: SparseForm, renaming: Renaming) -> SparseForm:
    return tuple(sorted((renaming[key], value) for key, value in form))


def orbit(
    start: _Item, renamings: Sequence[Renaming], move: Callable[[_Item, Renaming], _Item]
) -> Iterator[_Item]:
    found, seen = [start], {start}
    for item in found:
        yield item
        fresh = {move(item, renaming) for renaming in renamings} - seen
        seen |= fresh
        found += fresh


def key_orbit(key: int, renamings: Sequence[Renaming]) -> Iterator[int]:
    return orbit(key, renamings, lambda key, renaming: renaming[key])


def symmetries(count: int, reals: int, families: Iterable[set[SparseForm]]) -> list[Renaming]:
    """Generators of a group of renamings that map each family of forms to itself."""
    families = list(families)
    keys = [*(1 << at for at in range(count)), *(~at for at in range(reals))]
    # Each form is one row for each of its sets. A row has a kind, and for each variable or real
    # number a mark: whether it is in the set, and whether it is anywhere in the form.
    kinds: dict[object, int] = {}
    rows, marks = [], []
    for number, family in enumerate(families):
        for form in family:
            holders = [_points(key, count, reals) for key, _ in form]
            anywhere = set().union(*holders)
            for (_, value), held in zip(form, holders, strict=True):
                rows.append(kinds.setdefault((number, value, len(held), len(form)), len(kinds)))
                marks.append([2 if at in held else int(at in anywhere) for at in range(len(keys))])
    columns = [[mark[at] for mark in marks] for at in range(len(keys))]

    def refined(signature: list[int], point: int) -> list[int]:
        return [3 * known + mark for known, mark in zip(signature, columns[point], strict=True)]

    signatures = [rows]
    for point in range(len(keys)):
        signatures.append(refined(signatures[-1], point))
    profiles = [sorted(signature) for signature in signatures]
    colours = [(at < count, sorted(refined(rows, at))) for at in range(len(keys))]
    tries = iter(range(_MAX_TRIES))

    def completed(images: list[int], signature: list[int], new: int) -> Renaming | None:
        if new in images or colours[new] != colours[len(images)] or next(tries, None) is None:
            return None
        images, signature = [*images, new], refined(signature, new)
        if sorted(signature) != profiles[len(images)]:
            return None
        if len(images) < len(keys):
            attempts = (completed(images, signature, point) for point in range(len(keys)))
            return next((found for found in attempts if found is not None), None)
        renaming = Renaming(images, count)
        kept = all(renamed(form, renaming) in family for family in families for form in family)
        return renaming if kept else None

    found: list[Renaming] = []
    for moved in reversed(range(len(keys))):
        for image in range(moved + 1, len(keys)):
            if keys[image] not in key_orbit(keys[moved], found):
                new = completed(list(range(moved)), signatures[moved], image)
                found += [] if new is None else [new]
    return found


def _points(key: int, count: int, reals: int) -> set[int]:
    return set(members(key)) if key >= 0 else {count + ~key} if ~key < reals else set()
