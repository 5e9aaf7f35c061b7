"""Numbers in cells: decimal commas, thousands separators, and what spreadsheets do to them."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import TypeVar

from exact.errors import InputError, quoted
from exact.numbers.literals import tidy
from pncsec.files.text.sheet import Sheet

Value = TypeVar("Value")
Places = Mapping[str, tuple[int, int]]
"""Where each distinct text first appears: its row and column."""

# A month in full, or as spreadsheets shorten it in the main languages.
_MONTH = (
    r"(?:(?:jan|ene|gen|f[eé][bv]|m[aä]r|mrz|a[pbv]r|ma[yig]|ju[nli]|giu|lug|aug|ago|aoû|se[pt]"
    r"|o[ckut]t|nov|d[eéi][czs])(?:r?uary?|ch|il|ust|t?ember|ober|[elnrstvyz])?|[а-я]{3,8})\.?"
)
_DATE = re.compile(
    rf"(\d{{1,4}}([-/.])\d{{1,2}}\2\d{{1,4}}|\d{{1,2}}\.?[- /]?{_MONTH}([- /]\d{{2,4}})?"
    rf"|{_MONTH}[- /]\d{{1,4}}(,? \d{{4}})?|\d{{1,2}}月\d{{1,2}}日)([ t]\d{{1,2}}:.*)?"
)
_RUN = re.compile(r"[0-9.,](?:[0-9.,]|[ '’](?=[0-9]{3}(?![0-9/])))*")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_NOTHING_TO_DO = re.compile(r"[0-9/]+|0\.[0-9]+")
DECIMAL_MARKS = {"point": ".", "comma": ","}


def parse_cells(
    sheet: Sheet, places: Places, parse: Callable[[str], Value], decimal: str | None
) -> dict[str, Value]:
    """Each text's value. An error names the row and the column."""
    values = {}
    for text, (row, column) in places.items():
        try:
            values[text] = parse_cell(text, parse, decimal)
        except InputError as error:
            raise sheet.error(row, column, error) from None
    return values


def parse_cell(text: str, parse: Callable[[str], Value], decimal: str | None) -> Value:
    try:
        return parse(plain_number(text, decimal))
    except InputError:
        if not _DATE.fullmatch(tidy(text)):
            raise
        raise InputError(
            f"{quoted(text)} looks like a date; a spreadsheet may have changed a fraction. "
            "Format the column as text and type it again"
        ) from None


def decimal_mark(sheet: Sheet, texts: Collection[str], chosen: str | None) -> str | None:
    """The file's decimal mark, if it is chosen or the numbers show it, and None otherwise."""
    if chosen is not None and chosen not in DECIMAL_MARKS:
        raise InputError(f"the decimal mark must be point or comma, not {quoted(chosen)}")
    # A workbook's numbers have a point, but its cells of text may have either mark.
    if sheet.decimal is not None and not any("," in text for text in texts):
        return sheet.decimal
    if chosen is not None:
        return DECIMAL_MARKS[chosen]
    # Every 0.xyz shows the same thing, so one of them is enough.
    marked = {"0.5" if _NOTHING_TO_DO.fullmatch(t) else t for t in texts if "." in t or "," in t}
    runs = (run for text in marked for run in _RUN.findall(tidy(text)))
    shown = {_own_mark(run) for run in runs if not _EITHER_WAY.fullmatch(run)} - {None}
    if len(shown) == 1:
        return shown.pop()
    commas_possible = sheet.delimiter != "," or any("," in text for text in marked)
    return None if commas_possible else "."


def _own_mark(run: str) -> str | None:
    """The decimal mark that a number implies by itself."""
    marks = [c for c in run if c in ".,"]
    if not marks:
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")


def plain_number(text: str, decimal: str | None) -> str:
    """The text with a decimal point, and no thousands separator."""
    if _NOTHING_TO_DO.fullmatch(text):
        return text
    return _RUN.sub(lambda run: _plain_run(run[0], decimal), tidy(text).removeprefix("'"))


def _plain_run(run: str, decimal: str | None) -> str:
    mark = decimal if _EITHER_WAY.fullmatch(run) else _own_mark(run) or "."
    if mark is None:
        raise InputError(
            f"{quoted(run)} may have a decimal mark or a thousands separator; "
            "say which with --decimal point or --decimal comma"
        )
    whole, found, decimals = run.partition(mark)
    if re.fullmatch(r"[1-9][0-9]{0,2}([^0-9][0-9]{3})+", whole):
        whole = re.sub("[^0-9]", "", whole)
    plain = f"{whole}.{decimals}" if found else whole
    # In 1,-1 and in 0.5,0.25 the comma parts two numbers, which the parser will refuse.
    return run if run.endswith(",") or plain.count(".") > 1 else plain
