"""Two-way tables and channel matrices, whose rows are X and whose columns are Y."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice, pairwise

from exact.errors import InputError, LimitError, quoted
from exact.numbers.factoring import whole_multiples
from pncsec.files.tables.columns import SEPARATOR, TextColumn
from pncsec.files.tables.masses import Masses
from pncsec.files.tables.totals import MAYBE_TOTAL, TOTAL, adds_up, doubt_margins, totals_error
from pncsec.files.text.decoding import Notify
from pncsec.files.text.delimited import is_number
from pncsec.files.text.sheet import MAX_ROWS


def matrix_cells(
    columns: Sequence[TextColumn], kind: str, has_header: bool, decimal: str | None, notify: Notify
) -> tuple[TextColumn, TextColumn, list[Sequence[int]]]:
    """The labels of the rows, the labels of the columns, and each row's weights."""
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
        notify(f"{sheet.path}: the first column only numbers the rows, and was skipped")
        columns = columns[1:]
    named = _names_the_rows(columns, has_header)
    body = columns[named:]
    if not body:
        raise InputError(f"{sheet.path} has no column of numbers")
    xs = columns[0] if named else _labels(columns[0], list(map(str, range(len(columns[0])))))
    titles = [column.name if has_header else str(i) for i, column in enumerate(body)]
    ys = replace(_labels(xs, titles), row_numbers=[max(xs.row_numbers[0] - 1, 1)] * len(body))

    if named:
        _refuse_second_header(xs, body)
    masses = Masses(body, decimal, empty=True)
    rows: list[Sequence[int]] = list(zip(*masses.numerators, strict=True))
    _refuse_margins(xs, body, masses, rows)
    _check_last_lines(xs, ys, masses, rows, notify)
    source = "named in the first column" if named else "numbered from 0"
    notify(f"{sheet.path}: X is the row ({len(rows)}, {source}), and Y the column ({len(body)})")
    if not all(chain(*body)):
        notify(f"{sheet.path}: an empty cell counts as 0")
    if kind == "channel":
        return xs, ys, _channel(xs, body, masses, rows, notify)
    _check_joint(body, masses, rows, notify)
    return xs, ys, rows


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


def _refuse_second_header(xs: TextColumn, body: Sequence[TextColumn]) -> None:
    """pandas ends a header of several rows with the name of the index, alone in its row."""
    titles = [column.name for column in body]
    if len(set(titles)) < len(titles):
        for number, *cells in islice(zip(xs.row_numbers, *body, strict=True), 3):
            if not any(cells):
                raise InputError(
                    f"{xs.sheet.path}, row {number}: the header seems to go on to this row; "
                    "keep only the row that names the columns"
                )


def _names_the_rows(columns: Sequence[TextColumn], has_header: bool) -> bool:
    first, texts = columns[0], list(columns[0])
    if not all(is_number(text) or not text for text in texts) or (has_header and not first.name):
        return True
    stems = {column.name.rstrip("0123456789") for column in columns}
    if not has_header or len(stems) == 1 or len(set(texts)) < len(texts):
        return False
    if first.name.upper()[:2] in ("X", "X/", "X\\") or all(is_number(c.name) for c in columns[1:]):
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


def _refuse_margins(
    xs: TextColumn, body: Sequence[TextColumn], masses: Masses, rows: Sequence[Sequence[int]]
) -> None:
    total = sum(map(sum, rows))

    def is_total(label: str, line: Sequence[int], lines: int) -> bool:
        doubtful = lines > 2 and (not label or MAYBE_TOTAL.fullmatch(label))
        return bool(
            TOTAL.fullmatch(label)
            or (doubtful and adds_up(sum(line), total - sum(line), masses.scale))
        )

    for label, row in zip(xs, rows, strict=True):
        if is_total(label, row, len(rows)):
            raise totals_error(xs, label)
    for column, line in zip(body, masses.numerators, strict=True):
        if is_total(column.name, line, len(body)):
            raise InputError(
                f"{xs.sheet.path}: {quoted(column.name)} looks like a column of totals; "
                "delete it, or rename the value"
            )


def _check_last_lines(
    xs: TextColumn, ys: TextColumn, masses: Masses, rows: Sequence[Sequence[int]], notify: Notify
) -> None:
    """Totals under any other name come last, and add up in every line that crosses them."""

    def ends_in_sums(lines: Sequence[Sequence[int]]) -> bool:
        filled = (line for line in lines if any(line))
        return (
            min(len(lines), len(lines[0]) - 1) > 1
            and any(map(any, lines))
            and all(adds_up(line[-1], sum(line[:-1]), masses.scale) for line in filled)
        )

    lines = ((xs, masses.numerators), (ys, rows))
    if axes := [axis for axis, crossing in lines if ends_in_sums(crossing)]:
        doubt_margins(axes, notify)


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
    elif all(adds_up(sum(row), masses.scale, masses.scale) for row in rows):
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
    notify(f"{path}: a channel has no prior of its own, so X was given the uniform prior")
    if set(sums) == {masses.scale}:
        return rows
    notify(f"{path}: rows that miss a sum of 1 by rounding were normalised")
    factors, _ = whole_multiples([Fraction(1, total) for total in sums])
    return [[n * factor for n in row] for row, factor in zip(rows, factors, strict=True)]
