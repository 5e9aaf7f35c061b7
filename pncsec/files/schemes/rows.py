"""Scheme files: one row for each way that a user can send."""

import csv
import io
import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from pathlib import Path

from exact.errors import InputError, LimitError, quoted, require
from exact.numbers.factoring import decimal_text
from exact.numbers.literals import parse_rational, parse_scalar, tidy
from exact.numbers.points.vector import Point, Scalar, Vector, components, length_of, point_text
from exact.secrecy.joint_pmf.outcomes import PAIR
from exact.secrecy.relay import Relay
from exact.secrecy.scheme import Row, Scheme
from pncsec.files.atomic import AnyPath, write_files
from pncsec.files.schemes.layout import (
    NOTHING,
    Layout,
    layout_of,
    message_labels,
    name_cell,
    user_names,
)
from pncsec.files.schemes.rounding import rounding_note
from pncsec.files.text.cells import decimal_mark, parse_cells
from pncsec.files.text.decoding import Notify
from pncsec.files.text.delimited import Record
from pncsec.files.text.digits import rounding_error
from pncsec.files.text.sheet import Sheet, read_sheet

MAX_SCHEME_ROWS = 1 << 21

_WHOLE = re.compile(r"-?[0-9]{1,18}")
_SECRET_WORD = re.compile(r"""(?:0?b|')?([01]*)|="([01]*)"|-|na""")
# As Python prints a tuple or a list. A decimal comma has no space after it.
_LISTED = re.compile(r"[(\[](.*, .*)[)\]]")


def read_scheme(
    path: AnyPath,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    notify: Notify = warnings.warn,
) -> Scheme:
    """Read a scheme file. `decimal` is `point` or `comma`, for a file that leaves it open.

    `notify` is told if rounded points have split sums that may be meant to coincide.
    """
    scheme, errors = read_with_errors(path, encoding, decimal, sheet, notify)
    if message := rounding_note(scheme, Relay.of(tuple(scheme.users)), errors):
        notify(f"{path}: {message}")
    return scheme


def read_with_errors(
    path: AnyPath, encoding: str | None, decimal: str | None, sheet_name: str | None, notify: Notify
) -> tuple[Scheme, dict[str, float]]:
    """The scheme, and how much rounding each user's typed points may hold."""
    sheet = read_sheet(path, ("user",), encoding, notify, sheet=sheet_name)
    layout = layout_of(sheet, notify)
    records = list(islice(sheet.rows, MAX_SCHEME_ROWS + 1))
    if len(records) > MAX_SCHEME_ROWS:
        raise LimitError(f"{sheet.path} has more than {MAX_SCHEME_ROWS:,} rows")
    numbers = _Numbers(sheet, layout, records, decimal)
    by_user = _by_user(sheet, layout, records, notify)
    layout = _without_remarks(sheet, layout, by_user, notify)
    rows = {user: list(_rows(sheet, layout, numbers, own, notify)) for user, own in by_user.items()}
    try:
        scheme = Scheme.of(rows, Path(sheet.path).name)
    except InputError as error:
        raise type(error)(f"{sheet.path}: {error}") from None
    return scheme, {user: rounding_error(numbers.typed(own)) for user, own in by_user.items()}


class _Numbers:
    """The points and weights of a file. Each distinct text is parsed once."""

    def __init__(
        self, sheet: Sheet, layout: Layout, records: list[Record], decimal: str | None
    ) -> None:
        self._layout = layout
        following = [record for record in records if layout.given and self._has_given(record[1])]
        cells = _first_places(records, layout.point) | _first_places(following, layout.given)
        # Whole numbers are most of a large file, and need none of the care that others do.
        self._cells: dict[str, Point] = {t: int(t) for t in cells if _WHOLE.fullmatch(t)}
        self._decimals: dict[str, str] = {}
        others = {text: place for text, place in cells.items() if text not in self._cells}
        items = {item: place for text, place in others.items() for item in _items(text)}
        weights = _first_places(records, [] if layout.weight is None else [layout.weight])
        weights.pop("", None)
        mark = decimal_mark(sheet, [*items, *weights], decimal)
        parsed = parse_cells(sheet, items, _with_text, mark)
        for text in others:
            values, texts = zip(*(parsed[item] for item in _items(text)), strict=True)
            self._cells[text] = Vector(values) if values[1:] else values[0]
            self._decimals[text] = " ".join(texts)
        self.weights = parse_cells(sheet, weights, parse_rational, mark)

    def _has_given(self, cells: list[str]) -> bool:
        return any(tidy(cells[column]).upper() not in NOTHING for column in self._layout.given)

    def point(self, cells: list[str], columns: list[int]) -> object:
        if self._layout.vectors:
            return [self._cells[cells[column]] for column in columns]
        return self._cells[cells[columns[0]]]

    def given(self, cells: list[str]) -> object:
        return self.point(cells, self._layout.given) if self._has_given(cells) else None

    def typed(self, records: list[Record]) -> list[str]:
        """The points of these rows, with a decimal point and no thousands separator."""
        texts = _first_places(records, self._layout.point) if self._decimals else {}
        return [self._decimals.get(text, text) for text in texts]


def _first_places(records: list[Record], columns: list[int]) -> dict[str, tuple[int, int]]:
    places: dict[str, tuple[int, int]] = {}
    for column in columns:
        for number, cells in records:
            if cells[column] not in places:
                places[cells[column]] = number, column
    return places


