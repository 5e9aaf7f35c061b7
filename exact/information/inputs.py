"""Weights and samples as users hold them: dicts, lists, numpy arrays and pandas objects.

pandas is never imported. Its objects are known by their `index`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Set
from fractions import Fraction
from typing import Any

from exact.errors import InputError, quoted
from exact.information.margins import find_totals, may_name_totals
from exact.numbers.literals import as_rational

Outcome = tuple[Hashable, ...]

_PLAIN = frozenset({int, str})


def is_frame(table: object) -> bool:
    return hasattr(table, "index") and hasattr(table, "columns")


def _is_series(table: object) -> bool:
    return hasattr(table, "index") and hasattr(table, "dtype") and not is_frame(table)


def exact_weights(weights: Any) -> dict[Outcome, int | Fraction]:
    """From a mapping, a Series, or a DataFrame that is a two-way table. Repeated labels add up."""
    if not hasattr(weights, "items"):
        raise InputError(
            "give a weight for each outcome, in a dict or a Series; for samples, use from_samples"
        )
    exact: dict[Outcome, int | Fraction] = {}
    for key, given in _cells(weights) if is_frame(weights) else weights.items():
        outcome = key if isinstance(key, tuple) else (key,)
        try:
            weight = given if type(given) is int else as_rational(given)
        except InputError as error:
            raise type(error)(f"the weight of {quoted(key)}: {error}") from None
        if weight < 0:
            raise InputError(f"the outcome {quoted(key)} has a negative weight")
        exact[outcome] = exact[outcome] + weight if outcome in exact else weight
    check_present((outcome for outcome, weight in exact.items() if weight), "a label")
    if is_frame(weights) or _is_series(weights):
        _refuse_totals(exact)
    return exact


def sample_counts(table: Any) -> tuple[tuple[str, ...], Counter[Outcome]]:
    """The names of the columns, and how often each row occurs."""
    names, columns = _columns(table)
    values = [_samples(column) for column in columns]
    if len({len(column) for column in values}) > 1:
        lengths = ", ".join(str(len(column)) for column in values)
        raise InputError(f"the columns must be equally long, but their lengths are {lengths}")
    try:
        counts = Counter(zip(*values, strict=True))
    except TypeError:
        for column in values:
            check_present(((value,) for value in column if isinstance(value, Hashable)), "a sample")
        raise InputError("each column must be a flat sequence of hashable values") from None
    check_present(counts, "a sample")
    return names, counts


def check_present(outcomes: Iterable[Outcome], what: str) -> None:
    """Refuse NaN and its like. Each would count as a value of its own."""
    for outcome in outcomes:
        for value in outcome:
            if type(value) in _PLAIN:
                continue
            if isinstance(value, tuple):
                check_present([value], what)
            elif _is_missing(value):
                shown = "NaN" if isinstance(value, float) else quoted(value)
                raise InputError(
                    f"{what} is {shown}, which equals nothing; drop it or give it a label"
                )


def labels_matter(frame: Any) -> bool:
    """Whether a two-way table's labels repeat, or may mark a line of totals."""
    rows, columns = list(frame.index), list(frame.columns)
    if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
        return True
    lasts = {_text(labels[-1]) for labels in (rows, columns) if labels}
    return len(lasts) == 1 or may_name_totals(map(_text, rows + columns))


def _is_missing(value: object) -> bool:
    try:
        return bool(value != value)
    except TypeError:  # pandas' NA is neither true nor false
        return True


def _cells(frame: Any) -> Iterable[tuple[Outcome, object]]:
    return (((row, name), n) for name, column in frame.items() for row, n in column.items())


def _columns(table: Any) -> tuple[tuple[str, ...], list[Any]]:
    if _is_series(table):
        return ("X" if table.name is None else str(table.name),), [table]
    if is_frame(table):
        return tuple(map(str, table.columns)), [column for _, column in table.items()]
    if fields := getattr(getattr(table, "dtype", None), "names", None):
        return fields, [table[name] for name in fields]
    if not hasattr(table, "values"):
        raise InputError("name each column of samples, in a dict or a DataFrame")
    return tuple(table), list(table.values())


def _samples(column: Any) -> list[Any]:
    if isinstance(column, Mapping | Set):
        raise InputError("a column must list its samples; for counts, use from_weights")
    if is_frame(column) or getattr(column, "ndim", 1) == 0 or not _is_iterable(column):
        raise InputError(f"a column must be a flat sequence of samples, not {quoted(column)}")
    values: list[Any] = column.tolist() if hasattr(column, "tolist") else list(column)
    # numpy lists masked entries and NaT as None, which would pass for a label.
    if getattr(getattr(column, "dtype", None), "kind", "O") != "O" and any(
        value is None for value in values
    ):
        raise InputError("a sample is masked or missing; drop it or give it a label")
    return values


def _is_iterable(column: object) -> bool:
    return hasattr(column, "__iter__") or hasattr(column, "__getitem__")


def _text(label: object) -> str:
    """pandas labels the margin of a nested index ("All", "")."""
    if isinstance(label, tuple):
        return " ".join(map(_text, label)).strip()
    return label.strip() if isinstance(label, str) else quoted(label, 1000)


def _refuse_totals(weights: Mapping[Outcome, int | Fraction]) -> None:
    if len({len(outcome) for outcome in weights}) != 1:
        return
    axes = [list(map(_text, labels)) for labels in zip(*weights, strict=True)]
    rounded = any(weight.denominator > 1 for weight in weights.values())
    totals = find_totals(axes, list(weights.values()), rounded)
    # A file would get a note for the second kind. Here there is no one to tell.
    if totals and (totals.sure or totals.on_every_axis):
        raise InputError(
            f"the line {quoted(totals.label)} is the total of the others; leave the margins out "
            "or, if it is a value like any other, pass a plain dict or array"
        )
