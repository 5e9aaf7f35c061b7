"""Scheme files: one row for each way that a user can send."""

import csv
import io
import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import Any

from exact.errors import InputError, placed, quoted, require
from exact.numbers.factoring import decimal_text
from exact.numbers.literals import as_real, parse_rational, parse_scalar, tidy
from exact.numbers.points.vector import (
    ComplexRational,
    Point,
    Scalar,
    Vector,
    components,
    length_of,
    point_text,
)
from exact.secrecy.joint_pmf.outcomes import PAIR
from exact.secrecy.relay import Relay
from exact.secrecy.scheme import Row, Scheme
from pncsec.files.atomic import AnyPath, write_files
from pncsec.files.schemes.layout import (
    NOTHING,
    SchemeColumns,
    has_no_message,
    layout_of,
    message_labels,
    name_cell,
    user_names,
)
from pncsec.files.schemes.rounding import rounding_note
from pncsec.files.schemes.skipped import objection
from pncsec.files.text.accounting import account
from pncsec.files.text.cells import decimal_mark, parse_cells
from pncsec.files.text.decoding import Notify
from pncsec.files.text.delimited import Record
from pncsec.files.text.digits import rounding_error
from pncsec.files.text.sheet import Sheet, read_sheet

MAX_SCHEME_ROWS = 1 << 21

_J = ComplexRational(0, 1)
_WHOLE = re.compile(r"-?[0-9]{1,18}")
_NO_SECRET = re.compile(r"|-|na|nan|null|\\n")
_SECRET_WORD = re.compile(rf"""(?:0?b|')?([01]*)|="([01]*)"|{_NO_SECRET.pattern}""")
# As Python prints a tuple or a list. A decimal comma has no space after it.
_LISTED = re.compile(r"[(\[](.*, .*)[)\]]")
_TWO_READINGS = re.compile(r"[(\[][^()]*,[^()]*[^()ij][)\]]")


@dataclass(frozen=True)
class SchemeFile:
    """A scheme, and how its file was read.

    For each user, `rows` counts the rows, and `point_errors` bounds the rounding of the points.
    `skipped_columns` has titles, or else positions from 1.
    """

    scheme: Scheme
    rows: dict[str, int]
    point_errors: dict[str, float]
    skipped_columns: list[str | int]
    skipped_rows: list[int]

    def summary(self) -> dict[str, Any]:
        """What was read, as an audit reports it."""
        points = [components(row.point) for own in self.scheme.users.values() for row in own]
        return {
            "users": self.rows,
            "dimension": len(points[0]),
            "complex": any(part.imag != 0 for point in points for part in point),
            "skipped_columns": self.skipped_columns,
            "skipped_rows": self.skipped_rows,
        }


def read_scheme(
    path: AnyPath,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    notify: Notify = warnings.warn,
) -> Scheme:
    r"""Read a scheme from a file with the columns `user`, `point`, and `secret` or `message`.

    Each row is one way for a user to send, with probability `weight` divided by the sum of that
    user's weights. Every cell is used, or is named in a note, or the file is refused.

    Args:
        path: Delimited text or an .xlsx workbook, or `-` for standard input.
        encoding: The code page of text that is not Unicode.
        decimal: `point` or `comma`, for a file that leaves its decimal mark open.
        sheet: The sheet of a workbook. By default, the first that has a column `user`.
        notify: Is given each note, such as that a column was skipped, or that rounded points
            have split sums which may be meant to coincide.

    Returns:
        The `Scheme`, named after the file.

    Raises:
        InputError: If the file is malformed or ambiguous, or if a column that would be skipped
            may be a coordinate of the points. The message names the place.
        LimitError: Past 256 MiB or 2^21 rows.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from pncsec import audit, read_scheme
        >>> with TemporaryDirectory() as folder:
        ...     path = Path(folder, "pad.csv")
        ...     _ = path.write_text("user,point,secret\nalice,0,b0\nalice,1,b1\nbob,0,\nbob,1,")
        ...     scheme = read_scheme(path)
        >>> print(audit(scheme, "alice").leak)
        1/2
    """
    read = read_scheme_file(path, encoding, decimal, sheet, notify)
    if message := rounding_note(read.scheme, Relay.of(tuple(read.rows)), read.point_errors):
        notify(f"{path}: {message}")
    return read.scheme


def read_scheme_file(
    path: AnyPath, encoding: str | None, decimal: str | None, sheet_name: str | None, notify: Notify
) -> SchemeFile:
    sheet = read_sheet(
        path, ("user",), encoding, notify, sheet=sheet_name, most_rows=MAX_SCHEME_ROWS
    )
    layout = layout_of(sheet)
    records = list(sheet.rows)
    numbers = _Numbers(sheet, layout, records, decimal)
    by_user = _by_user(sheet, layout, records, notify)
    titled = layout.used
    layout = _without_remarks(sheet, layout, by_user, notify)
    rows = {user: list(_rows(sheet, layout, numbers, own, notify)) for user, own in by_user.items()}
    with placed(sheet.path):
        scheme = Scheme.of(rows, Path(sheet.path).name)

    def objection_to(column: int) -> str | None:
        sent = [(user, row.point) for user, own in rows.items() for row in own]
        return objection(
            sheet, column, [*chain(*by_user.values())], sent, layout.weight is not None
        )

    skipped = account(sheet, titled, notify, objection_to)
    skipped += set(titled).difference(layout.used)
    return SchemeFile(
        scheme,
        {user: len(rows[user]) for user in scheme.users},
        {user: rounding_error(numbers.typed(own)) for user, own in by_user.items()},
        [sheet.header[column] or column + 1 for column in sorted(skipped)],
        list(sheet.unread),
    )


