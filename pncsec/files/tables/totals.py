"""Rows of a file that would be counted as outcomes, and are none: totals and remarks."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress

from exact.errors import InputError, quoted
from exact.information.margins import TOTAL, Totals, find_totals, may_name_totals
from pncsec.files.tables.columns import TextColumn
from pncsec.files.text.decoding import Notify

_PROSE = re.compile(r"\S\s+\S|:$")
_STATISTIC = re.compile(r"mean|median|average|avg|std|sd|var|min|max|count", re.IGNORECASE)
_CAPTION = re.compile(r"[^\W\d]+:( |$)")


def check_totals(
    columns: Sequence[TextColumn], weights: Sequence[int] | None, scale: int, notify: Notify
) -> None:
    """Refuse a row of totals. `columns` hold the labels, and `weights` are over `scale`."""
    if columns:
        _refuse_statistics(columns[0])
    suspects = [column for column in columns if may_name_totals(column.pieces)]
    for column in suspects:
        if not any(column.sheet.header[: column.index]):
            _refuse_lone(column, columns)
    axes = [column for column in columns if column.name or column in suspects]
    if weights is not None and (totals := find_totals(axes, weights, scale > 1)):
        column = axes[totals.axis]
        report_totals(totals, column.sheet.path, f"row {column.row_numbers[totals.row]}", notify)
    for column in suspects:
        if text := next(filter(TOTAL.fullmatch, column), None):
            row = f"{column.sheet.path}, row {column.row_of(text)}"
            notify(f"{row}: {quoted(text)} counts as a value of its own, and not as a total")
            return


def report_totals(totals: Totals, path: str, line: str, notify: Notify) -> None:
    """Refuse the totals in this row or column or, if chance could explain them, note them."""
    if totals.sure:
        raise totals_error(path, line, totals.label)
    notify(
        f"{path}: {quoted(totals.label)} weighs as much as the other values together, "
        "and counts as a value of its own; if it holds totals, delete them"
    )


def totals_error(path: str, line: str, label: str) -> InputError:
    subject = quoted(label) if label else "this"
    return InputError(
        f"{path}, {line}: {subject} looks like a {line.split()[0]} of totals; "
        "delete the totals, or rename the value"
    )


def _refuse_statistics(first: TextColumn) -> None:
    """pandas names a row of means in the index, where the samples have numbers."""
    last = next(reversed(first))
    if not first.name and first.head(1)[0].isdigit() and _STATISTIC.fullmatch(last):
        raise totals_error(first.sheet.path, f"row {first.row_numbers[-1]}", last)


def _refuse_lone(column: TextColumn, columns: Sequence[TextColumn]) -> None:
    """A pivot table's subtotal reads "a Total", and leaves the next cell empty."""
    following = next((other for other in columns if other.index == column.index + 1), None)
    found = Counter(
        text
        for text, beside in zip(column, following or column, strict=True)
        if TOTAL.fullmatch(text if beside else text.rpartition(" ")[2])
    )
    for text, times in found.items():
        # Behind row names, only the last row is taken on its label alone.
        if times == 1 and (not column.index or column.row_of(text) == column.row_numbers[-1]):
            raise totals_error(column.sheet.path, f"row {column.row_of(text)}", text)


def refuse_remarks(columns: Sequence[TextColumn]) -> None:
    """Refuse a footnote or a subheading: a loose row that shares no cell with any other row."""
    sheet, suspects = columns[0].sheet, dict(_odd_rows(columns))
    texts = {text for cells in suspects.values() for text in cells if text}
    counts = [Counter(filter(texts.__contains__, column)) for column in columns if texts]
    for number, cells in suspects.items():
        if all(count[text] <= 1 for count, text in zip(counts, cells, strict=True)):
            raise InputError(
                f"{sheet.path}, row {number}: {quoted(next(filter(None, cells)))} looks like a "
                "remark; delete it or, if it is a sample, write NA in its empty cells and "
                "leave no gap above it"
            )


def _odd_rows(columns: Sequence[TextColumn]) -> Iterator[tuple[int, tuple[str, ...]]]:
    """The loose rows whose place or form is unlike that of the others."""
    sheet, last = columns[0].sheet, columns[0].row_numbers[-1]
    heads = [column.head(min(200, len(column) - 1)) for column in columns]
    loose = {text for cells in sheet.loose for text in cells}
    # Where labels are phrases, one more phrase is no sign of a remark.
    plain = [not any(map(_PROSE.search, set(head) - loose)) for head in heads]
    repeating = sum(len(set(head)) < len(head) for head in heads)
    seen_empty = set()
    for cells, number in sheet.loose.items():
        empty = tuple(column.index for column in columns if column.name and not cells[column.index])
        if number == sheet.gap:
            is_odd = bool(empty) or repeating > 1 or any(map(_PROSE.search, cells))
        elif empty:
            is_new = number == last and empty not in seen_empty
            is_odd = is_new or any(map(_PROSE.search, compress(cells, plain)))
        else:
            is_odd = repeating > 0 and any(map(_CAPTION.match, compress(cells, plain)))
        if is_odd:
            yield number, cells
        seen_empty.add(empty)
