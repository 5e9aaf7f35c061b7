"""Which column of a table weights its rows."""

from collections.abc import Sequence
from math import isclose, prod

from exact.errors import InputError, quoted
from pncsec.files.tables.columns import TextColumn
from pncsec.files.text.decoding import Notify
from pncsec.files.text.delimited import folded, is_number
from pncsec.files.text.weight_names import MAYBE_PROBABILITIES, holds_probabilities, is_weight_name

USUAL_WEIGHT_NAMES = ("p", "probability", "weight", "count")

# These are also the names of ordinary variables, so the column must look the part.
# dplyr writes n or nn, data.table N, polars len, and pandas size or 0.
_MAYBE_COUNTS = ("n", "nn", "w", "wt", "0")
_MEASURES_OR_COUNTS = ("size", "len", "num", "number", "cases", "total")
_SAMPLE_CELLS = 10**6


def weight_column(columns: Sequence[TextColumn], asked: Sequence[TextColumn]) -> TextColumn | None:
    """The column that its name marks as weights. One that is `asked` about stays a variable."""
    free = [column for column in columns if column not in asked]
    numeric = [c for c in free if is_weight_name(c.name) and _mostly_numbers(c)]
    found = [column for column in free if folded(column.name) in USUAL_WEIGHT_NAMES]
    # P is also the usual name of a plaintext, whose values are words or whole numbers.
    found = [column for column in found if column in numeric or not numeric]
    if len(found) == 1 and folded(found[0].name) == "p" and numeric[1:]:
        found = numeric if all(map(float.is_integer, _amounts(found[0]))) else found
    elif not found:
        found = numeric
        if len(found) > 1 and all(_proportional(found[0], other) for other in found[1:]):
            # Counts are exact, where their shares may be rounded.
            return min(found, key=lambda column: holds_probabilities(column.name))
    if len(found) > 1:
        both = " and ".join(quoted(column.name) for column in found[:2])
        raise InputError(
            f"{columns[0].sheet.path}: both {both} would weight the rows; choose with --weight, "
            "or use --no-header if the first row is data"
        )
    if found:
        return found[0]
    is_free = free and free[-1] is columns[-1]
    return free[-1] if is_free and _looks_the_part(columns, free) else None


def note_samples(
    columns: Sequence[TextColumn], asked: Sequence[TextColumn], notify: Notify
) -> None:
    """Say that no column weights the rows, and which reading the user may have meant."""
    path, hint = columns[0].sheet.path, ""
    numeric = [c for c in columns[1:] if c not in asked and _amounts(c)]
    if named := [column for column in asked if is_weight_name(column.name)]:
        hint = f"; {quoted(named[0].name)} is a variable, because it is asked about"
    elif len(asked) != 2 and looks_two_way(columns):
        hint = "; if it is a two-way table, use --matrix joint or --matrix channel"
    elif numeric:
        hint = f"; if {quoted(numeric[-1].name)} holds weights, name it with --weight"
    notify(f"{path}: no column weights the rows, so each row is one sample{hint}")


def looks_two_way(columns: Sequence[TextColumn]) -> bool:
    names = columns[0].head(_SAMPLE_CELLS // len(columns))
    return len(columns) > 2 and len(set(names)) == len(names) and all(map(_amounts, columns[1:]))


def _looks_the_part(columns: Sequence[TextColumn], free: Sequence[TextColumn]) -> bool:
    """Whether the last column gives one amount to each combination of the others."""
    last, others = columns[-1], [column for column in columns[:-1] if column.name]
    if not others or any(is_number(column.name) for column in others):
        return False
    name = folded(last.name)
    if name not in (*_MAYBE_COUNTS, *_MEASURES_OR_COUNTS, *MAYBE_PROBABILITIES):
        return False
    amounts = _amounts(last, _SAMPLE_CELLS // len(columns))
    rows = set(zip(*(column.head(len(amounts)) for column in others), strict=True))
    if not 1 < len(rows) == len(amounts) or set(amounts) <= {0, 1}:
        return False
    # A column that tells all rows apart, and is not asked about, marks a list of things.
    heads = (column.head(len(amounts)) for column in free[:-1] if column.name and others[1:])
    if name in _MEASURES_OR_COUNTS and any(len(set(head)) == len(rows) for head in heads):
        return False
    if last.name in ("w", "wt") or isclose(sum(amounts), 1, abs_tol=1e-3):
        return True
    counts = name not in MAYBE_PROBABILITIES and all(amount.is_integer() for amount in amounts)
    # Counting the rows of a table finds no 0, unless it lists every combination.
    grid = len(others) > 1 and prod(len(set(axis)) for axis in zip(*rows, strict=True)) == len(rows)
    return counts and (last.name == "n" or grid or 0 not in amounts)


def _mostly_numbers(column: TextColumn) -> bool:
    """A stray cell among weights is then reported, and does not make them labels."""
    texts = [text for text in column.head(1000) if text.lower() not in ("", "na", "nan")]
    return 2 * sum(text.lstrip("+-.,")[:1].isdigit() for text in texts) >= len(texts)


def _amounts(column: TextColumn, count: int = 1000) -> list[float]:
    """The first cells, roughly, if all are numbers that are not negative."""
    amounts = []
    for text in column.head(count):
        top, _, bottom = text.replace(",", ".").rstrip("%").partition("/")
        try:
            amounts.append(float(top) / float(bottom or 1))
        except (ValueError, ZeroDivisionError):
            return []
    return amounts if all(amount >= 0 for amount in amounts) else []


def _proportional(first: TextColumn, second: TextColumn) -> bool:
    ones, twos = _amounts(first), _amounts(second)
    one, two = sum(ones), sum(twos)
    pairs = zip(ones, twos, strict=False)
    return bool(one and two) and all(abs(a / one - b / two) < 0.01 for a, b in pairs)
