"""A scheme file's header, and the names of its users and messages."""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches

from exact.errors import InputError, quoted
from exact.numbers.literals import parse_rational, tidy
from exact.secrecy.joint_pmf.outcomes import PAIR
from pncsec.files.text.decoding import Notify
from pncsec.files.text.sheet import Sheet, folded

NOTHING = ("", "-", "NA")
"""What an empty cell may hold. R writes NA."""

_PLAIN = ("user", "point", "secret", "message", "weight", "given")
_NUMBERED = re.compile(r"(point|given)[ _.]?([0-9]{1,4})")
_LIKE_WEIGHT = ("p", "w", "prob", "probability", "count", "freq", "frequency")
_COMPLEX_PARTS = (("i", "q"), ("re", "im"), ("real", "imag"), ("real", "imaginary"))
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
_SERIAL = re.compile(r"[0-9]+|(?<=[ _.-])[a-z]$")
_MOST_COMPARED = 200


@dataclass(frozen=True)
class SchemeColumns:
    """Where each column is. `point` and `given` have one for each component of a vector.

    `imaginary` is the column of Q, if the points are written as I and Q.
    """

    user: int
    point: list[int]
    given: list[int]
    secret: int | None
    message: int | None
    weight: int | None
    vectors: bool
    imaginary: int | None

    @property
    def numbers(self) -> list[int]:
        """The columns that give the point."""
        return self.point if self.imaginary is None else [*self.point, self.imaginary]

    @property
    def used(self) -> list[int]:
        optional = (self.secret, self.message, self.weight)
        return [self.user, *self.numbers, *self.given, *(c for c in optional if c is not None)]


def layout_of(sheet: Sheet) -> SchemeColumns:
    names = list(map(folded, sheet.header))
    vectors = "point" not in names and any(name.startswith("point") for name in names)
    parts = {} if vectors or "point" in names else _complex_parts(names)
    columns: dict[str, int] = {}
    others = []
    for column, name in enumerate(names):
        numbered = _NUMBERED.fullmatch(name) if vectors else None
        key = f"{numbered[1]}{int(numbered[2])}" if numbered else parts.get(name, name)
        if key in columns:
            raise InputError(f"{sheet.path}: the column {quoted(name)} appears twice")
        if numbered or name in _PLAIN or name in parts:
            columns[key] = column
        elif name:
            others.append(name)
    point, given = (_components(sheet, columns, name) for name in ("point", "given"))
    present = {
        "user": "user" in columns,
        "point": point,
        "secret": {"secret", "message"} & {*columns},
    }
    if missing := [name for name, found in present.items() if not found]:
        raise InputError(
            f"{sheet.path} has no column {quoted(missing[0])}; a scheme's header is user,point,"
            "secret, and may add weight and given. A vector has point1,point2,..., I,Q can "
            "stand for point, and message for secret"
        )
    for name in others:
        # Skipping a misspelt column would change the verdict.
        known = ["weight", "given", f"point{len(point) + 1}"] if vectors else ["weight", "given"]
        meant = ["weight"] if name in _LIKE_WEIGHT else get_close_matches(name[:40], known, 1)
        if meant and meant[0] not in columns:
            raise InputError(
                f"{sheet.path}: the column {quoted(name)} is not known; did you mean {meant[0]}?"
            )
    secret, message, weight = map(columns.get, ("secret", "message", "weight"))
    return SchemeColumns(
        columns["user"], point, given, secret, message, weight, vectors, columns.get("imaginary")
    )


def _complex_parts(names: list[str]) -> dict[str, str]:
    for real, imag in _COMPLEX_PARTS:
        if real in names and imag in names:
            return {real: "point", imag: "imaginary"}
    return {}


