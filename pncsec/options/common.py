"""Sizes, formats, seeds and lists of values: the common options, and their parsers."""

import re
from fractions import Fraction
from typing import Annotated, Literal

import typer

from exact.errors import InputError, LimitError, placed, quoted
from exact.numbers.literals import parse_rational, parse_scalar
from exact.numbers.points.vector import Scalar
from exact.paper.sizes import MAX_LOG_SIZE, as_size, log_size

MAX_DIGITS_SHOWN = 10_000
MAX_VALUES = 250

Format = Annotated[Literal["text", "json"], typer.Option("--format", help="How to print.")]
TableFormat = Annotated[
    Literal["text", "json", "csv", "markdown", "latex"],
    typer.Option("--format", help="How to print."),
]
Digits = Annotated[
    int, typer.Option(min=0, max=MAX_DIGITS_SHOWN, metavar="D", help="Correctly rounded decimals.")
]
SizeA = Annotated[str, typer.Option("--ma", metavar="SIZE", help="Alice's PAM size: 4, or 2^10.")]
SizeB = Annotated[str, typer.Option("--mb", metavar="SIZE", help="Bob's PAM size.")]
MaybeSizeA = Annotated[str | None, typer.Option("--ma", metavar="SIZE", help="Alice's PAM size.")]
MaybeSizeB = Annotated[str | None, typer.Option("--mb", metavar="SIZE", help="Bob's PAM size.")]
Mode = Annotated[
    Literal["joint", "individual"] | None,
    typer.Option(help="Chained users divide the key (joint, the default), or both use it all."),
]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="Seed of the random generator.")]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The file's code page, if it is not Unicode.")
]
SheetName = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="The sheet of a workbook.")
]
Decimal = Annotated[
    Literal["point", "comma"] | None, typer.Option(help="The decimal mark, if 1,234 is ambiguous.")
]

_SIZE = re.compile(r"(2(?:\^|\*\*))?([0-9]+)")


def parse_size(text: str, name: str) -> int:
    """
    >>> parse_size("16", "--ma"), parse_size("2^40", "--ma")
    (16, 1099511627776)
    """
    match = _SIZE.fullmatch(text.strip())
    allowed = f"{name} must be a whole number from 2 to 2^{MAX_LOG_SIZE}, written like 16 or 2^40"
    if not match:
        raise InputError(f"{allowed}, not {quoted(text)}")
    if len(match[2]) > MAX_LOG_SIZE // 3 or (match[1] and int(match[2]) > MAX_LOG_SIZE):
        raise LimitError(f"{allowed}, not {quoted(text)}")
    return as_size(1 << int(match[2]) if match[1] else int(match[2]), name)


def parse_pair(
    ma: str | None, mb: str | None, default: tuple[int, int] = (4, 16)
) -> tuple[int, int]:
    return (
        default[0] if ma is None else parse_size(ma, "--ma"),
        default[1] if mb is None else parse_size(mb, "--mb"),
    )


def parse_sizes(text: str, name: str) -> list[int]:
    """A list of sizes, in which `a..b` stands for the powers of two from a to b.

    >>> parse_sizes("3,4..16", "--ma")
    [3, 4, 8, 16]
    """
    sizes: list[int] = []
    for item in text.split(","):
        first, dots, last = item.partition("..")
        low = parse_size(first, name)
        if not dots:
            sizes.append(low)
            continue
        exponents = range(log_size(low - 1) + 1, log_size(parse_size(last, name)) + 1)
        if not exponents:
            raise InputError(f"{name}: the range {quoted(item)} holds no power of two; try 2..64")
        sizes += [1 << exponent for exponent in exponents]
    return list(dict.fromkeys(sizes))


def parse_values(text: str, name: str) -> list[Fraction]:
    """A list of exact numbers, in which `a..b:step` is a range that includes both ends.

    >>> [str(value) for value in parse_values("-1,0..1:1/2", "--snr")]
    ['-1', '0', '1/2', '1']
    """
    values: list[Fraction] = []
    for item in text.split(","):
        first, dots, rest = item.partition("..")
        last, colon, step = rest.partition(":")
        parts = first, last if dots else first, step if colon else "1"
        with placed(name):
            low, high, gap = map(parse_rational, parts)
        if gap <= 0 or high < low:
            raise InputError(f"{name}: the range {quoted(item)} must rise, as in 0..30:5")
        count = (high - low) // gap + 1
        if len(values) + count > MAX_VALUES:
            raise LimitError(f"{name} may list {MAX_VALUES} values")
        values += [low + gap * i for i in range(count)]
    return values


def parse_gain(text: str, name: str) -> Scalar:
    """In CSV, `gains` puts an apostrophe before a minus, so that no spreadsheet runs the cell."""
    with placed(name):
        return parse_scalar(text.removeprefix("'"))
