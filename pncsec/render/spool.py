"""Long output, kept on disk until all of it has been computed."""

import pickle
from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile
from typing import Generic, Self, TypeVar

Item = TypeVar("Item")

_IN_MEMORY = 1 << 24


class Spool(Generic[Item]):
    """Entering reads the items. They can then be gone through many times, one pass at a time."""

    def __init__(self, items: Iterable[Item]) -> None:
        self._items, self._count = items, 0

    def __enter__(self) -> Self:
        self._file = SpooledTemporaryFile(_IN_MEMORY)
        try:
            for item in self._items:
                pickle.dump(item, self._file)
                self._count += 1
        except BaseException:
            self._file.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def __iter__(self) -> Iterator[Item]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self._count))
