"""The columns of a rate table: bounds, rates, gaps and leaks for a pair of PAM sizes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from exact.display import Displayed
from exact.errors import InputError, quoted, suggestion
from exact.numbers.factoring import is_power_of_two
from exact.numbers.log_number import LogNumber, as_number
from exact.paper import formulas as f
from exact.paper.leak import paper_leak
from exact.paper.operations import PYTHON, Operations, Term
from exact.paper.sizes import as_size, fits_paper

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


@dataclass(frozen=True)
class Rates(Displayed):
    """One row. A column that does not apply is None, and `notes` says why."""

    ma: int
    mb: int
    values: Mapping[str, LogNumber | None]
    notes: Mapping[str, str]

    def __getitem__(self, column: str) -> LogNumber | None:
        return self.values[column]


def rates(ma: int, mb: int, columns: Iterable[str] = COLUMNS) -> Rates:
    """Exact values in bits per symbol. The paper's rates count bits *labelled* secret.

    >>> row = rates(4, 16)
    >>> print(row["rate_bob"], row["leak_bob"].digits(9))
    5/4 0.058015015
    """
    ma, mb = as_size(ma, "M_A"), as_size(mb, "M_B")
    values: dict[str, LogNumber | None] = {}
    notes = {}
    for name in check_columns(columns):
        try:
            values[name] = column_value(name, ma, mb)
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
    if column.needs == "binary" and not (is_power_of_two(ma) and is_power_of_two(mb)):
        raise InputError("the chained scheme needs powers of two")
    if column.formula is None:
        return paper_leak(name.removeprefix("leak_"), ma, mb)
    sizes = sorted((ma, mb)) if column.symmetric else (ma, mb)
    return as_number(column.formula(PYTHON, *sizes))
