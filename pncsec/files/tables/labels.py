"""The values of a table's variable, from the texts in its column."""

import re
import unicodedata
from array import array
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import compress, filterfalse, pairwise

from exact.errors import InputError, quoted
from exact.numbers.literals import parse_rational, tidy
from exact.numbers.points.vector import from_parts
from pncsec.files.tables.columns import TextColumn
from pncsec.files.tables.rounding import merge_close, note_close
from pncsec.files.text.cells import plain_number
from pncsec.files.text.decoding import Notify

_DOUBTFUL = re.compile(r"|nan|n/?a|<na>|null|all|#[a-z/0]+[!?]?|# .*", re.IGNORECASE)
# Missing values, and numbers that could be read two ways.
_AMONG_NUMBERS = re.compile(
    r"[-?.]?|nan|n/?a|<na>|null|none|#.*|[-+]?(inf|[0-9]{1,3}[.,][0-9]{3})", re.IGNORECASE
)
# Leading zeros mark a word of bits, which stays text, as does the hexadecimal 0e1.
_NUMERIC = re.compile(r"[+-]?(?!0[0-9]|0e[1-9])[0-9.,][0-9.,/e%+-]{0,60}")
_STRAY = re.compile(
    r"""[\s_!?*'"`´‘’“”«»()\[\]\u0300-\u036f\xad\u200c-\u200f\u2060]"""
    r"|^#|(?<![0-9])[.,;:。]|[.,;:。](?![0-9])|(?<=[^\W\d])[-\u2010-\u2015](?=[^\W\d])"
)

LabelOfText = dict[str, Hashable]


def column_labels(
    column: TextColumn,
    case: str | None,
    mark: str | None,
    tolerance: Fraction | None,
    notify: Notify,
) -> list[Hashable]:
    """The value in each row. In a column of numbers, equal ones are one value."""
    labels: LabelOfText = dict.fromkeys(column)
    for text in labels:
        labels[text] = _label(text, mark)
    place = f"{column.sheet.path}, row"

    for earlier, text in _pairs(labels, str.casefold) if case is None else ():
        raise column.error(
            text,
            f"{quoted(text)} differs from {quoted(earlier)} only by letter case; "
            "use --case keep if they are different values, or --case fold if they are one",
        )
    if equal := _equal_numbers(labels):
        others = (text for text, label in labels.items() if isinstance(label, str))
        if word := next(filterfalse(_AMONG_NUMBERS.fullmatch, others), None):
            labels = {t: label if isinstance(label, str) else t for t, label in labels.items()}
            notify(
                f"{column.sheet.path}: {equal} count as two values, as {quoted(word)} is no number"
            )
        else:
            notify(f"{column.sheet.path}: equal numbers, such as {equal}, count as one value")
    if tolerance is None:
        note_close(column, labels, mark, notify)
    else:
        merge_close(column, labels, tolerance, notify)
    for earlier, text in _pairs(labels, _skeleton):
        if _caseless(labels[earlier]) != _caseless(labels[text]):
            alike = f"{quoted(text)} looks like {quoted(earlier)}"
            notify(f"{place} {column.row_of(text)}: {alike}, but counts as a value of its own")
            break

    words = [text for text, label in labels.items() if isinstance(label, str)]
    among_numbers = len(words) == 1 and len(labels) > 2 and not words[0][:1].isdigit()
    for text in words if among_numbers else filter(_DOUBTFUL.fullmatch, words):
        cell = quoted(text) if text else "an empty cell"
        notify(f"{place} {column.row_of(text)}: {cell} counts as a value of its own")
    for text in words if case == "fold" else ():
        labels[text] = _caseless(labels[text])
    return [labels[text] for text in column]


def numbered(values: list[Hashable], numbers: list[int]) -> Iterator[int]:
    """Each value's place among the distinct ones. Columns share `numbers`, to store each once.

    The places stay packed until they are read, which leaves room to parse the next column.
    """
    found: dict[Hashable, int] = {}
    places = array("I", (found.setdefault(value, len(found)) for value in values))

    def unpacked(count: int) -> Iterator[int]:
        numbers.extend(range(len(numbers), count))
        yield from map(numbers.__getitem__, places)

    return unpacked(len(found))


def _pairs(labels: LabelOfText, key: Callable[[str], str]) -> Iterator[tuple[str, str]]:
    """Texts of different words that have one key, with the earlier first."""
    # Hashes take a third of the memory of the keys, and show which few are worth keeping.
    hashes = array("q", (hash(key(w) or w) for w in labels.values() if isinstance(w, str)))
    shared = {a for a, b in pairwise(sorted(hashes)) if a == b}
    words = ((text, label) for text, label in labels.items() if isinstance(label, str))
    first: dict[str, str] = {}
    for text, word in compress(words, map(shared.__contains__, hashes)) if shared else ():
        earlier = first.setdefault(key(word) or word, text)
        if labels[earlier] != word:
            yield earlier, text


def _equal_numbers(labels: LabelOfText) -> str | None:
    first: dict[Hashable, str] = {}
    for text, label in labels.items():
        if not isinstance(label, str) and (plain := str(label)) != text:
            other = plain if plain in labels else first.setdefault(label, text)
            if other != text:
                return f"{quoted(other)} and {quoted(text)}"
    return None


def _caseless(label: Hashable) -> Hashable:
    return label.casefold() if isinstance(label, str) else label


def _skeleton(word: str) -> str:
    """A word without what is easy to overlook: width, case, accents, spaces and stops."""
    return _STRAY.sub("", unicodedata.normalize("NFKD", word)).casefold()


def _label(text: str, decimal: str | None) -> Hashable:
    if text.isascii() and text.isdigit() and len(text) < 99:
        return text if text[0] == "0" and len(text) > 1 else int(text)
    if _NUMERIC.fullmatch(tidy(text)):
        # A number such as 1,234 that could be read two ways stays text.
        with suppress(InputError):
            return from_parts(parse_rational(plain_number(text, decimal)))
    word = " ".join(unicodedata.normalize("NFC", text).split())
    return text if word == text else word
