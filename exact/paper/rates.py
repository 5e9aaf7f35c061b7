"""The columns of a rate table: bounds, rates, gaps and leaks for a pair of constellations."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from exact.display import Displayed
from exact.errors import InputError, quoted, suggestion
from exact.numbers.factoring import is_power_of_two
from exact.numbers.log_number import LogNumber, as_number
from exact.paper import formulas as f
from exact.paper.leak import paper_leak
from exact.paper.operations import PYTHON, Operations, Term
from exact.paper.sizes import Signal, fits_paper, sizes_of
from exact.secrecy.superposition import Superposition

Formula = Callable[[Operations, Term, Term], Term]


@dataclass(frozen=True)
class Column:
    """`needs` is `any`, `binary` or `paper` sizes. A leak has no `formula`: see `paper_leak`.

    A `symmetric` formula is written for M_A <= M_B, and holds with the sizes swapped.
    """

    needs: str
    formula: Formula | None = None
    symmetric: bool = False


# The lambdas look each formula up when called, as the lemmas do.
COLUMNS = {
    "bound": Column("any", lambda ops, a, b: f.bound(ops, a, b), symmetric=True),
    "bound_alice": Column("any", lambda ops, a, b: f.mean_guaranteed(ops, a, b)),
    "bound_bob": Column("any", lambda ops, a, b: f.mean_guaranteed(ops, b, a)),
    "rate_alice": Column("paper", lambda ops, a, _: f.rate_alice(ops, a)),
    "leak_alice": Column("paper"),
    "gap_alice": Column("paper", lambda ops, a, b: f.gap_alice(ops, a, b)),
    "rate_bob": Column("paper", lambda ops, a, b: f.rate_bob(ops, a, b)),
    "leak_bob": Column("paper"),
    "gap_bob": Column("paper", lambda ops, a, b: f.gap_bob(ops, a, b)),
    "rate_coop": Column("paper", lambda ops, a, b: f.rate_coop(ops, a, b)),
    "leak_coop": Column("paper"),
    "gap_coop": Column("paper", lambda ops, a, b: f.gap_coop(ops, a, b)),
    "rate_chained": Column("binary", lambda ops, a, b: f.rate_chained(ops, a, b), symmetric=True),
}

# The same columns from their definitions, for constellations that have no closed forms.
_LISTED: dict[str, Callable[[Superposition], LogNumber]] = {
    "bound": Superposition.bound,
    "bound_alice": Superposition.bound_alice,
    "bound_bob": Superposition.bound_bob,
    "rate_chained": lambda pair: as_number(_key_rate(pair.sum_numbers())),
}


@dataclass(frozen=True)
class Rates(Displayed):
    """One row of `rates`. Index it by a column's name.

    Attributes:
        ma: M_A, the size of Alice's constellation.
        mb: M_B.
        values: Each column's exact value in bits per symbol, or None where it does not apply.
        notes: For each None, the reason.

    Examples:
        >>> from pncsec import rates
        >>> row = rates(4, 6)
        >>> row["rate_chained"], row.notes["rate_chained"]
        (None, 'the chained scheme needs powers of two')
    """

    ma: int
    mb: int
    values: Mapping[str, LogNumber | None]
    notes: Mapping[str, str]

    def __getitem__(self, column: str) -> LogNumber | None:
        return self.values[column]


def rates(ma: Signal, mb: Signal, columns: Iterable[str] = COLUMNS) -> Rates:
    """Exact bounds, rates, gaps and leaks, in bits per symbol.

    | Column | Is | Needs |
    |---|---|---|
    | `bound` | R̂ = H(X_A given Y) | |
    | `bound_alice`, `bound_bob` | R̃ = E[s(X)], the mean guaranteed entropy | |
    | `rate_chained` | the chained scheme's key rate at L = 1 | powers of two |
    | `rate_alice`, `rate_bob`, `rate_coop` | bits *labelled* secret | the paper's PAM |
    | `leak_alice`, `leak_bob`, `leak_coop` | I(Y; S) for one such symbol | the paper's PAM |
    | `gap_alice`, `gap_bob`, `gap_coop` | from that rate up to its bound | the paper's PAM |

    The paper's PAM sizes are powers of two with M_B >= 2·M_A.

    Args:
        ma: Alice's PAM size, from 2 to 2^4096, or her `Constellation`.
        mb: Bob's. Unless both are PAM, there may be up to 2^22 pairs of points.
        columns: The columns to compute. By default, all.

    Returns:
        The row. A column that does not apply is None.

    Raises:
        InputError: If a size is not allowed, or a column is not known.

    Examples:
        >>> from pncsec import Constellation, rates
        >>> row = rates(4, 16)
        >>> print(row["rate_bob"], row["leak_bob"].digits(9))
        5/4 0.058015015
        >>> row = rates(Constellation.qam(16), Constellation.qam(16))
        >>> print(row["bound"].digits(9), row["rate_chained"])
        2.688721876 35/16
    """
    ma, mb, pair = sizes_of(ma, mb)
    values: dict[str, LogNumber | None] = {}
    notes = {}
    for name in check_columns(columns):
        try:
            values[name] = column_value(name, ma, mb) if pair is None else _listed_value(name, pair)
        except InputError as error:
            values[name], notes[name] = None, str(error)
    return Rates(ma, mb, values, notes)


def check_columns(columns: Iterable[str]) -> list[str]:
    names = [columns] if isinstance(columns, str) else list(columns)
    for name in names:
        if name not in COLUMNS:
            raise InputError(f"there is no column {quoted(name)}; {suggestion(name, COLUMNS)}")
    return names


def column_value(name: str, ma: int, mb: int) -> LogNumber:
    column = COLUMNS[name]
    if column.needs == "paper" and not fits_paper(ma, mb):
        raise InputError("the paper's encoders need powers of two with M_B >= 2*M_A")
    _check_binary(column, ma, mb)
    if column.formula is None:
        return paper_leak(name.removeprefix("leak_"), ma, mb)
    sizes = sorted((ma, mb)) if column.symmetric else (ma, mb)
    return as_number(column.formula(PYTHON, *sizes))


def total_key_bits(size: int) -> int:
    """The key lengths of a fibre's pairs, summed: its part of 2^k pairs gives k bits for each."""
    return sum(k << k for k in range(size.bit_length()) if size >> k & 1)


def _key_rate(sums: list[int]) -> Fraction:
    return Fraction(sum(map(total_key_bits, Counter(sums).values())), len(sums))


def _listed_value(name: str, pair: Superposition) -> LogNumber:
    if name not in _LISTED:
        raise InputError("the paper's encoders need PAM")
    _check_binary(COLUMNS[name], len(pair.alice), len(pair.bob))
    return _LISTED[name](pair)


def _check_binary(column: Column, ma: int, mb: int) -> None:
    if column.needs == "binary" and not (is_power_of_two(ma) and is_power_of_two(mb)):
        raise InputError("the chained scheme needs powers of two")