def _items(cell: str) -> list[str]:
    listed = _LISTED.fullmatch(cell) if ", " in cell else None
    return listed[1].split(", ") if listed else [cell]


def _with_text(text: str) -> tuple[Scalar, str]:
    return parse_scalar(text), text


def _by_user(
    sheet: Sheet, layout: Layout, records: list[Record], notify: Notify
) -> dict[str, list[Record]]:
    for number, cells in records:
        if cells[layout.user] in ("", "'"):
            raise sheet.error(number, layout.user, "the cell is empty; name the user on every row")
    names = user_names([cells[layout.user] for _, cells in records], sheet.path, notify)
    by_user = defaultdict(list)
    for record in records:
        by_user[names[record[1][layout.user]]].append(record)
    return by_user


def _without_remarks(
    sheet: Sheet, layout: Layout, by_user: dict[str, list[Record]], notify: Notify
) -> Layout:
    """A file of Alice's and Bob's secret bits may have a column `message` for other ends."""
    if layout.secret is None or layout.message is None or by_user.keys() != set(PAIR):
        return layout
    rows = [[cells for _, cells in records] for records in by_user.values()]
    if any(cells[layout.user].startswith("'") for own in rows for cells in own):
        return layout
    has_bits = any(cells[layout.secret] not in NOTHING for own in rows for cells in own)
    messages = [{cells[layout.message] for cells in own} for own in rows]
    given = [own for own in messages if not own.issubset(NOTHING)]
    if given and not has_bits and not any("" in own for own in given):
        notify(f"{sheet.path}: the column 'secret' is empty, so the messages are the secrets")
        return layout
    notify(
        f"{sheet.path}: the column 'message' was skipped, as there is a column 'secret'. To audit "
        "the messages, delete that column or, to use both, write a user as 'alice or 'bob"
    )
    return replace(layout, message=None)


def _rows(
    sheet: Sheet, layout: Layout, numbers: _Numbers, records: list[Record], notify: Notify
) -> Iterator[Row]:
    """One user's rows."""

    def column(place: int | None) -> list[str]:
        return [""] * len(records) if place is None else [cells[place] for _, cells in records]

    secrets, messages, weights = map(column, (layout.secret, layout.message, layout.weight))
    words = {text: _SECRET_WORD.fullmatch(tidy(text)) for text in set(secrets)}
    labels = message_labels(dict.fromkeys(messages), f"{sheet.path}: the labels", notify)
    if "" in weights and any(weights):
        notify(f"{sheet.path}, row {records[weights.index('')][0]}: an empty weight counts as 1")
    one, has_messages = Fraction(1), any(label is not None for label in labels.values())
    for (number, cells), secret, message, weight in zip(
        records, secrets, messages, weights, strict=True
    ):
        if (word := words[secret]) is None:
            cause = f"{quoted(secret)} is not a word of bits, such as b01; for other labels, "
            raise sheet.error(number, layout.secret or 0, cause + "name the column message")
        if has_messages and not message:
            cause = "the cell is empty, but other rows of this user have a message"
            raise sheet.error(number, layout.message or 0, cause)
        try:
            yield Row(
                numbers.point(cells, layout.point),
                word[1] or word[2] or "",
                numbers.weights.get(weight, one),
                numbers.given(cells) if layout.given else None,
                labels[message],
            )
        except InputError as error:
            raise type(error)(f"{sheet.path}, row {number}: {error}") from None


def scheme_text(scheme: Scheme) -> str:
    """The scheme as CSV, with no column that it does not need."""
    require(scheme, Scheme, "the scheme")
    rows = [row for own in scheme.users.values() for row in own]
    has_bits = any(row.secret for row in rows)
    has_messages = any(row.message is not None for row in rows)
    names = _user_cells(list(scheme.users), has_bits and has_messages)
    columns = {"user": [names[user] for user, own in scheme.users.items() for _ in own]}
    length = length_of(rows[0].point)
    columns |= _point_columns("point", [row.point for row in rows], length)
    if has_bits or not has_messages:
        columns["secret"] = [row.secret and f"b{row.secret}" for row in rows]
    if has_messages:
        columns["message"] = [_message_cell(row.message) for row in rows]
    if any(row.weight != 1 for row in rows):
        columns["weight"] = [decimal_text(row.weight) for row in rows]
    if scheme.follower is not None:
        columns |= _point_columns("given", [row.given for row in rows], length)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns, *zip(*columns.values(), strict=True)])
    return text.getvalue()


def _user_cells(users: list[str], mixed: bool) -> dict[str, str]:
    """A name is marked if reading would change its case, miss a partner, or skip the messages."""
    alike = Counter(map(tidy, users))
    special = not users[1:] or (mixed and set(users) == set(PAIR))

    def marked(user: str) -> bool:
        return alike[tidy(user)] > 1 or (tidy(user) in PAIR and (user not in PAIR or special))

    return {user: name_cell(user, marked(user)) for user in users}


def _message_cell(message: Hashable) -> str:
    return "" if message is None else name_cell(message)


def _point_columns(
    name: str, points: list[Point | None], length: int | None
) -> dict[str, list[str]]:
    names = [name] if length is None else [f"{name}{k + 1}" for k in range(length)]
    return {
        title: ["" if point is None else point_text(components(point)[k]) for point in points]
        for k, title in enumerate(names)
    }


def write_scheme(scheme: Scheme, path: AnyPath) -> None:
    """Write a scheme file, atomically."""
    write_files({Path(path): scheme_text(scheme)})
