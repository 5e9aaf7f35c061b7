"""Rows of totals, which would be counted as outcomes."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress, islice

from exact.errors import InputError, quoted
from pncsec.files.tables.columns import TextColumn
from pncsec.files.text.decoding import Notify
from pncsec.files.text.delimited import is_number

_WORD = r"(?:grand |sub)?totals?(?: result| général)?|totale|sum|summe|gesamt\w*|合计|合計|итого"
TOTAL = re.compile(rf"(?:{_WORD}):?", re.IGNORECASE)
# pandas calls its margins All. Such labels are totals only if their weights say so.
MAYBE_TOTAL = re.compile(
    rf"(?:[^\0]*[ _.-])?(?:{_WORD}|\(?all\)?|overall|margin(?:al)?s?|σ|∑)(?:[ _:][^\0]*)?",
    re.IGNORECASE,
)
_HINT = re.compile("total|sum|gesamt|合|итого|all|margin|σ|∑")


def check_totals(
    columns: Sequence[TextColumn], weights: Sequence[int] | None, scale: int, notify: Notify
) -> None:
    """Refuse a row of totals. `columns` hold the labels, and `weights` are over `scale`."""
    suspects = [c for c in columns if any(_HINT.search(piece.casefold()) for piece in c.pieces)]
    for column in suspects:
        if not any(column.sheet.header[: column.index]):
            _refuse_lone(column, columns)
    if weights is not None:
        _refuse_sums(suspects, weights, scale)
        _refuse_unnamed(columns, weights, scale)
        _check_last_label(columns, weights, scale, notify)
    for column in suspects:
        if text := next(filter(TOTAL.fullmatch, column), None):
            row = f"{column.sheet.path}, row {column.row_of(text)}"
            notify(f"{row}: {quoted(text)} counts as a value of its own, and not as a total")
            return


def adds_up(total: int, parts: int, scale: int) -> bool:
    """Counts add up exactly, and decimals as nearly as rounding lets them."""
    return total == parts != 0 if scale == 1 else 50 * abs(total - parts) < parts


def totals_error(column: TextColumn, text: str) -> InputError:
    return InputError(
        f"{column.sheet.path}, row {column.row_of(text)}: {quoted(text)} looks like the label of "
        "a row of totals; delete the totals, or rename the value"
    )


def doubt_margins(axes: Sequence[TextColumn], notify: Notify) -> None:
    """Each axis's last label weighs as much as its others. 1, 1, 2 can also be so by chance."""
    lasts = [_last(axis) for axis in axes]
    shared = set(axes[0]).intersection(*axes[1:])
    # A program gives all its margins one name. Labels that the axes share anyway prove nothing.
    if axes[1:] and {text for text in shared if not is_number(text)} == set(lasts) == {lasts[0]}:
        raise totals_error(axes[0], lasts[0])
    notify(
        f"{axes[0].sheet.path}: {quoted(lasts[0])} weighs as much as the other values together, "
        "and counts as a value of its own; if it holds totals, delete them"
    )


def _last(column: TextColumn) -> str:
    return column.pieces[-1].rpartition("\0")[2]


def _check_last_label(
    columns: Sequence[TextColumn], weights: Sequence[int], scale: int, notify: Notify
) -> None:
    """Margins under any name end with the grand total, which is one part in 2^axes of the sum."""
    axes, total = [column for column in columns if column.name], sum(weights)
    lasts = set(map(_last, axes))
    if len(axes) < 2 or len(lasts) > 1 or is_number(last := lasts.pop()):
        return
    if len(weights) > 1 << len(axes) and adds_up(weights[-1] << len(axes), total, scale):
        halves = (sum(compress(weights, map(last.__eq__, axis))) for axis in axes)
        if all(adds_up(half, total - half, scale) for half in halves):
            doubt_margins(axes, notify)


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
            raise totals_error(column, text)


def _refuse_sums(suspects: Sequence[TextColumn], weights: Sequence[int], scale: int) -> None:
    """Each margin, that is each set of columns which say Total, weighs as much as the data."""
    rows: Counter[tuple[bool, ...]] = Counter()
    sums: Counter[tuple[bool, ...]] = Counter()
    first: dict[tuple[bool, ...], int] = {}
    marks = zip(*(map(bool, map(MAYBE_TOTAL.fullmatch, c)) for c in suspects), strict=True)
    for index, (margin, weight) in enumerate(zip(marks, weights, strict=False)):
        rows[margin] += 1
        sums[margin] += weight
        first.setdefault(margin, index)
    data = (False,) * len(suspects)
    if any(rows[m] < rows[data] and adds_up(sums[m], sums[data], scale) for m in rows):
        margin, index = next(item for item in first.items() if item[0] != data)
        column = suspects[margin.index(True)]
        raise totals_error(column, next(islice(column, index, None)))


def _refuse_unnamed(columns: Sequence[TextColumn], weights: Sequence[int], scale: int) -> None:
    """A last row with no label, under which someone summed the weights."""
    named = [column for column in columns if column.name]
    unlabelled = named and all(column.pieces[-1][-1:] in ("", "\0") for column in named)
    if unlabelled and len(weights) > 2 and adds_up(weights[-1], sum(weights) - weights[-1], scale):
        cause = "this looks like a row of totals; delete it, or give it a label"
        raise named[0].sheet.error(named[0].row_numbers[-1], named[0].index, cause)
