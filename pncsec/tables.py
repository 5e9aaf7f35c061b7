"""Tables as text, CSV, Markdown and LaTeX."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from exact.numbers.log_number import LogNumber, as_number
from pncsec.output import DIGITS, digits_text, printable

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
    rows: Sequence[Sequence[Cell]]
    keys: int = 1
    digits: int = DIGITS
    exact: bool = False

    @classmethod
    def of_records(
        cls, records: Sequence[Mapping[str, Cell]], keys: int = 1, digits: int = DIGITS
    ) -> "Table":
        return cls(list(records[0]), [list(record.values()) for record in records], keys, digits)

    def render(self, form: str) -> str:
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

    def _grid(self) -> list[list[str]]:
        return [[self.cell_text(cell) for cell in row] for row in [self.columns, *self.rows]]

    def _parts(self, grid: list[list[str]], width: int) -> Iterator[list[int]]:
        """Groups of columns that fit, in threes where possible: a rate stays by its leak."""
        widths = [max(len(row[i]) for row in grid) + 2 for i in range(len(self.columns))]
        keys, rest = list(range(self.keys)), list(range(self.keys, len(widths)))
        while True:
            count = len(rest)
            while count > 1 and sum(widths[i] for i in keys + rest[:count]) > width:
                count -= count % 3 or 3 if count > 3 else 1
            yield keys + rest[:count]
            if not (rest := rest[count:]):
                return

    def _text(self) -> str:
        grid, blocks = self._grid(), []
        for part in self._parts(grid, _TEXT_WIDTH):
            widths = {i: max(len(row[i]) for row in grid) for i in part}
            lines = ("  ".join(row[i].rjust(widths[i]) for i in part) for row in grid)
            blocks.append("\n".join(lines))
        return "\n\n".join(blocks)

    def _csv(self) -> str:
        def field(cell: Cell) -> str:
            text = repr(cell) if isinstance(cell, float) else self.cell_text(cell, True)
            # A spreadsheet would run such text as a formula.
            return "'" + text if isinstance(cell, str) and text[:1] in tuple("=+-@") else text

        buffer = io.StringIO()
        rows = ([field(cell) for cell in row] for row in [self.columns, *self.rows])
        csv.writer(buffer, lineterminator="\n").writerows(rows)
        return buffer.getvalue().removesuffix("\n")

    def _markdown(self) -> str:
        special = re.compile(r"[\\`*|\[\]&~$]|<(?![= ])|\b_|_\b")
        grid = [[special.sub(r"\\\g<0>", cell) for cell in row] for row in self._grid()]
        grid.insert(1, ["---" if isinstance(cell, str) else "---:" for cell in self.rows[0]])
        return "\n".join(f"| {' | '.join(row)} |" for row in grid)

    def _latex(self) -> str:
        grid = self._grid()
        cells = [
            [self._latex_cell(cell, text) for cell, text in zip(row, texts, strict=True)]
            for row, texts in zip([self.columns, *self.rows], grid, strict=True)
        ]
        lines = [
            r"\documentclass{article}",
            r"\usepackage[landscape,margin=15mm]{geometry}",
            r"\begin{document}",
        ]
        for part in self._parts(grid, _LATEX_WIDTH):
            header, *body = (" & ".join(row[i] for i in part) + r" \\" for row in cells)
            for start in range(0, len(body), _LATEX_ROWS):
                lines += [
                    rf"\noindent\begin{{tabular}}{{{'r' * len(part)}}}",
                    r"\hline",
                    header,
                    r"\hline",
                ]
                lines += [
                    *body[start : start + _LATEX_ROWS],
                    r"\hline",
                    r"\end{tabular}\par\bigskip",
                ]
        return "\n".join([*lines, r"\end{document}"])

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
        return "".join(_LATEX.get(c, c) if c.isascii() else f"(U+{ord(c):04X})" for c in text)


def _broken(digits: str) -> str:
    groups = (digits[start : start + 100] for start in range(0, len(digits), 100))
    return rf"\parbox[t]{{20cm}}{{\raggedright {' '.join(groups)}}}"
