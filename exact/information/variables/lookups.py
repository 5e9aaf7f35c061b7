"""Catch `variable in {0, 1}`, `table.get(variable)` and `counter[variable]`.

A variable can be a key, so it hashes by identity. A set or a dict of values then never finds it,
and says so without asking it anything but its hash. Only the calling bytecode shows the mistake.
"""

import dis
import warnings
from collections.abc import Callable, Mapping, Set
from functools import lru_cache
from itertools import pairwise
from types import CodeType, FrameType

from exact.errors import InputError
from exact.information.variables.values import Random, kinds_of

_ADVICE = "a set or a dict never looks at a variable's values; write x.map(lambda x: x in ...)"
_NAMES = ("LOAD_FAST", "LOAD_DEREF", "LOAD_GLOBAL", "LOAD_NAME", "STORE_FAST_LOAD_FAST")


def check_lookup(frame: FrameType, may_be_text: Callable[[], bool]) -> None:
    """Refuse a lookup among values, and warn of one in a container that cannot be seen."""
    if frame.f_globals.get("__name__", "").startswith("exact.information."):
        return
    load, is_index = _container(frame.f_code, frame.f_lasti)
    if load is None:
        return
    container = load.argval if load.opname == "LOAD_CONST" else None
    if load.opname.startswith(_NAMES):
        # One bytecode may load two names.
        name = load.argval[-1] if isinstance(load.argval, tuple) else load.argval
        container = frame.f_locals.get(name, frame.f_globals.get(name))
    if is_index and container is not None and not hasattr(container, "__missing__"):
        # With no default to give, a failed lookup is a KeyError.
        return
    if not isinstance(container, Set | Mapping):
        warnings.warn(_ADVICE, stacklevel=3)
        return
    keys = kinds_of(list(container))
    are_names = keys == {str} and not may_be_text()
    if keys and not are_names and not any(issubclass(kind, Random) for kind in keys):
        raise InputError(_ADVICE)


@lru_cache(1 << 8)
def _container(code: CodeType, offset: int) -> tuple[dis.Instruction | None, bool]:
    """The bytecode that gives the container of an `in`, `get` or index, and if it is an index."""
    *earlier, now = (step for step in dis.get_instructions(code) if step.offset <= offset)
    if now.opname == "CONTAINS_OP":
        return earlier[-1], False
    # `counter[x] += 1` copies its operands first, and only counts the variable itself.
    if (now.opname == "BINARY_SUBSCR" or now.argrepr == "[]") and earlier[-1].opname != "COPY":
        return _indexed_container(earlier), True
    if "CALL" in now.opname:
        for before, step in pairwise(earlier):
            if step.argval == "get" and _start(step) == _start(now):
                return before, False
    return None, False


def _indexed_container(steps: list[dis.Instruction]) -> dis.Instruction | None:
    """The bytecode that gave c in c[x]: it comes just before those that gave x."""
    pushed = 0
    for step, before in pairwise(steps[::-1]):
        pushed += dis.stack_effect(step.opcode, step.arg)
        if pushed > 0:
            if pushed > 1 and isinstance(step.argval, tuple):
                before = step._replace(argval=step.argval[0])
            return before
    return None


def _start(step: dis.Instruction) -> object:
    return step.positions and (step.positions.lineno, step.positions.col_offset)
