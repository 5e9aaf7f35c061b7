"""Scheme files: one CSV row for each way that a user can send."""

import re
import warnings
from collections import Counter
from difflib import get_close_matches
from pathlib import Path

from exact.errors import InputError, LimitError, quoted
from exact.numbers.factoring import decimal_text
from exact.numbers.literals import parse_point, parse_rational, tidy
from exact.numbers.points import point_text
from exact.secrecy.outcomes import MAX_OUTCOMES, check_outcomes
from exact.secrecy.scheme import Row, Scheme
from pncsec.files.atomic import AnyPath, write_files
from pncsec.files.cells import decimal_mark, parse_cells
from pncsec.files.sheet import Sheet, folded, read_sheet
from pncsec.files.text import Notify

REQUIRED = ("user", "point", "secret")
OPTIONAL = ("weight", "given")
MAX_SCHEME_ROWS = 2 * MAX_OUTCOMES

_LIKE_WEIGHT = ("p", "w", "prob", "probability", "count", "freq", "frequency")
_WORD = re.compile(r"""(?:0?b|')?([01]*)|="([01]*)"|-""")


def read_scheme(
    path: AnyPath,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    notify: Notify = warnings.warn,
) -> Scheme:
    """Read a scheme file. `decimal` is `point` or `comma`, for a file that leaves it open."""
    sheet = read_sheet(path, REQUIRED, encoding, notify)
    columns = _columns(sheet, notify)
    records: list[tuple[int, dict[str, str]]] = []
    places: dict[str, dict[str, tuple[int, int]]] = {"point": {}, "weight": {}}
    for number, cells in sheet.rows:
        if len(records) == MAX_SCHEME_ROWS:
            raise LimitError(f"{path} has more than {MAX_SCHEME_ROWS:,} rows")
        record = {name: cells[column] for name, column in columns.items()}
        records.append((number, record))
        for name, kind in (("point", "point"), ("given", "point"), ("weight", "weight")):
            if name == "point" or tidy(record.get(name, "")) not in ("", "-" * (name == "given")):
                places[kind].setdefault(record[name], (number, columns[name]))

    if "given" not in columns and "weight" not in columns:
        senders = Counter(record["user"].lower() for _, record in records)
        check_outcomes(senders["alice"] * senders["bob"])
    mark = decimal_mark(sheet, [*places["point"], *places["weight"]], decimal)
    points = parse_cells(sheet, places["point"], parse_point, mark)
    weights = parse_cells(sheet, places["weight"], parse_rational, mark)
    rows: dict[str, list[Row]] = {"alice": [], "bob": []}
    for number, record in records:
        user, word = tidy(record["user"]), _WORD.fullmatch(tidy(record["secret"]))
        if user not in rows:
            raise sheet.error(
                number, columns["user"], f"{quoted(record['user'])} is not alice or bob"
            )
        if word is None:
            cause = f"{quoted(record['secret'])} is not a word of bits, such as b01"
            raise sheet.error(number, columns["secret"], cause)
        weight, given = (
            weights.get(record.get("weight", ""), 1),
            points.get(record.get("given", "")),
        )
        try:
            rows[user].append(Row(points[record["point"]], word[1] or word[2] or "", weight, given))
        except InputError as error:
            raise type(error)(f"{path}, row {number}: {error}") from None
    for user in rows if "weight" in columns else ():
        weighted = {
            bool(r.get("weight")): n for n, r in reversed(records) if tidy(r["user"]) == user
        }
        if len(weighted) == 2:
            notify(f"{path}, row {weighted[False]}: an empty weight counts as 1")
    try:
        return Scheme(rows["alice"], rows["bob"], Path(path).name)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _columns(sheet: Sheet, notify: Notify) -> dict[str, int]:
    columns: dict[str, int] = {}
    others = []
    for column, name in enumerate(map(folded, sheet.header)):
        if name in columns:
            raise InputError(f"{sheet.path}: the column {quoted(name)} appears twice")
        if name in REQUIRED + OPTIONAL:
            columns[name] = column
        else:
            others.append(name)
    if missing := [name for name in REQUIRED if name not in columns]:
        raise InputError(
            f"{sheet.path} has no column {quoted(missing[0])}; a scheme's header is "
            "user,point,secret, and may add weight and given"
        )
    for name in others:
        # Skipping a misspelt column would change the verdict.
        meant = ["weight"] if name in _LIKE_WEIGHT else get_close_matches(name[:40], OPTIONAL, 1)
        if meant and meant[0] not in columns:
            raise InputError(
                f"{sheet.path}: the column {quoted(name)} is not known; did you mean {meant[0]}?"
            )
        notify(f"{sheet.path}: the column {quoted(name)} is not part of a scheme, and was skipped")
    return columns


def scheme_text(scheme: Scheme) -> str:
    rows = [("alice", row) for row in scheme.alice] + [("bob", row) for row in scheme.bob]
    columns = {
        "user": [user for user, _ in rows],
        "point": [point_text(row.point) for _, row in rows],
        "secret": [row.secret and f"b{row.secret}" for _, row in rows],
    }
    if any(row.weight != 1 for _, row in rows):
        columns["weight"] = [decimal_text(row.weight) for _, row in rows]
    if any(row.given is not None for _, row in rows):
        columns["given"] = ["" if row.given is None else point_text(row.given) for _, row in rows]
    return "".join(
        ",".join(cells) + "\n" for cells in [columns, *zip(*columns.values(), strict=True)]
    )


def write_scheme(scheme: Scheme, path: AnyPath) -> None:
    """Write a scheme file, atomically."""
    write_files({Path(path): scheme_text(scheme)})
