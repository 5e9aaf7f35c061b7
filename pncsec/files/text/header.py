"""Which of a file's first rows is the header, and which titles it gives."""

import re
from collections.abc import Set
from itertools import pairwise

from pncsec.files.text.delimited import Record, folded, is_number

_HASH = re.compile(r"#+(?![0-9]) *(?!of )(?=[^# ])")


def with_header_split(opening: list[Record], names: Set[str]) -> list[Record]:
    """savetxt writes the header as it is given, whatever it puts between the numbers below."""
    for place, ((number, cells), (_, below)) in enumerate(pairwise(opening)):
        filled = [cell.strip() for cell in below if cell.strip()]
        if names and cells and cells[0].startswith("#") and all(map(is_number, filled)):
            titles = re.findall(r"[^\s,;]+", " ".join(cells).lstrip("#"))
            if len(titles) == len(filled) and names <= set(map(folded, titles)):
                opening[place] = number, [f"# {titles[0]}", *titles[1:]]
    return opening


def is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("# ") and not cells[0].startswith("# of ")


def uncommented(rows: list[list[str]]) -> list[list[str]]:
    return [cells for cells in rows if not is_comment(cells)] or rows


def find_header(
    rows: list[list[str]], names: Set[str], delimiter: str, quotes: bool, closed: list[bool]
) -> tuple[int, list[str]]:
    """The header's place among the first rows, and the names of the columns."""

    def titles(place: int) -> list[str]:
        """numpy puts a # before the header."""
        first, *others = rows[place]
        hashed = None if folded(first) in names else _HASH.match(first)
        return [first[hashed.end() :] if hashed else first, *others]

    def is_data(place: int) -> bool:
        """Its cells are numbers, or recur."""
        later = {cell for row in rows[place + 1 :] for cell in row}
        return any(cell in later or cell.lstrip("-")[:1].isdigit() for cell in rows[place] if cell)

    width = sorted(map(len, rows))[len(rows) // 2]
    first_full = next(i for i, cells in enumerate(rows) if len(cells) >= width)
    comments = next((i for i, cells in enumerate(rows) if not is_comment(cells)), 0)
    if comments:
        width = sorted(map(len, rows[comments:]))[len(rows[comments:]) // 2]
        hashed_header = len(rows[comments - 1]) == width and (
            comments == 1 < width or is_data(comments)
        )
        start = comments - 1 if hashed_header else comments
        first_full = next(i for i in range(start, 50) if len(rows[i]) >= width)
    named = [
        place
        for place, cells in enumerate(rows)
        if names and names <= set(map(folded, titles(place))) and len(cells) >= min(width, 2)
    ]
    found = None
    # A title such as "Samples of X, Y" names the variables too, so the next row has first claim.
    for place in named:
        is_title = place + 1 in named and rows[place + 1] != rows[place] and not is_data(place + 1)
        if not is_title and (place <= first_full or not is_data(place)):
            found = place
            break
    short = first_full - 1 if found is None else found
    if short >= 0 and closed[short] and not is_comment(rows[short]):
        asked = bool(names) and names <= set(map(folded, rows[short]))
        if _has_row_names(rows[short], rows[short + 1 :], delimiter, asked, quotes):
            return short, ["", *rows[short]]
    found = first_full if found is None else found
    return found, titles(found)


def is_bare_matrix(rows: list[list[str]]) -> bool:
    """R's write.table on a two-way table: the header names only the columns of numbers."""
    header, *body = rows
    if len(header) < 2 or not body or is_comment(header) or re.match(r"X\b", body[0][0]):
        return False
    return all(len(row) == len(header) + 1 and all(map(is_number, row[1:])) for row in body)


def _has_row_names(
    header: list[str], body: list[list[str]], delimiter: str, asked: bool, quotes: bool
) -> bool:
    """R's write.table gives no title to its column of row names."""
    firsts = [cells[0] for cells in body]
    if {len(cells) for cells in body} != {len(header) + 1} or len(set(firsts)) < len(firsts):
        return False
    numbered = all(map(str.isdigit, firsts)) and (asked or len(header) > 1)
    if delimiter == "," and not (quotes and numbered):
        # The extra cell could be the second half of a number with a decimal comma.
        pairs = [any(is_number(a) and b.isdigit() for a, b in pairwise(cells)) for cells in body]
        return (numbered or quotes) and not any(pairs)
    later = {cell for cells in body[1:] for cell in cells}
    below_is_data = any(cell in later or is_number(cell) for cell in body[0])
    return numbered or (quotes and len(header) > 1) or ((asked or quotes) and below_is_data)
