"""Tables as text, CSV, Markdown and LaTeX."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice, zip_longest

from exact.numbers.log_number import LogNumber, as_number
from pncsec.render.output import DIGITS, digits_text, printable
from pncsec.render.spool import Spool

Cell = str | bool | int | float | Fraction | LogNumber | None

_TEXT_WIDTH = 110
_LATEX_WIDTH = 120
_LATEX_ROWS = 36
_LATEX = (
    {c: "\\" + c for c in "&%$#_{}"}
    | {
        c: rf"\text{name}{{}}"
        for c, name in zip(
            "\\~^|<>",
            ("backslash", "asciitilde", "asciicircum", "bar", "less", "greater"),
            strict=True,
        )
    }
    | {"[": "{[}", "*": "{*}"}
)


@dataclass(frozen=True)
class Table:
    """The first `keys` columns name a row, and are repeated when a wide table is split."""

    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    keys: int = 1
    digits: int = DIGITS
    exact: bool = False

    @classmethod
    def of_records(
        cls, records: Sequence[Mapping[str, Cell]], keys: int = 1, digits: int = DIGITS
    ) -> "Table":
        return cls(list(records[0]), [list(record.values()) for record in records], keys, digits)

    def render(self, form: str) -> str:
        return "\n".join(self.lines(form))

    def lines(self, form: str) -> Iterator[str]:
        """Reads `rows` once, and to the end before the first line, keeping none in memory."""
        return {
            "text": self._text,
            "csv": self._csv,
            "markdown": self._markdown,
            "latex": self._latex,
        }[form]()

    def cell_text(self, cell: Cell, for_programs: bool = False) -> str:
        """A program gets fixed decimals. A reader is never shown a small value as zero."""
        if cell is None:
            return "" if for_programs else "-"
        if isinstance(cell, bool):
            return str(cell).lower()
        if isinstance(cell, float):
            return f"{cell:.6g}"
        if isinstance(cell, Fraction | LogNumber):
            number = as_number(cell)
            if self.exact and (form := number.short_form()):
                return form
            return number.digits(self.digits) if for_programs else digits_text(number, self.digits)
        return printable(str(cell))

    def _texts(self, row: Sequence[Cell]) -> list[str]:
        return [self.cell_text(cell) for cell in row]

    def _parts(self, widths: list[int], width: int) -> Iterator[list[int]]:
        """Groups of columns that fit, in threes where possible: a rate stays by its leak."""
        keys, rest = list(range(self.keys)), list(range(self.keys, len(widths)))
        while True:
            count = len(rest)
            while count > 1 and sum(widths[i] + 2 for i in keys + rest[:count]) > width:
                count = _fewer_columns(count)
            yield keys + rest[:count]
            if not (rest := rest[count:]):
                return

    def _text(self) -> Iterator[str]:
        with Spool(map(self._texts, chain([self.columns], self.rows))) as grid:
            widths = _widths(grid)
            for number, part in enumerate(self._parts(widths, _TEXT_WIDTH)):
                if number:
                    yield ""
                yield from ("  ".join(row[i].rjust(widths[i]) for i in part) for row in grid)

    def _csv(self) -> Iterator[str]:
        def field(cell: Cell) -> str:
            text = repr(cell) if isinstance(cell, float) else self.cell_text(cell, True)
            # A spreadsheet would run such text as a formula.
            return "'" + text if isinstance(cell, str) and text[:1] in tuple("=+-@") else text

        def line(row: Sequence[Cell]) -> str:
            buffer = io.StringIO()
            csv.writer(buffer, lineterminator="").writerow(map(field, row))
            return buffer.getvalue()

        with Spool(map(line, chain([self.columns], self.rows))) as lines:
            yield from lines

    def _markdown(self) -> Iterator[str]:
        special = re.compile(r"[\\`*|\[\]&~$]|<(?![= ])|\b_|_\b")
        rows = iter(self.rows)
        first = next(rows)
        rule = ["---" if isinstance(cell, str) else "---:" for cell in first]
        with Spool(map(self._texts, chain([self.columns, rule, first], rows))) as grid:
            for row in grid:
                cells = (special.sub(r"\\\g<0>", cell) for cell in row)
                yield f"| {' | '.join(cells)} |"

    def _latex(self) -> Iterator[str]:
        def both(row: Sequence[Cell]) -> tuple[list[str], list[str]]:
            texts = self._texts(row)
            return texts, list(map(self._latex_cell, row, texts))

        with Spool(map(both, chain([self.columns], self.rows))) as grid:
            yield r"\documentclass{article}"
            yield r"\usepackage[landscape,margin=15mm]{geometry}"
            yield r"\begin{document}"
            for part in self._parts(_widths(texts for texts, _ in grid), _LATEX_WIDTH):
                lines = (" & ".join(cells[i] for i in part) + r" \\" for _, cells in grid)
                header = next(lines)
                while page := list(islice(lines, _LATEX_ROWS)):
                    yield rf"\noindent\begin{{tabular}}{{{'r' * len(part)}}}"
                    yield from (r"\hline", header, r"\hline", *page, r"\hline")
                    yield r"\end{tabular}\par\bigskip"
            yield r"\end{document}"

    def _latex_cell(self, cell: Cell, text: str) -> str:
        if isinstance(cell, Fraction | LogNumber):
            short = (
                self.exact and len(text) <= _LATEX_WIDTH and text == as_number(cell).short_form()
            )
            text = as_number(cell).to_latex() if short else digits_text(cell, self.digits)
            text = re.sub(r"e(-[0-9]+)$", r"\\cdot 10^{\1}", text)
            # TeX cannot set a box wider than about 5.7 m.
            return f"${text}$" if len(text) < 1000 else _broken(text)
        if power := re.fullmatch(r"2\^([0-9]+)", text):
            return f"$2^{{{power[1]}}}$"
        return latex_text(text)


def latex_text(text: str) -> str:
    """Plain text, which LaTeX only sets."""
    return "".join(_LATEX.get(c, c) if c.isascii() else f"(U+{ord(c):04X})" for c in text)


def _fewer_columns(count: int) -> int:
    """The next smaller multiple of three, and from three down one at a time."""
    return (count - 1) // 3 * 3 if count > 3 else count - 1


def _widths(grid: Iterable[list[str]]) -> list[int]:
    widths: list[int] = []
    for row in grid:
        widths = [max(pair) for pair in zip_longest(widths, map(len, row), fillvalue=0)]
    return widths


def _broken(digits: str) -> str:
    groups = (digits[start : start + 100] for start in range(0, len(digits), 100))
    return rf"\parbox[t]{{20cm}}{{\raggedright {' '.join(groups)}}}"
