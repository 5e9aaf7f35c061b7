"""Splitting all infinite queues of bits by the longest word that they start with."""

from collections.abc import Iterable


class PrefixCells:
    """One cell for each word: the queues that start with it and with no longer word.

    The empty word is always present, so the cells cover every queue. Work grows with
    the number of words, not with 2 to the power of their length. `sizes` counts each
    cell's prefixes of `depth` bits.

    >>> cells = PrefixCells(["0", "00", "11"], depth=2)
    >>> cells.words, cells.parents, cells.sizes
    (['', '0', '00', '11'], [-1, 0, 1, 0], [1, 1, 1, 1])
    >>> cells.member(0)
    '10'
    """

    def __init__(self, words: Iterable[str], depth: int) -> None:
        self.depth = depth
        self.words = sorted({"", *words})
        self.parents = [-1]
        self.sizes = [1 << depth]
        path = [0]
        for index, word in enumerate(self.words[1:], start=1):
            while not word.startswith(self.words[path[-1]]):
                path.pop()
            size = 1 << (depth - len(word))
            self.parents.append(path[-1])
            self.sizes[path[-1]] -= size
            self.sizes.append(size)
            path.append(index)

    def starts(self, index: int) -> list[str]:
        """The words that start every queue of a cell."""
        found = []
        while index >= 0:
            found.append(self.words[index])
            index = self.parents[index]
        return found

    def member(self, index: int) -> str:
        """The first prefix of `depth` bits in a cell that is not empty."""
        start = self._start(index)
        for child, parent in enumerate(self.parents):
            if parent == index and self._start(child) == start:
                start += 1 << (self.depth - len(self.words[child]))
        return format(start, f"0{self.depth}b") if self.depth else ""

    def _start(self, index: int) -> int:
        return int(self.words[index].ljust(self.depth, "0") or "0", 2)
