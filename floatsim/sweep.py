"""Running the pieces of a sweep, here or on any executor, with the same result."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from math import isfinite
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from exact.errors import InputError, quoted
from exact.information.chunks import Report, Runner
from exact.numbers.literals import as_count

Result = TypeVar("Result")
Figures = dict[str, Any]

_PIECES_AHEAD = 2048


def run(
    task: Callable[..., Result],
    pieces: Sequence[tuple[Any, ...]],
    executor: Executor | None,
    report: Report | None,
) -> list[Result]:
    """`task(*piece)` for each piece, in order."""
    return list(Runner(executor, report, _PIECES_AHEAD).map(partial(_call, task), pieces))


def _call(task: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
    return task(*arguments)


def run_in_portions(
    task: Callable[..., Result],
    cases: Sequence[tuple[Any, ...]],
    counts: Sequence[int],
    executor: Executor | None,
    report: Report | None,
) -> list[list[Result]]:
    """For each case, the results of `task(*case, count, index)` over the counts."""
    pieces = [(*case, count, index) for case in cases for index, count in enumerate(counts)]
    results = run(task, pieces, executor, report)
    return [results[start : start + len(counts)] for start in range(0, len(results), len(counts))]


def generator(seed: int, *place: int) -> np.random.Generator:
    """Each piece draws from its own stream, so the number of workers cannot matter."""
    seed = as_count(seed, "the seed", 0, 1 << 128)
    # numpy joins 32-bit words, so the second word of a long seed would pass for a place.
    words = [seed] if seed < 1 << 32 else [(seed >> 32 * i) % (1 << 32) for i in range(8)]
    return np.random.default_rng([*words, *place])


def portions(total: int, most: int) -> list[int]:
    """
    >>> portions(10, 4)
    [4, 4, 2]
    """
    return [min(most, total - start) for start in range(0, total, most)]


def as_float(value: object, what: str, least: float, most: float) -> float:
    if not isinstance(value, Real) or not isfinite(value) or not least <= float(value) <= most:
        raise InputError(f"{what} must be a number from {least:g} to {most:g}, not {quoted(value)}")
    return float(value)


def as_list(values: Any, what: str) -> list[Any]:
    listed = [values] if isinstance(values, Real | str) else list(values)
    if not listed:
        raise InputError(f"give at least one {what}")
    return listed
