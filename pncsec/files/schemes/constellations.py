"""Constellation files: a `point` column, with one row for each point."""

import re

from exact.errors import InputError, placed, quoted
from exact.numbers.literals import parse_point
from exact.secrecy.constellation import MAX_POINTS, Constellation
from pncsec.files.atomic import AnyPath
from pncsec.files.text.accounting import account
from pncsec.files.text.cells import decimal_mark, parse_cells
from pncsec.files.text.decoding import Notify
from pncsec.files.text.digits import rounding_error
from pncsec.files.text.sheet import folded, read_sheet

_NAMES = ("", "label", "index", "name", "bits")
_NUMBER = re.compile(r"(?:[\W0-9eij]|sqrt|exp|pi|cos|sin)*[0-9ij]\)*", re.IGNORECASE)
_AMBIGUOUS = re.compile(r"[(\[].*,[^ ].*[)\]]")


def read_constellation(
    path: AnyPath, encoding: str | None, decimal: str | None, sheet_name: str | None, notify: Notify
) -> Constellation:
    sheet = read_sheet(path, ("point",), encoding, notify, sheet=sheet_name, most_rows=MAX_POINTS)
    titles = list(map(folded, sheet.header))
    if titles.count("point") != 1:
        raise InputError(f"{sheet.path} must have one column 'point', with a row for each point")
    column = titles.index("point")
    records = list(sheet.rows)
    cells = [(number, row[column]) for number, row in records]
    for number, text in cells:
        if _AMBIGUOUS.fullmatch(text):
            cause = "may be a vector, or have a decimal comma; put a space after a vector's commas"
            raise sheet.error(number, column, f"{quoted(text)} {cause}")
    places = {text: (number, column) for number, text in reversed(cells)}
    points = parse_cells(sheet, places, parse_point, decimal_mark(sheet, places, decimal))
    # Any other column might be a weight, a user or an imaginary part.
    only_points = "may change the points; keep only 'point', and write a complex one as 1+3j"

    def objection(other: int) -> str | None:
        numbers = any(_NUMBER.fullmatch(row[other]) for _, row in records)
        is_name = titles[other] in _NAMES and sheet.heading_over(other) != column
        return only_points if titles[other] == "user" or (numbers and not is_name) else None

    account(sheet, [column], notify, objection)
    if sheet.empty_rows or sheet.blank_lines:
        notify(f"{sheet.path}: empty rows were skipped, which leaves {len(cells):,} points")
    if rounding_error(text.replace(",", ".") for text in places):
        notify(
            f"{sheet.path}: the points look rounded, which can split sums that should coincide. "
            "They are taken as typed; write them exactly, as in 3/sqrt(10) or exp(2*pi*i/8)"
        )
    with placed(sheet.path):
        return Constellation(points[text] for _, text in cells)
