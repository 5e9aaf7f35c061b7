"""A file as a header and numbered rows, with titles, gaps and padding removed."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

from exact.errors import InputError, LimitError, quoted
from pncsec.files.atomic import AnyPath
from pncsec.files.text.decoding import WORKBOOK_MARK, Notify, decoded, read_bytes
from pncsec.files.text.delimited import Record, find_delimiter, is_number, text_records
from pncsec.files.text.delimited import folded as folded
from pncsec.files.text.header import (
    find_header,
    is_bare_matrix,
    is_comment,
    uncommented,
    with_header_split,
)

MAX_ROWS = 5_000_000
HEADER_WITHIN = 50
SPARE_CELLS = 1 << 22
"""Short rows are filled with empty cells: at most this many, and 16 for each byte of the file."""

# pandas reads an untitled column as "Unnamed: 2", and saves it so.
_UNTITLED = re.compile(r"|Unnamed: [0-9]+")
# What databases and Markdown print around a table.
_BORDER = re.compile(r"[─-╿]+|\+([-=:]{3,}\+)+|```.*")
_RULE = re.compile(r"[-=:+─═]+")
_ROW_COUNT = re.compile(r"\([0-9]+ rows?( affected)?\)|[0-9]+ rows? in set \(.*")


@dataclass
class Sheet:
    """`rows` can be read once. Each has its row number, and one cell for each header cell.

    A column of row names has the header "". `decimal` is the mark that the format fixes, if any.
    The fields from `unread` on are complete once `rows` has been read.
    """

    path: str
    delimiter: str
    header: list[str] = field(default_factory=list)
    rows: Iterator[Record] = field(default_factory=lambda: iter(()))
    unread: dict[int, str] = field(default_factory=dict)
    """The first text in each row that is not empty, until it is read as the header or as data."""
    empty_columns: set[int] = field(default_factory=set)
    """The columns with neither a title nor any text."""
    loose: dict[tuple[str, ...], int] = field(default_factory=dict)
    """Rows that may be remarks, with their numbers: lone cells, the row at `gap`, and the last."""
    gap: int | None = None
    """The row after the first break in a run of rows."""
    empty_rows: int = 0
    blank_lines: int = 0

    @property
    def decimal(self) -> str | None:
        return None if self.delimiter else "."

    def title(self, column: int) -> str:
        return quoted(self.header[column]) if self.header[column] else f"{column + 1} (no title)"

    def heading_over(self, column: int) -> int | None:
        """For an untitled column, the titled one to its left, whose heading it may share."""
        titled = (k for k in range(column, -1, -1) if not _UNTITLED.fullmatch(self.header[k]))
        nearest = next(titled, None)
        return None if nearest == column else nearest

    def error(self, row: int, column: int, cause: object) -> InputError:
        kind = type(cause) if isinstance(cause, InputError) else InputError
        return kind(f"{self.path}, row {row}, column {self.title(column)}: {cause}")


def read_sheet(
    path: AnyPath,
    wanted: Collection[str],
    encoding: str | None,
    notify: Notify,
    *,
    sheet: str | None = None,
    header: bool = True,
    matrix: bool = False,
    most_rows: int | None = None,
) -> Sheet:
    """Read delimited text or a workbook, from a file or, for `-`, from standard input.

    The header is the first row that names all of `wanted`, or else the first full row.
    With `header` false, the columns are X1, X2, ...
    """
    names, most_rows = {folded(name) for name in wanted}, most_rows or MAX_ROWS
    place, data = read_bytes(path)
    if data.startswith(WORKBOOK_MARK):
        from pncsec.files.text.workbook import workbook_records

        place, raw = workbook_records(data, place, sheet, names, notify)
        delimiter, lines, quotes = "", 0, False
    elif sheet is not None:
        raise InputError(f"{place} is not a workbook, so it has no sheet {quoted(sheet)}")
    else:
        delimiter, text = find_delimiter(decoded(data, place, encoding, notify), names, header)
        raw = text_records(text, delimiter, place)
        lines, quotes = _count_lines(text), text[:1] == '"'
    found = Sheet(place, delimiter)
    opening = with_header_split(list(islice(raw, HEADER_WITHIN)), names if header else set())
    # R ends its header with a name. An empty cell there is the title of a last column.
    closed = {
        number for number, cells in opening if delimiter == " " or "".join(cells[-1:]).strip()
    }
    records = _trimmed(chain(opening, raw), found)
    start = list(islice(records, HEADER_WITHIN))
    rows = [cells for _, cells in start]
    if not any(header or not is_comment(cells) for cells in rows):
        raise InputError(f"{place} is empty")

    if header:
        ends = [number in closed for number, _ in start]
        if matrix and ends[0] and is_bare_matrix(rows):
            at, titles = 0, ["", *rows[0]]
        else:
            at, titles = find_header(rows, names, delimiter, quotes, ends)
        del found.unread[start[at][0]]
        _refuse_data_above(start[:at], rows[at + 1 :], place, start[at][0])
        if len(titles) > len(rows[at]):
            notify(f"{place}: the header is one cell short, so the first column names the rows")
    else:
        at = next(i for i, cells in enumerate(rows) if not is_comment(cells)) - 1
        titles = [f"X{i + 1}" for i in range(max(map(len, uncommented(rows))))]
    if lines - (start[at][0] if at >= 0 else 0) > most_rows:
        raise LimitError(f"{place} has more than {most_rows:,} rows")
    # DuckDB prints the columns' types above its rule.
    if header and delimiter == "│" and [n - start[at][0] for n, _ in start[at:][:3]] == [0, 1, 3]:
        raise InputError(f"{place}, row {start[at + 1][0]}: the header goes on; delete this row")
    found.header = titles
    found.empty_columns = {column for column, title in enumerate(titles) if not title}
    body: Iterator[Record] = chain(start[at + 1 :], records)
    if header and (rule := _rule(rows[at + 1 :], delimiter)):
        body = (record for record in body if record[1] != rule)
    spare = SPARE_CELLS + 16 * len(data)
    found.rows = _body(body, found, rows[at] if header else None, spare, notify)
    return found


def _count_lines(text: str) -> int:
    end = len(text) - len(tail := text[-4096:]) + len(tail.rstrip())
    return max(text.count("\n", 0, end), text.count("\r", 0, end)) + 1


def _trimmed(records: Iterator[Record], sheet: Sheet) -> Iterator[Record]:
    """Each row that is not empty, trimmed, without its empty cells at the end."""
    started, blank, delimiter = False, 0, sheet.delimiter
    for number, raw in records:
        cells = list(map(str.strip, raw))
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            # A workbook's empty rows count only between others, since a style alone makes one.
            if started and raw and delimiter:
                sheet.empty_rows += 1
            elif started:
                blank += 1
            continue
        sheet.unread[number] = cells[0] or next(filter(None, cells))
        # In one column of a CSV file, +---+ is a label.
        drawn = len(cells) == 1 and _BORDER.fullmatch(cells[0])
        if drawn and (cells[0][0] != "+" or delimiter == "|"):
            continue
        if blank and delimiter:
            sheet.blank_lines += blank
        elif blank:
            sheet.empty_rows += blank
        started, blank = True, 0
        if delimiter == " " and cells[0] == "#":
            cells[:2] = [" ".join(cells[:2])]
        yield number, cells


def _refuse_data_above(above: list[Record], below: list[list[str]], path: str, header: int) -> None:
    """Sorting a sheet can move its header down among the rows."""
    filled = (pair for cells in below for pair in enumerate(cells) if pair[1])
    known = {(column, cell) for column, cell in filled if not _RULE.fullmatch(cell)}
    for number, cells in above:
        if not is_comment(cells) and len(known.intersection(enumerate(cells))) > 1:
            raise InputError(
                f"{path}, row {number} looks like data, but is above the header in row {header}; "
                "move the header to the top"
            )


def _rule(rows: list[list[str]], delimiter: str) -> list[str] | None:
    """The first row, if it underlines the header. Labels such as + and - make no rule."""
    drawn = [cells for cells in rows if all(map(_RULE.fullmatch, filter(None, cells)))]
    if not drawn or any(cells != rows[0] for cells in drawn) or set("".join(rows[0])) <= {"+"}:
        return None
    is_long = all(len(cell) >= 3 for cell in rows[0] if cell)
    return rows[0] if is_long or (delimiter in ("|", " ") and not drawn[1:]) else None


def _body(
    records: Iterator[Record], sheet: Sheet, header: list[str] | None, spare: int, notify: Notify
) -> Iterator[Record]:
    path, width = sheet.path, len(sheet.header)
    last, run, cells_read = 0, 0, []
    for number, cells in records:
        if cells == header:
            if not all(is_number(cell) for cell in cells if cell):
                raise InputError(
                    f"{path}, row {number}: the header appears again; delete this row, "
                    "or use --no-header if a table has none"
                )
            notify(f"{path}, row {number} equals the header, and was read as data")
            header = None
        if len(cells) != width and is_comment(cells):
            continue
        if cells[-1][-1] == ")" and _ROW_COUNT.fullmatch(" ".join(cells)):
            continue
        if len(cells) > width:
            vector = " (a vector has point1, point2, ...)" if "point" in sheet.header else ""
            raise InputError(
                f"{path}, row {number}: {len(cells)} cells, but the header has {width}; column "
                f"{len(cells)} needs a title{vector}, and a decimal comma needs quotation marks, "
                "or semicolons between the cells"
            )
        if sheet.gap is None and run > 1 and number > last + 1:
            sheet.gap = number
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        empty = cells.count("")
        if (spare := spare - empty) < 0:
            raise LimitError(
                f"{path} has {width:,} columns, and nearly all of their cells are empty; "
                "delete the columns that you do not need"
            )
        if number == sheet.gap or empty == width - 1 > 0:
            sheet.loose.setdefault(tuple(cells), number)
        if sheet.empty_columns:
            sheet.empty_columns = {column for column in sheet.empty_columns if not cells[column]}
        last, run, cells_read = number, run + 1 if number == last + 1 else 1, cells
        del sheet.unread[number]
        yield number, cells
    if not last:
        raise InputError(f"{path} has a header and no rows")
    sheet.loose.setdefault(tuple(cells_read), last)
