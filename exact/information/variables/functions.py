"""Copies of a user's function, with its outer names bound anew."""

import builtins
import dis
from collections.abc import Callable
from contextlib import suppress
from types import CellType, CodeType, FunctionType
from typing import Any

_STORES = frozenset({"STORE_DEREF", "STORE_GLOBAL", "DELETE_DEREF", "DELETE_GLOBAL"})


def frozen(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function, with the outer names that it only reads bound as they are now.

    It is called later, when the loop that made `lambda x: x >> i` has moved `i` on.

    >>> [f() for f in [frozen(lambda: i) for i in range(3)]]
    [0, 1, 2]
    """
    if not isinstance(function, FunctionType):
        return function
    code, stores = function.__code__, _stores(function.__code__)
    cells = tuple(
        cell if name in stores else _copied(cell)
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True)
    )
    shared = any(kind.endswith("GLOBAL") for kind in stores.values())
    outer = function.__globals__ if shared else dict(function.__globals__)
    copy = FunctionType(code, outer, function.__name__, function.__defaults__, cells)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def rebound(function: FunctionType, replace: Callable[[Any], Any]) -> FunctionType:
    """The function, with `replace(value)` for each outer name and default that its body reads."""
    scope = vars(builtins) | function.__globals__
    outer = {name: replace(scope.get(name)) for name in function.__code__.co_names}
    cells = tuple(CellType(replace(cell.cell_contents)) for cell in function.__closure__ or ())
    defaults = tuple(map(replace, function.__defaults__ or ()))
    copy = FunctionType(function.__code__, outer, function.__name__, defaults, cells)
    copy.__kwdefaults__ = {k: replace(v) for k, v in (function.__kwdefaults__ or {}).items()}
    return copy


def _stores(code: CodeType) -> dict[str, str]:
    found = {s.argval: s.opname for s in dis.get_instructions(code) if s.opname in _STORES}
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            found |= _stores(inner)
    return found


def _copied(cell: CellType) -> CellType:
    with suppress(ValueError):
        return CellType(cell.cell_contents)
    return cell
