"""Two-way tables and channel matrices, whose rows are X unless the corner says Y."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice, pairwise

from exact.errors import InputError, LimitError, quoted
from exact.information.margins import TOTAL, adds_up, find_totals, may_name_totals
from exact.numbers.factoring import whole_multiples
from pncsec.files.tables.columns import SEPARATOR, TextColumn
from pncsec.files.tables.masses import Masses
from pncsec.files.tables.totals import report_totals, totals_error
from pncsec.files.text.accounting import account
from pncsec.files.text.decoding import Notify
from pncsec.files.text.delimited import folded, is_number
from pncsec.files.text.sheet import MAX_ROWS
from pncsec.files.text.weight_names import holds_percentages

_CORNER = re.compile(r"[xy] ?([\\/]|$)")
_ROWS_ARE_Y = re.compile(r"y ?([\\/].*)?|.*[\\/] ?x")


def matrix_cells(
    columns: Sequence[TextColumn], kind: str, has_header: bool, decimal: str | None, notify: Notify
) -> tuple[TextColumn, TextColumn, list[Sequence[int]], str]:
    """The labels of the rows and of the columns, each row's weights, and "XY" or "YX"."""
    sheet = columns[0].sheet
    if len(columns[0]) * (len(columns) - 1) > MAX_ROWS:
        raise LimitError(f"{sheet.path} has more than {MAX_ROWS:,} cells")
    columns = [c for c in columns if any(c) or (has_header and c.name)]
    if has_header and is_number(columns[0].name):
        raise InputError(
            f"{sheet.path}: the first row holds only numbers; use --no-header if it is part of "
            "the matrix, or add a first column that names the rows"
        )
    if has_header and _has_row_numbers(columns):
        columns = columns[1:]
    named = _names_the_rows(columns, has_header)
    body = columns[1:] if named else columns
    if not body:
        raise InputError(f"{sheet.path} was read as one column, so it is no matrix; save it as CSV")
    xs = columns[0] if named else _labels(columns[0], list(map(str, range(len(columns[0])))))
    titles = [column.name if has_header else str(i) for i, column in enumerate(body)]
    ys = replace(_labels(xs, titles), row_numbers=[max(xs.row_numbers[0] - 1, 1)] * len(body))

    _refuse_second_header(xs, body, named)
    masses = Masses(body, decimal, empty=True)
    rows: list[Sequence[int]] = list(zip(*masses.numerators, strict=True))
    _check_totals(xs, ys, masses, rows, notify)
    # pandas prints the columns' variable in the corner, and the rows' on the next line.
    corner = xs.name if any(rows[0]) or xs.head(1)[0] not in ("X", "Y") else xs.head(1)[0]
    axes = "YX" if named and _ROWS_ARE_Y.fullmatch(folded(corner)) else "XY"
    source = "named in the first column" if named else "numbered from 0"
    notify(
        f"{sheet.path}: {axes[0]} is the row ({len(rows)}, {source}), "
        f"and {axes[1]} the column ({len(body)})"
    )
    if not all(chain(*body)):
        notify(f"{sheet.path}: an empty cell counts as 0")
    if kind == "channel":
        rows = _channel(xs, body, masses, rows, notify)
        prior = f"{axes[0]} was given the uniform prior"
        notify(f"{sheet.path}: a channel has no prior of its own, so {prior}")
    else:
        _check_joint(body, masses, rows, notify)
    account(sheet, [column.index for column in columns], notify)
    return xs, ys, rows, axes


def _labels(like: TextColumn, texts: list[str]) -> TextColumn:
    return replace(like, pieces=[SEPARATOR.join(texts)])


def _has_row_numbers(columns: Sequence[TextColumn]) -> bool:
    """R and pandas number the rows of a table whose own names are in the next column."""
    if len(columns) < 4 or columns[0].name or is_number(columns[1].name):
        return False
    numbers, names = list(columns[0]), list(columns[1])
    counting = any(numbers == [str(k + start) for k in range(len(numbers))] for start in (0, 1))
    words = not any(is_number(name) or name in ("", "NA") for name in names)
    titled = all(is_number(column.name) for column in columns[2:]) or (
        columns[1].name.upper() == "X" and columns[2].name.upper() != "Y"
    )
    return counting and len(set(names)) == len(names) and (words or titled)


def _refuse_second_header(xs: TextColumn, body: Sequence[TextColumn], named: bool) -> None:
    """pandas repeats the upper titles, and ends them with the name of any index, alone in a row."""
    titles = [column.name for column in body]
    if len(set(titles)) < len(titles):
        for number, *cells in islice(zip(xs.row_numbers, *body, strict=True), 3):
            if not named or not any(cells):
                raise InputError(
                    f"{xs.sheet.path}, row {number}: the header seems to go on to this row; "
                    "keep only the row that names the columns"
                )


