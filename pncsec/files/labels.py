"""The values of a table's variable, from the texts in its column."""

import re
import unicodedata
from collections.abc import Hashable
from contextlib import suppress

from exact.errors import InputError, quoted
from exact.numbers.literals import parse_rational, tidy
from exact.numbers.points import from_parts
from pncsec.files.cells import MARKS, Places, plain_number
from pncsec.files.sheet import Sheet
from pncsec.files.text import Notify

_DOUBTFUL = re.compile(r"|nan|n/?a|null|all|#[a-z/0]+[!?]?", re.IGNORECASE)
# Leading zeros mark a word of bits, which stays text.
_NUMERIC = re.compile(r"[+-]?(?!0[0-9])[0-9.,][0-9.,/e%+-]{0,60}")


def column_labels(
    sheet: Sheet, places: Places, case: str | None, decimal: str | None, notify: Notify
) -> dict[str, Hashable]:
    """The value that each text stands for. Equal numbers are one value."""
    labels = {text: _label(text, MARKS.get(decimal or "")) for text in places}
    spelled: dict[Hashable, str] = {}
    merged = None
    for text, label in labels.items():
        earlier = spelled.setdefault(_caseless(label), text)
        if earlier is not text and not isinstance(label, str):
            merged = merged or f"{quoted(earlier)} and {quoted(text)}"
        elif case is None and label != labels[earlier]:
            cause = (
                f"{quoted(text)} differs from {quoted(earlier)} only by letter case; "
                "use --case keep if they are different values, or --case fold if they are one"
            )
            raise sheet.error(*places[text], cause)
    if merged:
        notify(f"{sheet.path}: equal numbers, such as {merged}, count as one value")

    words = [text for text, label in labels.items() if isinstance(label, str)]
    among_numbers = len(words) == 1 and len(labels) > 2 and not words[0][:1].isdigit()
    for text in words if among_numbers else filter(_DOUBTFUL.fullmatch, words):
        cell = quoted(text) if text else "an empty cell"
        notify(f"{sheet.path}, row {places[text][0]}: {cell} counts as a value of its own")
    return {text: _caseless(label) for text, label in labels.items()} if case == "fold" else labels


def _caseless(label: Hashable) -> Hashable:
    return label.casefold() if isinstance(label, str) else label


def _label(text: str, decimal: str | None) -> Hashable:
    if text.isascii() and text.isdigit() and len(text) < 99:
        return text if text[0] == "0" and len(text) > 1 else int(text)
    if _NUMERIC.fullmatch(tidy(text)):
        # A number such as 1,234 that could be read two ways stays text.
        with suppress(InputError):
            return from_parts(parse_rational(plain_number(text, decimal)))
    return " ".join(unicodedata.normalize("NFC", text).split())
