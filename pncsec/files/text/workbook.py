"""One sheet of an .xlsx workbook, as the numbered rows of text that its CSV would hold."""

import io
import re
import warnings
from collections.abc import Iterator, Set
from contextlib import contextmanager
from itertools import islice
from typing import Any

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from openpyxl.xml.functions import iterparse

from exact.errors import InputError, LimitError, quoted, suggestion
from pncsec.files.text.decoding import MAX_FILE_BYTES, Notify, visible
from pncsec.files.text.delimited import Record, folded

MAX_ROW_NUMBER = 1 << 20
MAX_CELL_LENGTH = 1 << 17

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"')
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_ESCAPE = re.compile("_x(?![dD][89a-fA-F]|0000)([0-9A-Fa-f]{4})_")
_STRING, _RUN, _TEXT = (f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("si", "r", "t"))


class _Book(ExcelReader):
    """openpyxl's reader, which by itself builds several objects for each shared string."""

    package: Any
    shared_strings: list[Any]

    def read_strings(self) -> None:
        if (part := self.package.find(SHARED_STRINGS)) is not None:
            for _, node in iterparse(self.archive.open(part.PartName[1:])):
                if node.tag == _STRING:
                    texts = [node.findtext(_TEXT, "")]
                    for run in node.findall(_RUN):
                        texts.append(run.findtext(_TEXT, ""))
                    self.shared_strings.append("".join(texts))
                    node.clear()


class _Cells(WorkSheetParser):
    """The cells that a sheet stores. openpyxl's own rows are padded, and hide the formulas."""

    def __init__(self, book: _Book, sheet: Any) -> None:
        dates = {"date_formats": sheet.parent._date_formats, "epoch": sheet.parent.epoch}
        super().__init__(sheet._get_source(), book.shared_strings, data_only=True, **dates)
        self.timedelta_formats = sheet.parent._timedelta_formats
        self.sheet = sheet
        self.uncomputed: str | None = None
        # A program that cannot compute stores 0, and asks the spreadsheet to do so on opening.
        self._stale = bool(_RECALCULATE.search(book.archive.read(book.parser.workbook_part_name)))

    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None:
            saved = element.findtext(VALUE_TAG)
            is_text = saved is not None and element.get("t") == "str"
            if not (cell["value"] is not None or is_text) or (self._stale and saved in ("", "0")):
                name = f"{get_column_letter(cell['column'])}{cell['row']}"
                self.uncomputed = self.uncomputed or name
        return cell

    def rows(self) -> Iterator[tuple[int, dict[int, str]]]:
        """Each stored row's number, and the text in each column that has some."""
        rows = self.parse()
        while True:
            with _quietly():
                batch = list(islice(rows, 64))
            if not batch:
                return
            for number, cells in batch:
                texts = ((c["column"] - 1, _text(ReadOnlyCell(self.sheet, **c))) for c in cells)
                yield number, {column: text for column, text in texts if text}


