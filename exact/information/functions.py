"""What can be known of a user's function without calling it."""

import dis
from collections.abc import Callable
from contextlib import suppress
from types import CellType, CodeType, FunctionType
from typing import Any

_STORES = frozenset({"STORE_DEREF", "STORE_GLOBAL", "DELETE_DEREF", "DELETE_GLOBAL"})
_BOOKKEEPING = ("RESUME", "COPY_FREE_VARS", "NOP", "EXTENDED_ARG", "RETURN_VALUE")
_ARITHMETIC = ("BINARY_OP", "UNARY_NEGATIVE", "UNARY_INVERT", "LOAD_DEREF", "LOAD_SMALL_INT")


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


def is_arithmetic(function: Callable[..., Any]) -> bool:
    """Whether it only applies operators to its arguments and to ints, with no call or branch.

    Such a function cannot tell an int from a stand-in, so one call shows all that it does.

    >>> is_arithmetic(lambda x: x * x >> 3 & 7), is_arithmetic(lambda x: x if x else 1)
    (True, False)
    """
    if not isinstance(function, FunctionType):
        return False
    read = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
    try:
        read += [cell.cell_contents for cell in function.__closure__ or ()]
    except ValueError:
        return False
    for step in dis.get_instructions(function):
        if step.opname == "LOAD_CONST":
            read.append(step.argval)
        elif step.opname == "LOAD_GLOBAL":
            read.append(function.__globals__.get(step.argval))
        elif step.opname not in _BOOKKEEPING + _ARITHMETIC and not step.opname.startswith(
            ("LOAD_FAST", "STORE_FAST")
        ):
            return False
    return all(type(value) is int for value in read)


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
