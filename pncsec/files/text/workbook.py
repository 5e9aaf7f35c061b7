"""One sheet of an .xlsx workbook, as the numbered rows of text that its CSV would hold."""

import io
import re
import warnings
from collections.abc import Iterator, Set
from contextlib import AbstractContextManager, contextmanager
from itertools import islice
from typing import Any
from zipfile import ZipFile

from exact.errors import InputError, LimitError, quoted, suggestion
from pncsec.files.text.decoding import MAX_FILE_BYTES, Notify, visible
from pncsec.files.text.delimited import Record, folded

MAX_ROW_NUMBER = 1 << 20

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"')
_UNCOMPUTED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def workbook_records(
    data: bytes, path: str, name: str | None, wanted: Set[str], notify: Notify
) -> tuple[str, Iterator[Record]]:
    """The place, for messages, and the rows of the named sheet or the first with `wanted`."""
    from openpyxl import load_workbook

    with _reading(path):
        if sum(part.file_size for part in ZipFile(io.BytesIO(data)).infolist()) > MAX_FILE_BYTES:
            raise LimitError(f"{path} unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MiB")
        with _quietly():
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
        for sheet in sheets.values():
            # Some programs record a wrong size, which would cut rows off.
            sheet.reset_dimensions()
        title = (
            _likeliest(sheets, wanted, path, notify) if name is None else _named(sheets, name, path)
        )
    place = path if len(sheets) == 1 else f"{path}, sheet {quoted(title)}"
    return place, _records(sheets[title], place)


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


def _named(sheets: dict[str, Any], name: str, path: str) -> str:
    for title in [name] * (name in sheets) + [t for t in sheets if folded(t) == folded(name)]:
        return title
    raise InputError(f"{path} has no sheet {quoted(name)}; {suggestion(name, sheets)}")


def _likeliest(sheets: dict[str, Any], wanted: Set[str], path: str, notify: Notify) -> str:
    filled: dict[str, bool] = {}
    for title, sheet in sheets.items():
        rows = ({folded(_text(cell)) for cell in row} - {""} for _, row in _rows(sheet, path))
        if sheet.sheet_state == "visible" and (top := list(islice(filter(None, rows), 50))):
            filled[title] = any(wanted <= cells for cells in top[:-1])
    if not filled:
        raise InputError(f"{path} is empty")
    chosen = max(filled, key=filled.__getitem__)
    if others := ", ".join(quoted(title) for title in list(filled)[:9] if title != chosen):
        notify(f"{path}: the sheet {quoted(chosen)} was read; --sheet can name {others}")
    return chosen


def _rows(sheet: Any, place: str) -> Iterator[tuple[int, Any]]:
    rows = enumerate(sheet.iter_rows(), start=1)
    while True:
        with _quietly():
            batch = list(islice(rows, 64))
        if not batch:
            return
        if batch[-1][0] > MAX_ROW_NUMBER:
            raise LimitError(f"{place} has more than {MAX_ROW_NUMBER:,} rows")
        yield from batch


def _quietly() -> AbstractContextManager[None]:
    """openpyxl warns of styles and extensions that it would lose on saving."""
    return warnings.catch_warnings(action="ignore", category=UserWarning)


def _records(sheet: Any, place: str) -> Iterator[Record]:
    """A cell that is merged downwards stands for each of its rows, as in pandas' indexes."""
    with _reading(place):
        merges = _merges(sheet, place)
        running: dict[int, tuple[int, str]] = {}
        for number, row in _rows(sheet, place):
            cells = [_text(cell) for cell in row]
            running = {column: merge for column, merge in running.items() if merge[0] >= number}
            for column, (_, text) in running.items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
            for column, last in merges.get(number, ()):
                running[column] = last, "".join(cells[column : column + 1])
            yield number, cells


def _merges(sheet: Any, place: str) -> dict[int, list[tuple[int, int]]]:
    """By first row, the column and last row of each merge. openpyxl's stream leaves them out."""
    from openpyxl.utils import range_boundaries

    with sheet._get_source() as source:
        markup = source.read()
    if formula := _UNCOMPUTED.search(markup):
        raise InputError(
            f"{place}: the formula in {formula[1].decode()} has no saved value; "
            "open the workbook in a spreadsheet, and save it"
        )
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
    return visible(value) if isinstance(value, str) else str(value).removesuffix(" 00:00:00")