def _names_the_rows(columns: Sequence[TextColumn], has_header: bool) -> bool:
    first, texts = columns[0], list(columns[0])
    # A footnote under a column of numbers does not turn them into names.
    remarks = {
        cells[first.index] for cells in first.sheet.loose if cells.count("") == len(cells) - 1
    }
    words = {text for text in texts if text and not is_number(text)}
    if words - remarks or len(words) == len(texts) or (has_header and not first.name):
        return True
    stems = {column.name.rstrip("0123456789") for column in columns}
    if not has_header or len(stems) == 1 or len(set(texts)) < len(texts):
        return False
    if _CORNER.match(folded(first.name)) or all(is_number(c.name) for c in columns[1:]):
        return True
    whole = [int(text) for text in texts if len(text) < 99 and text.removeprefix("-").isdecimal()]
    if len(columns) > 2 and len(whole) == len(texts) and all(a < b for a, b in pairwise(whole)):
        return True
    if len(columns) == 2:
        return False
    raise InputError(
        f"{first.sheet.path}: the numbers under {quoted(first.name)} may name the rows, or be part "
        "of the matrix; give the names of the rows a first column with the title X"
    )


def _check_totals(
    xs: TextColumn, ys: TextColumn, masses: Masses, rows: Sequence[Sequence[int]], notify: Notify
) -> None:
    path, rounded = xs.sheet.path, masses.scale > 1
    # An untitled line may hold totals, as one that says All may.
    labels = [[label or "(all)" for label in axis] for axis in (xs, ys)]

    def line(axis: int, place: int) -> str:
        return (
            f"column {len(xs.sheet.header) - len(ys) + place + 1}"
            if axis
            else f"row {xs.row_numbers[place]}"
        )

    for axis, own in enumerate(labels):
        for label in filter(TOTAL.fullmatch, own):
            raise totals_error(path, line(axis, own.index(label)), label)
    total, ends = sum(map(sum, rows)), (sum(rows[-1]), sum(masses.numerators[-1]))
    wholes = (100 * masses.scale, masses.scale) if rounded else (100,)
    for axis, (own, end) in enumerate(zip(labels, ends, strict=True)):
        if holds_percentages(own[-1]) and any(50 * abs(end - whole) <= whole for whole in wholes):
            raise totals_error(path, line(axis, len(own) - 1), own[-1])
    if may_name_totals(chain(*labels)) or any(adds_up(end, total - end, rounded) for end in ends):
        cells = [[x for x in labels[0] for _ in labels[1]], labels[1] * len(rows)]
        if totals := find_totals(cells, list(chain(*rows)), rounded):
            place = divmod(totals.row, len(ys))[totals.axis]
            report_totals(totals, path, line(totals.axis, place), notify)


def _check_joint(
    body: Sequence[TextColumn], masses: Masses, rows: Sequence[Sequence[int]], notify: Notify
) -> None:
    """Counts and other weights are normalised. Probabilities must sum to 1."""
    path, total = body[0].sheet.path, sum(map(sum, rows))
    if total == masses.scale or masses.scale == 1:
        return
    summed = f"{path}: the cells sum to {masses.sum_text(total)}"
    if max(map(max, rows)) > masses.scale or masses.is_rounded(chain(*body), total):
        notify(f"{summed}, and were normalised")
    elif all(adds_up(sum(row), masses.scale, rounded=True) for row in rows):
        raise InputError(
            f"{summed}, since each row sums to 1; --matrix channel reads it with a uniform prior"
        )
    else:
        raise InputError(f"{summed}, not exactly 1; write them as fractions, or as counts")


def _channel(
    xs: TextColumn,
    body: Sequence[TextColumn],
    masses: Masses,
    rows: list[Sequence[int]],
    notify: Notify,
) -> list[Sequence[int]]:
    path, sums = xs.sheet.path, list(map(sum, rows))
    for number, total, texts in zip(xs.row_numbers, sums, zip(*body, strict=True), strict=True):
        if total != masses.scale and not masses.is_rounded(texts, total):
            turned = all(sum(line) == masses.scale for line in masses.numerators)
            advice = "transpose it" if turned else "use fractions, or --matrix joint for counts"
            raise InputError(
                f"{path}, row {number}: a channel's row must sum to exactly 1, "
                f"not {masses.sum_text(total)}; {advice}"
            )
    if len(set(xs)) < len(xs):
        raise InputError(f"{path}: two rows of the channel have one name")
    if set(sums) == {masses.scale}:
        return rows
    notify(f"{path}: rows that miss a sum of 1 by rounding were normalised")
    factors, _ = whole_multiples([Fraction(1, total) for total in sums])
    return [[n * factor for n in row] for row, factor in zip(rows, factors, strict=True)]