def _components(sheet: Sheet, columns: Mapping[str, int], name: str) -> list[int]:
    numbered = [key for key in columns if key.startswith(name) and key != name]
    if name in columns and not numbered:
        return [columns[name]]
    first = 0 if f"{name}0" in columns else 1
    wanted = [f"{name}{first + k}" for k in range(len(numbered))]
    if name in columns:
        raise InputError(f"{sheet.path}: use the column {name} or {numbered[0]}, but not both")
    if gaps := [key for key in wanted if key not in columns]:
        raise InputError(f"{sheet.path}: the vector has no column {quoted(gaps[0])}")
    return [columns[key] for key in wanted]


def user_names(cells: Collection[str], path: str, notify: Notify) -> dict[str, str]:
    """The user that each cell names. Case does not count, except after an apostrophe."""
    counts = Counter(cells)
    spellings = {name: name for name in PAIR}
    names = {
        cell: cell[1:] if cell.startswith("'") else spellings.setdefault(tidy(cell), cell)
        for cell in counts
    }
    rows: Counter[str] = Counter()
    for cell, count in counts.items():
        rows[names[cell]] += count
    if len(rows) == 1 and (lone := tidy(next(iter(counts)))) in PAIR:
        missing = "bob" if lone == "alice" else "alice"
        raise InputError(
            f"{path}: {missing} has no row; each user must send some point. "
            "For a scheme with one user, give that user another name"
        )
    for cell in counts:
        if cell.startswith("# ") or (cell[0] == "#" and tidy(cell[1:]) in spellings):
            raise InputError(
                f"{path}: {quoted(cell)} looks like a row that was commented out; delete it or, "
                "if that is a user's name, put an apostrophe before it"
            )
    commoner: list[str] = []
    for user in sorted(rows, key=lambda user: (user not in PAIR, -rows[user])):
        like = _resembled(folded(user), commoner[:_MOST_COMPARED]) if user not in PAIR else None
        if like or (rows[user] == 1 and len(commoner) >= 2):
            why = f"is it a misspelling of {quoted(like)}?" if like else "it has only one row"
            notify(f"{path}: {quoted(user)} is read as one of {len(rows):,} users, but {why}")
        commoner.append(folded(user))
    return names


def _resembled(name: str, others: list[str]) -> str | None:
    """Names in a series, such as user1 and user2, are not misspellings of each other."""
    stem = _SERIAL.sub("#", name)
    rivals = [other for other in others if _SERIAL.sub("#", other) != stem]
    short = [other for other in rivals if other.startswith(name) or name.startswith(other)]
    return next(iter(short or get_close_matches(name[:40], rivals, 1)), None)


def has_no_message(cells: Collection[str]) -> bool:
    """Two different marks for nothing may be two labels, and to merge them could hide a leak."""
    marks = set(cells) - {""}
    return len(marks) <= 1 and marks.issubset(NOTHING)


def message_labels(cells: Collection[str], where: str, notify: Notify) -> dict[str, Hashable]:
    """The message in each of one user's cells: a whole number, text, or None."""
    if has_no_message(cells):
        return dict.fromkeys(cells)
    first: dict[Hashable, str] = {}
    for cell in cells:
        key: Hashable = folded(cell)
        with suppress(InputError):
            key = key if re.match("0[0-9]", cell) else parse_rational(cell)
        if first.setdefault(key, cell) != cell:
            notify(f"{where} {quoted(first[key])} and {quoted(cell)} are read as two messages")
            break
    return {
        cell: int(cell) if _INTEGER.fullmatch(cell) else cell.removeprefix("'") if cell else None
        for cell in cells
    }


def name_cell(name: Hashable, needs_mark: bool = False) -> str:
    """A user or a message as a cell that reads back, and that no spreadsheet runs as a formula."""
    text = str(name)
    if text != text.rstrip() or "\r" in text or "\0" in text:
        raise InputError(
            f"{quoted(text)} cannot be saved: a cell would lose some of its characters"
        )
    if type(name) is not str and _INTEGER.fullmatch(text):
        return text
    unsafe = text in NOTHING or text[0] in "'=+-@#" or text[0].isspace() or _INTEGER.fullmatch(text)
    return "'" + text if unsafe or needs_mark else text
