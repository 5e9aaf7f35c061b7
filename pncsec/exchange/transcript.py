"""relay.csv: the sums that Ray saw, under the header `y`."""

import os
import re
from collections.abc import Callable
from functools import cache
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import numpy as np

from exact.chained.fibres import Fibres
from exact.numbers.points.vector import point_text
from exact.paper.labels import Labels

_LEAST_LINES = 10_000
_SUM = re.compile(rb'(?:[-+*/(), "0-9ij]|sqrt|exp|pi)+\n')


def recorder(fibres: Fibres, file: BinaryIO) -> Callable[[Labels], None]:
    """Start the file, and return what adds a frame to it."""
    file.write(b"y\n")

    @cache
    def line(y: int) -> str:
        text = point_text(fibres.sum_point(y))
        return f'"{text}"\n' if "," in text else f"{text}\n"

    def record(seen: Labels) -> None:
        sums, places = np.unique(seen, return_inverse=True)
        lines = np.array([line(y) for y in sums.tolist()], dtype="S")
        file.write(lines[places].tobytes().replace(b"\0", b""))

    return record


def is_transcript(path: Path) -> bool:
    """Whether an earlier exchange wrote it: the header, then only sums, for a frame or more."""
    if not path.is_file() or not os.access(path, os.R_OK):
        return False
    with path.open("rb") as file:
        header, lines = file.read(2), iter(lambda: file.readline(1 << 12), b"")
        sums = [bool(_SUM.fullmatch(line)) for line in islice(lines, _LEAST_LINES)]
    return header == b"y\n" and all(sums) and len(sums) in (0, _LEAST_LINES)