def workbook_records(
    data: bytes, path: str, name: str | None, wanted: Set[str], notify: Notify
) -> tuple[str, Iterator[Record]]:
    """The place, for messages, and the rows of the named sheet or the first with `wanted`."""
    with _reading(path):
        book = _Book(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        if sum(part.file_size for part in book.archive.infolist()) > MAX_FILE_BYTES:
            raise _too_large(path)
        with _quietly():
            book.read()
        sheets = {sheet.title: sheet for sheet in book.wb.worksheets}
        if name is None:
            title = _likeliest(book, sheets, wanted, path, notify)
        else:
            title = _named(sheets, name, path)
        place = path if len(sheets) == 1 else f"{path}, sheet {quoted(title)}"
        return place, _records(_Cells(book, sheets[title]), place, notify)


@contextmanager
def _reading(path: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, Warning):
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        raise InputError(
            f"{path} is not a readable .xlsx workbook ({quoted(str(error), 60)}); "
            "save the sheet as .xlsx or CSV"
        ) from None


def _quietly() -> warnings.catch_warnings:
    """openpyxl warns of styles and extensions that it would lose on saving."""
    return warnings.catch_warnings(action="ignore", category=UserWarning)


def _too_large(path: str) -> LimitError:
    return LimitError(f"{path} unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MiB")


def _named(sheets: dict[str, Any], name: str, path: str) -> str:
    if name in sheets:
        return name
    for title in sheets:
        if folded(title) == folded(name):
            return title
    raise InputError(f"{path} has no sheet {quoted(name)}; {suggestion(name, sheets)}")


def _likeliest(
    book: _Book, sheets: dict[str, Any], wanted: Set[str], path: str, notify: Notify
) -> str:
    names_all: dict[str, bool] = {}
    for title, sheet in sheets.items():
        rows = (texts.values() for _, texts in _Cells(book, sheet).rows() if texts)
        if top := [{folded(text[:1000]) for text in row} for row in islice(rows, 50)]:
            names_all[title] = any(wanted <= cells for cells in top[:-1])
    shown = [title for title in names_all if sheets[title].sheet_state == "visible"]
    if not shown:
        raise InputError(f"{path} is empty")
    chosen = max(shown, key=names_all.__getitem__)
    if others := ", ".join(quoted(title) for title in list(names_all)[:20] if title != chosen):
        notify(f"{path}: the sheet {quoted(chosen)} was read; --sheet can name {others}")
    return chosen


def _records(stored: _Cells, place: str, notify: Notify) -> Iterator[Record]:
    """A cell that is merged downwards stands for each of its rows, as in pandas' indexes."""
    with _reading(place):
        merges = _merges(stored.sheet)
        running: dict[int, tuple[int, str]] = {}
        hidden, characters = [], 0
        for number, texts in _every_row(stored, place):
            running = {column: merge for column, merge in running.items() if merge[0] >= number}
            texts |= {column: text for column, (_, text) in running.items()}
            running |= {c: (last, texts[c]) for c, last in merges.get(number, ()) if c in texts}
            cells = [""] * (max(texts, default=-1) + 1)
            for column, text in texts.items():
                if len(text) > MAX_CELL_LENGTH:
                    cell = f"the cell {get_column_letter(column + 1)}{number}"
                    raise LimitError(f"{place}: {cell} has over {MAX_CELL_LENGTH:,} characters")
                cells[column] = text
                characters += len(text)
            # Many cells can share one stored string.
            if characters > MAX_FILE_BYTES:
                raise _too_large(place)
            if _is_hidden(stored.row_dimensions.pop(str(number), {})) and texts:
                hidden.append(f"row {number}")
            yield number, cells
        hidden += [
            f"column {c}" for c, look in stored.column_dimensions.items() if _is_hidden(look)
        ]
    if hidden:
        more = f" and {len(hidden) - 3:,} more" if hidden[3:] else ""
        notify(f"{place}: hidden or filtered cells were read too: {', '.join(hidden[:3])}{more}")


def _every_row(stored: _Cells, place: str) -> Iterator[tuple[int, dict[int, str]]]:
    """The stored rows, and the empty ones between them."""
    last = 0
    for number, texts in stored.rows():
        if stored.uncomputed:
            raise InputError(
                f"{place}: the formula in {stored.uncomputed} has no saved value; "
                "open the workbook in a spreadsheet, recalculate it, and save it"
            )
        if number > MAX_ROW_NUMBER:
            raise LimitError(f"{place} has more than {MAX_ROW_NUMBER:,} rows")
        if number <= last:
            raise InputError(f"{place}: row {number} is stored out of order; save the file again")
        yield from ((missing, {}) for missing in range(last + 1, number))
        yield number, texts
        last = number


def _is_hidden(attributes: Any) -> bool:
    return attributes.get("hidden") in ("1", "true")


def _merges(sheet: Any) -> dict[int, list[tuple[int, int]]]:
    """By first row, the column and last row of each merge. They are stored after the cells."""
    with sheet._get_source() as source:
        markup = source.read()
    merges: dict[int, list[tuple[int, int]]] = {}
    for cells in _MERGED.findall(markup):
        left, top, right, bottom = (bound or 0 for bound in range_boundaries(cells.decode()))
        if left == right:
            merges.setdefault(top, []).append((left - 1, bottom))
    return merges


def _text(cell: Any) -> str:
    """A float is the shortest decimal that it rounds from, so 0.1 is 1/10."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        if not 0 <= value < 1e15 or value % 1:
            return repr(value)
        # A format such as 000 shows the leading zeros of a word of bits.
        shape = cell.number_format
        return str(int(value)).zfill(0 if shape.strip("0") else len(shape))
    if not isinstance(value, str):
        return str(value).removesuffix(" 00:00:00")
    return visible(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), value)).strip()
