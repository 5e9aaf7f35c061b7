"""The check that ends every reader: each cell was used, or is named in a note, or is refused.

A reader says only which columns it used. The rest follows from what the sheet has seen, so a
cell that some step dropped cannot go unmentioned.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence

from exact.errors import InputError, quoted
from pncsec.files.text.decoding import Notify
from pncsec.files.text.sheet import Sheet

_MOST_NAMED = 20


def account(
    sheet: Sheet,
    used: Collection[int],
    notify: Notify,
    objection: Callable[[int], str | None] = lambda _: None,
) -> list[int]:
    """Name the rows and columns that were skipped, and return those columns.

    `objection` gives the reason, if there is one, why a column must not be skipped.
    """
    harmless = {*used, *sheet.empty_columns}
    skipped = [column for column in range(len(sheet.header)) if column not in harmless]
    for column in skipped:
        if cause := objection(column):
            raise InputError(f"{sheet.path}: column {sheet.title(column)} {cause}")
    if sheet.unread:
        rows = [f"row {number} ({quoted(text)})" for number, text in sheet.unread.items()]
        notify(f"{sheet.path}: {listed(rows)} skipped, as not part of the table")
    if skipped:
        columns = [f"column {sheet.title(column)}" for column in skipped]
        notify(f"{sheet.path}: {listed(columns)} skipped")
    return skipped


def listed(items: Sequence[str]) -> str:
    """
    >>> listed(["row 1"]), listed(["row 1", "row 5"])
    ('row 1 was', 'row 1, row 5 were')
    """
    more = f" and {len(items) - _MOST_NAMED:,} more" if len(items) > _MOST_NAMED else ""
    return f"{', '.join(items[:_MOST_NAMED])}{more} {'were' if items[1:] else 'was'}"


def told_apart(rows: Iterable[tuple[int, Hashable, Hashable]]) -> str | None:
    """Of (row number, key, cell), the first two rows with one key and different cells."""
    first: dict[Hashable, tuple[int, Hashable]] = {}
    for number, key, cell in rows:
        earlier, other = first.setdefault(key, (number, cell))
        if other != cell:
            return f"rows {earlier} and {number}"
    return None
