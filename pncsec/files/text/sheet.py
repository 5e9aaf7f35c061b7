"""A file as a header and numbered rows, with titles, gaps and padding removed."""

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


@dataclass
class Dropped:
    """The rows whose cells were all empty, and the blank lines between rows."""

    empty_rows: int = 0
    blank_lines: int = 0


@dataclass(frozen=True)
class Sheet:
    """`rows` can be read once. Each has its row number, and one cell for each header cell.

    A column of row names has the header "". `decimal` is the mark that the format fixes, if any.
    """

    path: str
    delimiter: str
    header: list[str]
    rows: Iterator[Record]
    decimal: str | None = None
    dropped: Dropped = field(default_factory=Dropped)

    def error(self, row: int, column: int, cause: object) -> InputError:
        kind = type(cause) if isinstance(cause, InputError) else InputError
        name = quoted(self.header[column]) if self.header[column] else column + 1
        return kind(f"{self.path}, row {row}, column {name}: {cause}")


def read_sheet(
    path: AnyPath,
    wanted: Collection[str],
    encoding: str | None,
    notify: Notify,
    *,
    sheet: str | None = None,
    header: bool = True,
    matrix: bool = False,
) -> Sheet:
    """Read delimited text or a workbook, from a file or, for `-`, from standard input.

    The header is the first row that names all of `wanted`, or else the first full row.
    With `header` false, the columns are X1, X2, ...
    """
    names, dropped = {folded(name) for name in wanted}, Dropped()
    place, data = read_bytes(path)
    if data.startswith(WORKBOOK_MARK):
        from pncsec.files.text.workbook import workbook_records

        place, raw = workbook_records(data, place, sheet, names, notify)
        delimiter, lines, quotes = "", 0, False
    elif sheet is not None:
        raise InputError(f"{place} is not a workbook, so it has no sheet {quoted(sheet)}")
    else:
        delimiter, text = find_delimiter(decoded(data, place, encoding, notify), names, header)
        raw, lines, quotes = (
            text_records(text, delimiter, place),
            _count_lines(text),
            text[:1] == '"',
        )
    opening = with_header_split(list(islice(raw, HEADER_WITHIN)), names if header else set())
    # R ends its header with a name. An empty cell there is the title of a last column.
    closed = {
        number for number, cells in opening if delimiter == " " or "".join(cells[-1:]).strip()
    }
    records = _trimmed(chain(opening, raw), dropped, delimiter)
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
        if at:
            notify(f"{place}: the header is row {start[at][0]}; what is above it was skipped")
        if len(titles) > len(rows[at]):
            notify(f"{place}: the header is one cell short, so the first column names the rows")
    else:
        at = next(i for i, cells in enumerate(rows) if not is_comment(cells)) - 1
        titles = [f"X{i + 1}" for i in range(max(map(len, uncommented(rows))))]
    if lines - (start[at][0] if at >= 0 else 0) > MAX_ROWS:
        raise LimitError(f"{place} has more than {MAX_ROWS:,} rows")
    repeat = rows[at] if header else None
    body = _body(chain(start[at + 1 :], records), len(titles), repeat, place, notify)
    return Sheet(place, delimiter, titles, body, None if delimiter else ".", dropped)


def _count_lines(text: str) -> int:
    end = len(text) - len(tail := text[-4096:]) + len(tail.rstrip())
    return max(text.count("\n", 0, end), text.count("\r", 0, end)) + 1


def _trimmed(records: Iterator[Record], dropped: Dropped, delimiter: str) -> Iterator[Record]:
    """Each row that is not empty, trimmed, without its empty cells at the end."""
    started, blank = False, 0
    for number, raw in records:
        cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            # A workbook's empty rows count only between others, since a style alone makes one.
            if raw and delimiter:
                dropped.empty_rows += started
            else:
                blank += started
        elif len(cells) > 1 or not cells[0].startswith("```"):
            if blank:
                dropped.blank_lines += blank * bool(delimiter)
                dropped.empty_rows += blank * (not delimiter)
            started, blank = True, 0
            if delimiter == " " and cells[0] == "#":
                cells[:2] = [" ".join(cells[:2])]
            yield number, cells


def _body(
    records: Iterator[Record], width: int, header: list[str] | None, path: str, notify: Notify
) -> Iterator[Record]:
    empty, comments = True, 0
    for number, cells in records:
        if cells == header:
            if not all(is_number(cell) for cell in cells if cell):
                raise InputError(
                    f"{path}, row {number}: the header appears again; delete this row, "
                    "or use --no-header if a table has none"
                )
            notify(f"{path}, row {number} equals the header, and was read as data")
            header = None
        if len(cells) != width:
            if is_comment(cells):
                comments += 1
                continue
            if len(cells) > width:
                raise InputError(
                    f"{path}, row {number}: {len(cells)} cells, but the header has {width}; "
                    "each column needs a title, and a decimal comma needs quotation marks, "
                    "or semicolons between the cells"
                )
            cells += [""] * (width - len(cells))
        empty = False
        yield number, cells
    if empty:
        raise InputError(f"{path} has a header and no rows")
    if comments:
        notify(f"{path}: lines that start with # were skipped ({comments:,})")
