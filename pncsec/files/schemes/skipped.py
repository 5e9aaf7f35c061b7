"""Whether a column that is no part of a scheme can be skipped without changing the verdict.

Dropping a coordinate of the points hides part of what Ray sees, and can make a leak read as 0.
"""

import re
from collections.abc import Collection, Sequence

from exact.errors import InputError
from exact.numbers.literals import parse_point
from exact.numbers.points.vector import Point, components
from pncsec.files.schemes.layout import NOTHING
from pncsec.files.text.accounting import told_apart
from pncsec.files.text.delimited import Record, folded, is_number
from pncsec.files.text.sheet import Sheet
from pncsec.files.text.weight_names import is_weight_name

UserPoint = tuple[str, Point]

_COORDINATE = re.compile(r"(point[\W_]*)?(q|im|imag\w*|quadrature)\b.*")
_NEXT_COORDINATE = re.compile(r"point([\W_]*[2-9yz]\W*|\.1)|(i|q|re|im|real|imag)[ _.]?[0-9]")
_NEXT_SECRET = re.compile(r"(secret|message)[ _.]?[0-9]")
_BITS = re.compile(r"(0?b)?[01]*|-")
_MAYBE_WEIGHT = re.compile(r"prior|mass|wt|p_\w+|(prob|probability|percent\w*)\b.*")
_REMARK = re.compile(r"(comment|note|remark|description|message)s?")
_ROW_NUMBER = re.compile(
    r"(row|line)([ _]?(no|nr|num|number|id))?|id|index|idx|n[or]\.?|#|unnamed: 0"
)
_LIKE_WEIGHT = "is not known; did you mean weight? If not, delete it"
_VECTOR = "write a complex point as 1+1j or under I,Q, and a vector under point1, point2, ..."


def objection(
    sheet: Sheet, column: int, records: Sequence[Record], sent: Sequence[UserPoint], weighted: bool
) -> str | None:
    """Why the column cannot be skipped, or None. `sent` has an entry for each record."""
    title, texts = folded(sheet.header[column]), [cells[column] for _, cells in records]
    numbers = [number for number, _ in records]
    if not told_apart(zip(numbers, (user for user, _ in sent), texts, strict=True)):
        return None  # It shifts all of a user's points alike, which tells Ray nothing.
    is_leading, has_numbers = not any(sheet.header[:column]), _has_numbers(set(texts))
    if has_numbers and not weighted and (is_weight_name(title) or _MAYBE_WEIGHT.fullmatch(title)):
        return _LIKE_WEIGHT
    is_real = all(part.imag == 0 for _, point in sent for part in components(point))
    left = sheet.heading_over(column)
    heading = "" if left is None else folded(sheet.header[left])
    if heading in ("secret", "message") and all(map(_BITS.fullmatch, texts)):
        return f"may be part of the {heading}; delete it, or join the two columns"
    if _NEXT_SECRET.fullmatch(title):
        return "may be part of the secret; delete it, or join the two columns"
    is_coordinate = _NEXT_COORDINATE.fullmatch(title) or (is_real and _COORDINATE.fullmatch(title))
    if has_numbers and (heading.startswith("point") or is_coordinate):
        return f"may be a coordinate of the points; delete it, or {_VECTOR}"

    if has_numbers:
        if _numbers_the_rows(title, is_leading, [user for user, _ in sent], numbers, texts):
            return None
        if not weighted and title == "n":
            return _LIKE_WEIGHT
    elif _REMARK.fullmatch(title) or len(set(texts).difference(NOTHING)) == len(texts):
        return None
    # Among numbers an empty cell may be 0. Among words it is the lack of a remark.
    rows = zip(numbers, sent, texts, strict=True)
    if pair := told_apart(row for row in rows if has_numbers or row[2] not in NOTHING):
        return (
            f"tells apart {pair}, which have the same point, so it may be a coordinate; "
            f"delete it, title it comment if it holds words, or {_VECTOR}"
        )
    return None


def _numbers_the_rows(
    title: str, is_leading: bool, users: list[str], numbers: list[int], texts: list[str]
) -> bool:
    if _ROW_NUMBER.fullmatch(title) or (is_leading and not title):
        # pandas keeps the numbers of rows that are sorted or filtered, and restarts them on concat.
        are_distinct = len(set(zip(users, texts, strict=True))) == len(texts)
        return are_distinct and all(map(str.isdigit, texts))
    in_order = [text for _, text in sorted(zip(numbers, texts, strict=True))]
    return is_leading and in_order in ([str(k + n) for k in range(len(texts))] for n in (0, 1))


def _has_numbers(texts: Collection[str]) -> bool:
    return any(map(is_number, texts)) or any(map(_is_point, texts))


def _is_point(text: str) -> bool:
    try:
        parse_point(text)
    except InputError:
        return False
    return True
