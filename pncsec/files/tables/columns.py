"""A table's columns, packed so that memory stays near the size of the file."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from operator import indexOf

from exact.errors import InputError
from pncsec.files.text.sheet import Sheet

SEPARATOR = "\0"
"""No cell holds it, because such a file is refused as binary."""

_CELLS_AT_ONCE = 1 << 14


@dataclass(frozen=True, eq=False)
class TextColumn:
    """Iterating gives each row's text. `pieces` hold the texts, joined by `SEPARATOR`."""

    sheet: Sheet
    index: int
    row_numbers: Sequence[int]
    pieces: list[str]

    @property
    def name(self) -> str:
        return self.sheet.header[self.index]

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(piece.split(SEPARATOR) for piece in self.pieces)

    def __reversed__(self) -> Iterator[str]:
        return chain.from_iterable(piece.split(SEPARATOR)[::-1] for piece in self.pieces[::-1])

    def head(self, count: int) -> list[str]:
        return list(islice(self, count))

    def row_of(self, text: str) -> int:
        return self.row_numbers[indexOf(self, text)]

    def error(self, text: str, cause: object) -> InputError:
        return self.sheet.error(self.row_of(text), self.index, cause)


def read_columns(sheet: Sheet) -> list[TextColumn]:
    numbers = array("L")
    columns = [TextColumn(sheet, index, numbers, []) for index in range(len(sheet.header))]
    while batch := list(islice(sheet.rows, max(_CELLS_AT_ONCE // len(columns), 64))):
        numbers.extend([number for number, _ in batch])
        by_column = zip(*[cells for _, cells in batch], strict=True)
        for column, texts in zip(columns, by_column, strict=True):
            column.pieces.append(SEPARATOR.join(texts))
    return columns
