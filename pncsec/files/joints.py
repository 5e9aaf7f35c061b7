"""Table files: a joint distribution, or raw samples, with one column for each variable."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence

from exact.errors import InputError, quoted, suggestion
from exact.information.joint import Joint, Outcome
from exact.numbers.literals import parse_rational
from exact.numbers.points import Rational
from pncsec.files.atomic import AnyPath
from pncsec.files.cells import decimal_mark, parse_cells
from pncsec.files.labels import column_labels
from pncsec.files.sheet import Sheet, folded, read_sheet
from pncsec.files.text import Notify

PROBABILITIES = ("p", "probability")
WEIGHTS = ("weight", "count")

_TOTAL = re.compile(
    r"((grand |sub)?totals?( result| général)?|totale|sum|summe|gesamt\w*|合计|合計|итого):?",
    re.IGNORECASE,
)


def read_table(
    path: AnyPath,
    variables: Sequence[str] = (),
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    case: str | None = None,
    notify: Notify = warnings.warn,
) -> Joint:
    """Read a table file: the named `variables`, or all of them.

    `decimal` (`point` or `comma`) and `case` (`keep` or `fold`) settle what a file leaves open.
    """
    if case not in (None, "keep", "fold"):
        raise InputError(f"case must be keep or fold, not {quoted(case)}")
    sheet = read_sheet(path, variables, encoding, notify)
    mass = _mass_column(sheet)
    names = list(variables) or [n for i, n in enumerate(sheet.header) if n and i != mass]
    columns = [_column(sheet, name, mass) for name in names]
    if mass is None:
        notify(f"{path} has no column p, probability, weight or count, so each row is one sample")
    elif not sheet.header[mass].islower():
        notify(
            f"{path}: {quoted(sheet.header[mass])} weights the rows; rename it if it is a variable"
        )

    first_rows: dict[tuple[str, ...], int] = {}
    repeats: Counter[tuple[str, ...]] = Counter()
    totals: dict[str, list[int]] = {}
    used = columns if mass is None else [*columns, mass]
    for number, cells in sheet.rows:
        key = tuple([cells[column] for column in used])
        if _is_total(cells):
            totals.setdefault(cells[0], []).append(number)
        if first_rows.setdefault(key, number) != number:
            repeats[key] += 1
    for row, *others in totals.values():
        if not others:
            raise sheet.error(
                row, 0, "this looks like a row of totals; delete it, or rename the value"
            )

    labels = [
        column_labels(sheet, _places(first_rows, i, c), case, decimal, notify)
        for i, c in enumerate(columns)
    ]
    masses = _masses(sheet, _places(first_rows, -1, mass), decimal) if mass is not None else {}
    law: dict[Outcome, Rational] = {}
    for key in first_rows:
        outcome = tuple([label[text] for label, text in zip(labels, key, strict=False)])
        weight = 1 if mass is None else masses[key[-1]]
        weight = weight * (repeats[key] + 1) if key in repeats else weight
        law[outcome] = law[outcome] + weight if outcome in law else weight
    first_rows.clear()
    try:
        if mass is not None and folded(sheet.header[mass]) in PROBABILITIES:
            return Joint.from_probabilities(names, law)
        return Joint.from_weights(names, law)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def _is_total(cells: list[str]) -> bool:
    """A pivot table's subtotal reads "a Total", and leaves the next cell empty."""
    subtotal = len(cells) > 1 and not cells[1]
    return bool(_TOTAL.fullmatch(cells[0].rpartition(" ")[2] if subtotal else cells[0]))


def _mass_column(sheet: Sheet) -> int | None:
    found = [i for i, name in enumerate(sheet.header) if folded(name) in PROBABILITIES + WEIGHTS]
    if len(found) > 1:
        both = " and ".join(quoted(sheet.header[i]) for i in found[:2])
        raise InputError(f"{sheet.path}: both {both} would weight the rows; rename or delete one")
    return found[0] if found else None


def _column(sheet: Sheet, name: str, mass: int | None) -> int:
    exact = [i for i, title in enumerate(sheet.header) if title == name]
    found = exact or [i for i, title in enumerate(sheet.header) if folded(title) == folded(name)]
    if len(found) > 1:
        raise InputError(f"{sheet.path}: two columns are named {quoted(name)}")
    if not found:
        known = [title[:40] for i, title in enumerate(sheet.header[:40]) if title and i != mass]
        raise InputError(f"{sheet.path} has no column {quoted(name)}; {suggestion(name, known)}")
    if found[0] == mass:
        raise InputError(
            f"{sheet.path}: {quoted(name)} weights the rows; to use it as a variable, rename it"
        )
    return found[0]


def _places(
    first_rows: dict[tuple[str, ...], int], position: int, column: int
) -> dict[str, tuple[int, int]]:
    places: dict[str, tuple[int, int]] = {}
    for key, row in first_rows.items():
        if key[position] not in places:
            places[key[position]] = row, column
    return places


def _masses(
    sheet: Sheet, places: dict[str, tuple[int, int]], decimal: str | None
) -> dict[str, Rational]:
    def parse(text: str) -> Rational:
        value = (
            int(text)
            if len(text) < 99 and text.isascii() and text.isdigit()
            else parse_rational(text)
        )
        if value < 0:
            raise InputError(f"{quoted(text)} is negative")
        return value

    return parse_cells(sheet, places, parse, decimal_mark(sheet, places, decimal))
