"""Values of a variable that rounding has split: noticing them, and merging them when asked."""

from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from math import inf
from typing import Any

from exact.errors import quoted
from pncsec.files.tables.columns import TextColumn
from pncsec.files.text.cells import plain_number
from pncsec.files.text.decoding import Notify
from pncsec.files.text.digits import rounding_error


def note_close(
    column: TextColumn, labels: dict[str, Any], mark: str | None, notify: Notify
) -> None:
    """Floats split values that should coincide, such as 0.3 and 0.1 + 0.2."""
    if Fraction not in set(map(type, labels.values())):
        return
    with suppress(OverflowError):
        floats = {t: n.numerator / n.denominator for t, n in labels.items() if type(n) is not str}
        texts = sorted(floats, key=floats.__getitem__)
        gaps = [
            floats[b] - floats[a] or (inf if labels[a] == labels[b] else 0)
            for a, b in pairwise(texts)
        ]
        if (gap := min(gaps, default=inf)) == inf:
            return
        k = gaps.index(gap)
        typed = [plain_number(text, mark) for text in (*texts[k : k + 2], texts[0], texts[-1])]
        error, size = rounding_error(typed), max(-floats[texts[0]], floats[texts[-1]])
        # Samples of a continuous quantity come about this close by themselves.
        if error and gap <= 2 * error and 100 * gap * len(texts) < size:
            notify(
                f"{column.sheet.path}: some values of {quoted(column.name)} differ by less than "
                f"the rounded digits can tell, such as {texts[k]} and {texts[k + 1]}. They count "
                "as distinct, which can show a false leak. Write them exactly, or merge them "
                f"with --tolerance {2 * error:.0e}"
            )


def merge_close(
    column: TextColumn, labels: dict[str, Any], tolerance: Fraction, notify: Notify
) -> None:
    """Numbers within the tolerance become the least of them, if the rest are 10 times as far."""
    values = sorted({label for label in labels.values() if isinstance(label, int | Fraction)})
    least = {value: value for value in values[:1]}
    for below, value in pairwise(values):
        least[value] = least[below] if value - below <= 10 * tolerance else value
        if value - least[value] > tolerance:
            text = next(text for text, label in labels.items() if label == value)
            cause = "is neither within the tolerance of its neighbours, nor 10 times as far"
            raise column.error(text, f"{quoted(text)} {cause}; choose another --tolerance")
    labels.update({text: least[label] for text, label in labels.items() if label in least})
    if (count := len(set(least.values()))) < len(values):
        merged = f"the {len(values):,} numbers of {quoted(column.name)} were merged into {count:,}"
        notify(f"{column.sheet.path}: {merged}, and the results are about those")
