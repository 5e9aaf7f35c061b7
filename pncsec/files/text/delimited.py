"""Delimited text as numbered rows of cells."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Set
from contextlib import suppress
from itertools import pairwise

from exact.errors import InputError

Record = tuple[int, list[str]]

# In a tie the comma loses, because it may be a decimal comma.
_DELIMITERS = "\t;|│,"
_DECLARED = re.compile(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
_NUMBER = re.compile(r"[-+−]?[.,]?[0-9][0-9.,/]*(e[-+]?[0-9]+)?%?", re.IGNORECASE)
_SPACED_CELL = re.compile(r'"[^"]*"(?!\S)|\S+')
_THOUSANDS = re.compile(r"[0-9]{1,3}( [0-9]{3})+")
_QUOTED = re.compile(r'"[^"]*"')
_OTHER_DELIMITER = re.compile(r"[\t;|│]|(?<![0-9]),|,(?![0-9])")
_LINE_END = re.compile(r"\r\n?|\n")
_SAMPLE = 1 << 16


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def find_delimiter(text: str, names: Set[str], has_header: bool) -> tuple[str, str]:
    """The delimiter, and the text without a line that declares it. `names` are folded."""
    if declared := _DECLARED.match(text):
        return declared[1], text[declared.end() :]
    sample = text[:_SAMPLE]
    lines = [line for line in sample.splitlines() if line.strip()]
    if _is_spaced(lines[:-1] if len(text) > _SAMPLE and lines[1:] else lines, names, has_header):
        return " ", text
    splits = {option: _split_rows(sample, option) for option in _DELIMITERS}
    return max(splits, key=splits.__getitem__) if any(splits.values()) else ",", text


def _is_spaced(lines: list[str], names: Set[str], has_header: bool) -> bool:
    """Whether spaces part the cells. One column of phrases, such as "light rain", stays whole."""
    plain = [line for line in lines if not line.startswith("# ")]
    rows = [_SPACED_CELL.findall(line) for line in plain]
    unquoted = (_QUOTED.sub("", line) for line in plain)
    if not rows or any(map(_OTHER_DELIMITER.search, unquoted)):
        return False
    widths = sorted(map(len, rows))
    width = widths[len(widths) // 2]
    if width < 2:
        return False
    if has_header and names:
        heads = [*lines[:50], *(line.lstrip("# ") for line in lines[:50])]
        numbers = len(plain) < len(lines) and all(all(map(is_number, row)) for row in rows)
        if not numbers and any(names & _titles(head.split(",")) for head in heads):
            return False
        if any(names <= _titles(_SPACED_CELL.findall(head)) for head in heads):
            return True
    if widths[-1] > width or any(len(row) < width for row in rows[1:]) or len(rows[0]) < 2:
        return False
    if all(_THOUSANDS.fullmatch(line) for line in plain[1:]) and len(rows) > 1 and has_header:
        return False
    return (
        all(any(is_number(word) or word[0] == '"' for word in row) for row in rows[1:])
        or all(len(word) <= 2 for word in rows[0])
        or (not has_header and bool(names - {"x1"}))
    )


def _titles(cells: list[str]) -> set[str]:
    return {folded(cell.strip('" ')) for cell in cells}


def _split_rows(sample: str, delimiter: str) -> int:
    """How many of the first rows this delimiter splits into two cells or more."""
    count = 0
    with suppress(csv.Error):
        for cells in csv.reader(
            io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True
        ):
            count += any(cell.strip() for cell in cells[1:]) and not (
                delimiter == "\t" and _only_padding(cells)
            )
    return count


def _only_padding(cells: list[str]) -> bool:
    """Tabs that stand next to another delimiter, or open a line, are just white space."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    return len(filled) < 2 or all(a[-1] in ",;" or b[0] in ",;" for a, b in pairwise(filled))


def text_records(text: str, delimiter: str, path: str) -> Iterator[Record]:
    """Each row as it stands. A blank line has no cells."""
    if '" ' in text and delimiter != " ":
        text = re.sub(rf'" +(?={re.escape(delimiter)}|\r|\n|$)', '"', text)
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    del text
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            yield number, cells
    except csv.Error as error:
        cause = f"{error}; look for a stray quotation mark or a very long cell"
        raise InputError(f"{path}, row {number + 1}: {cause}") from None


def _lines(text: str) -> Iterator[str]:
    """A piece at a time, because StringIO takes four bytes for each character."""
    start = 0
    while start < len(text):
        end = _LINE_END.search(text, start + _SAMPLE)
        stop = end.end() if end else len(text)
        yield from io.StringIO(text[start:stop], newline="")
        start = stop