class _Numbers:
    """The points and weights of a file. Each distinct text is parsed once."""

    def __init__(
        self, sheet: Sheet, layout: SchemeColumns, records: list[Record], decimal: str | None
    ) -> None:
        self._layout = layout
        following = [record for record in records if layout.given and self._has_given(record[1])]
        cells = _first_places(records, layout.numbers) | _first_places(following, layout.given)
        # Whole numbers are most of a large file, and need none of the care that others do.
        self._cells: dict[str, Point] = {t: int(t) for t in cells if _WHOLE.fullmatch(t)}
        self._decimals: dict[str, str] = {}
        others = {text: place for text, place in cells.items() if text not in self._cells}
        for text, place in others.items():
            if ", " not in text and _TWO_READINGS.fullmatch(text):
                cause = "may be a vector, or have a decimal comma; put a space after each comma"
                raise sheet.error(*place, f"{quoted(text)} {cause}, or leave out the brackets")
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

    def point(self, cells: list[str]) -> object:
        point = self._joined(cells, self._layout.point)
        if self._layout.imaginary is None:
            return point
        return as_real(point) + as_real(self._cells[cells[self._layout.imaginary]]) * _J

    def _joined(self, cells: list[str], columns: list[int]) -> object:
        if self._layout.vectors:
            return [self._cells[cells[column]] for column in columns]
        return self._cells[cells[columns[0]]]

    def given(self, cells: list[str]) -> object:
        return self._joined(cells, self._layout.given) if self._has_given(cells) else None

    def typed(self, records: list[Record]) -> list[str]:
        """The points of these rows, with a decimal point and no thousands separator."""
        texts = _first_places(records, self._layout.numbers) if self._decimals else {}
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
    sheet: Sheet, layout: SchemeColumns, records: list[Record], notify: Notify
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
    sheet: Sheet, layout: SchemeColumns, by_user: dict[str, list[Record]], notify: Notify
) -> SchemeColumns:
    """A file of Alice's and Bob's secret bits may have a column `message` for other ends."""
    if layout.secret is None or layout.message is None or by_user.keys() != set(PAIR):
        return layout
    rows = [[cells for _, cells in records] for records in by_user.values()]
    if any(cells[layout.user].startswith("'") for own in rows for cells in own):
        return layout
    secrets = {tidy(cells[layout.secret]) for own in rows for cells in own}
    has_bits = not all(map(_NO_SECRET.fullmatch, secrets))
    messages = [{cells[layout.message] for cells in own} for own in rows]
    given = [own for own in messages if not has_no_message(own)]
    if given and not has_bits and not any("" in own for own in given):
        notify(f"{sheet.path}: the column 'secret' is empty, so the messages are the secrets")
        return layout
    notify(
        f"{sheet.path}: the column 'message' was skipped, as there is a column 'secret'. To audit "
        "the messages, delete that column or, to use both, write a user as 'alice or 'bob"
    )
    return replace(layout, message=None)


def _rows(
    sheet: Sheet, layout: SchemeColumns, numbers: _Numbers, records: list[Record], notify: Notify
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
            advice = "for other labels, name the column message"
            if secret.endswith(".0"):
                advice = "the words were saved as numbers, which may have lost leading zeros"
            cause = f"{quoted(secret)} is not a word of bits, such as b01; {advice}"
            raise sheet.error(number, layout.secret or 0, cause)
        if has_messages and not message:
            cause = "the cell is empty, but other rows of this user have a message"
            raise sheet.error(number, layout.message or 0, cause)
        try:
            yield Row(
                numbers.point(cells),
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
    """Write a scheme as a CSV file that `read_scheme` reads back as an equal scheme.

    The file appears whole or not at all. Messages are saved as whole numbers or as text.

    Args:
        scheme: The `Scheme` to save. Its points and weights are written exactly.
        path: Where to write. Missing folders are made, and an older file is replaced.

    Raises:
        InputError: If the path cannot be written, or a cell cannot hold a name.
        OSError: If the disk is full.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from pncsec import Row, Scheme, write_scheme
        >>> with TemporaryDirectory() as folder:
        ...     path = Path(folder, "mine.csv")
        ...     write_scheme(Scheme([Row(-1, "0"), Row(1, "1")], [Row("1/2")]), path)
        ...     print(path.read_text(), end="")
        user,point,secret
        alice,-1,b0
        alice,1,b1
        bob,1/2,
    """
    write_files({Path(path): scheme_text(scheme)})
