"""Table files: a joint distribution, or raw samples, with one column for each variable."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain, combinations, islice, repeat
from math import gcd

from exact.errors import InputError, check_choice, placed, quoted, suggestion
from exact.information.joint import Joint, Outcome
from exact.information.margins import adds_up
from exact.numbers.literals import as_rational
from pncsec.files.atomic import AnyPath
from pncsec.files.tables.columns import TextColumn, read_columns
from pncsec.files.tables.labels import column_labels, numbered
from pncsec.files.tables.masses import Masses
from pncsec.files.tables.matrices import matrix_cells
from pncsec.files.tables.totals import check_totals, refuse_remarks
from pncsec.files.tables.weighting import (
    USUAL_WEIGHT_NAMES,
    looks_two_way,
    note_samples,
    weight_column,
)
from pncsec.files.text.accounting import account, told_apart
from pncsec.files.text.cells import DECIMAL_MARKS
from pncsec.files.text.decoding import Notify
from pncsec.files.text.delimited import folded, is_number
from pncsec.files.text.sheet import Sheet, read_sheet
from pncsec.files.text.weight_names import holds_percentages, holds_probabilities, is_weight_name


def read_table(
    path: AnyPath,
    variables: Sequence[str] = (),
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    case: str | None = None,
    weight: str | None = None,
    header: bool = True,
    matrix: str | None = None,
    sheet: str | None = None,
    labels: bool = True,
    tolerance: object = None,
    notify: Notify = warnings.warn,
) -> Joint:
    r"""Read a joint pmf from a file with one column for each variable.

    p(x) is the weight of the rows that hold x, divided by that of all rows. With no column of
    weights, each row is one sample. Every cell is used, or is named in a note, or the file is
    refused.

    Args:
        path: Delimited text or an .xlsx workbook, or `-` for standard input.
        variables: The columns to keep; the others are summed out. By default, all.
        encoding: The code page of text that is not Unicode.
        decimal: `point` or `comma`, for a file that leaves its decimal mark open.
        case: `keep` or `fold`, for labels that differ only by letter case.
        weight: The column that weights the rows, or `none`. By default its title decides.
        header: If false, the first row is data, and the columns are X1, X2, ...
        matrix: `joint` for a two-way table, or `channel` for rows that each sum to 1, with a
            uniform prior. The rows are X, unless the corner says Y.
        sheet: The sheet of a workbook. By default, the first that names the variables.
        labels: If false, values become 0, 1, ..., which takes less memory.
        tolerance: An exact number, such as `"1e-9"`. Values that are this close become one.
        notify: Is given each note on how the file was read.

    Returns:
        The `Joint` pmf, with exact weights.

    Raises:
        InputError: If the file is malformed or ambiguous, or holds totals. The message names
            the place.
        LimitError: Past 256 MiB or 5,000,000 rows.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from pncsec import read_table
        >>> with TemporaryDirectory() as folder:
        ...     path = Path(folder, "channel.csv")
        ...     _ = path.write_text("X,Y,p\n0,0,1/4\n0,2,1/4\n1,2,1/4\n1,1,1/4")
        ...     joint = read_table(path)
        >>> print(joint.mutual_information("X", "Y"))
        1/2
    """
    within = None if tolerance is None else as_rational(tolerance)
    if within is not None and within <= 0:
        raise InputError(f"the tolerance must be positive, not {quoted(tolerance)}")
    if case not in (None, "keep", "fold"):
        raise InputError(f"case must be keep or fold, not {quoted(case)}")
    if matrix is not None:
        check_choice("matrix", matrix, ("joint", "channel"))
        if weight is not None:
            raise InputError("the cells of a matrix are its weights; leave out --weight")
    wanted = [] if matrix else [*variables, *([] if weight in (None, "none") else [str(weight)])]
    source = read_sheet(
        path, wanted, encoding, notify, sheet=sheet, header=header, matrix=bool(matrix)
    )
    columns = read_columns(source)
    _note_dropped(source, notify)
    mark = source.decimal or DECIMAL_MARKS.get(decimal or "")
    numbers: list[int] = []

    def label(column: TextColumn) -> Iterable[Hashable]:
        values = column_labels(column, case, mark, within, notify)
        return values if labels else numbered(values, numbers)

    if matrix is not None and _is_listed(columns):
        weight = columns[-1].name
    elif matrix is not None:
        return _of_matrix(columns, variables, matrix, header, decimal, label, notify)

    asked = [_column(columns, name) for name in variables]
    mass = _weighting(columns, asked, weight, notify)
    others = [column for column in columns if column is not mass]
    asked = asked or [_column(columns, column.name) for column in others if column.name]
    weights, scale = None, 1
    if mass is None:
        check_totals(others, None, 1, notify)
    else:
        masses = Masses([mass], decimal)
        (weights,), scale = masses.numerators, masses.scale
        check_totals(others, weights, scale, notify)
        if matrix == "channel" and not _channel_inputs(others, weights, scale):
            raise InputError(f"{source.path} is no channel: {weight} must sum to 1 for each input")
        if matrix == "channel" or holds_probabilities(mass.name):
            _check_sum(mass, masses, others, weight is not None, notify)
    refuse_remarks(columns)
    _account(columns, asked, mass, notify)
    if mass is not None:
        mass.pieces.clear()
    values = []
    for place, column in enumerate(asked):
        values.append(label(column))
        if column not in asked[place + 1 :]:
            column.pieces.clear()
    outcomes = zip(*values, strict=True) if asked else repeat((), len(columns[0]))
    names = list(variables) or [column.name for column in asked]
    for column in columns:
        column.pieces.clear()
    return _joint(source, names, outcomes, repeat(1) if weights is None else weights, scale)


def _account(
    columns: Sequence[TextColumn],
    asked: Sequence[TextColumn],
    mass: TextColumn | None,
    notify: Notify,
) -> None:
    sheet = columns[0].sheet

    def objection(index: int) -> str | None:
        """An untitled column may share the heading to its left, as Q does with I."""
        left = sheet.heading_over(index)
        if left is None or columns[left] not in asked:
            return None
        rows = zip(columns[left].row_numbers, columns[left], columns[index], strict=True)
        pair = told_apart(row for row in rows if row[2])
        shared = f"which agree in {sheet.title(left)}"
        return pair and f"tells apart {pair}, {shared}; give it a title, or delete it"

    used = [column.index for column in columns if column in asked or column is mass]
    if notify is warnings.warn:
        # Columns that the caller left out, and row names, are not worth a Python warning.
        used += [column.index for column in columns if column.name or not column.index]
    account(sheet, used, notify, objection)


def _note_dropped(sheet: Sheet, notify: Notify) -> None:
    # In a single column, a blank line is how some programs write a missing value.
    count = sheet.empty_rows + (sheet.blank_lines if len(sheet.header) == 1 else 0)
    if count:
        rows = "1 row was" if count == 1 else f"{count:,} rows were"
        notify(f"{sheet.path}: {rows} dropped, because every cell is empty")


def _column(columns: Sequence[TextColumn], name: str) -> TextColumn:
    path = columns[0].sheet.path
    exact = [column for column in columns if column.name == name]
    found = exact or [column for column in columns if folded(column.name) == folded(name)]
    if len(found) == 1:
        return found[0]
    titles = [column.name[:40] for column in columns[:40] if column.name]
    headless = (
        len(set(titles)) < len(titles)
        or any(
            is_number(column.name) or column.name in column.head(50)
            for column in columns
            if column.name
        )
        or re.fullmatch("X[0-9]+", name)
    )
    hints = []
    if headless and titles[:1] != ["X1"]:
        hints.append(" If the first row is data, use --no-header.")
    if found:
        raise InputError(f"{path}: two columns are named {quoted(name)}.{''.join(hints)}")
    if looks_two_way(columns):
        hints.append(" If it is a two-way table, use --matrix joint.")
    advice = suggestion(name, titles)
    stop = "." if hints and not advice.endswith("?") else ""
    raise InputError(f"{path} has no column {quoted(name)}; {advice}{stop}{''.join(hints)}")


def _weighting(
    columns: Sequence[TextColumn], asked: Sequence[TextColumn], chosen: str | None, notify: Notify
) -> TextColumn | None:
    path = columns[0].sheet.path
    if chosen == "none":
        notify(f"{path}: no column weights the rows, so each row is one sample")
        return None
    mass = weight_column(columns, asked) if chosen is None else _column(columns, chosen)
    if mass is None:
        note_samples(columns, asked, notify)
    elif mass in asked:
        raise InputError(f"{path}: {quoted(mass.name)} cannot be both the weight and a variable")
    elif notify is not warnings.warn or (chosen is None and mass.name not in USUAL_WEIGHT_NAMES):
        # The plain case is worth a note, but not a Python warning.
        undo = "; use --weight none if it is a variable" if chosen is None else ""
        notify(f"{path}: {quoted(mass.name)} weights the rows{undo}")
    return mass


def _check_sum(
    mass: TextColumn, masses: Masses, others: Sequence[TextColumn], chosen: bool, notify: Notify
) -> None:
    """Probabilities are normalised only if rounding explains their sum, or the user says so."""
    (weights,), path = masses.numerators, mass.sheet.path
    total = sum(weights)
    target = 100 if holds_percentages(mass.name) and total > 50 * masses.scale else 1
    if total == target * masses.scale:
        return
    summed = f"{path}: the probabilities sum to {masses.sum_text(total)}"
    if masses.is_rounded(mass, total, target):
        notify(f"{summed}, which rounding explains, and were normalised")
    elif inputs := _channel_inputs(others, weights, masses.scale):
        channel = f"{summed}, since they sum to 1 for each {inputs}, as in a channel"
        if not chosen:
            raise InputError(
                f"{channel}; --weight {mass.name} normalises them, which gives {inputs} a uniform "
                "prior. For another prior, multiply it in"
            )
        notify(f"{channel}; normalising them gave {inputs} a uniform prior")
    elif chosen:
        notify(f"{summed}, and were normalised")
    else:
        raise InputError(
            f"{summed}, not exactly {target}; write them as fractions such as 1/3, "
            f"or use --weight {mass.name} to have them normalised"
        )


def _channel_inputs(others: Sequence[TextColumn], weights: Sequence[int], scale: int) -> str | None:
    """The one or two columns for each of whose values the probabilities sum to 1."""
    named = [column for column in others if column.name]
    groups = chain(combinations(named, 1), combinations(named, 2))
    for inputs in islice(groups, 20) if 2 * sum(weights) > 3 * scale else ():
        sums: Counter[tuple[str, ...]] = Counter()
        for key, weight in zip(zip(*inputs, strict=True), weights, strict=True):
            sums[key] += weight
        if len(sums) < len(weights) and all(adds_up(s, scale, scale > 1) for s in sums.values()):
            return " and ".join(column.name for column in inputs)
    return None


def _is_listed(columns: Sequence[TextColumn]) -> bool:
    """Whether a matrix is written out with one cell in each row."""
    named = [column for column in columns if column.name]
    listed = len(named) == 3 and is_weight_name(columns[-1].name)
    return listed and len(set(named[0])) < len(named[0])


def _of_matrix(
    columns: Sequence[TextColumn],
    variables: Sequence[str],
    kind: str,
    header: bool,
    decimal: str | None,
    label: Callable[[TextColumn], Iterable[Hashable]],
    notify: Notify,
) -> Joint:
    sheet, names = columns[0].sheet, list(variables) or ["X", "Y"]
    if unknown := [name for name in names if folded(name) not in ("x", "y")]:
        raise InputError(
            f"a matrix has X in its rows and Y in its columns, and no {quoted(unknown[0])}"
        )
    xs, ys, rows, axes = matrix_cells(columns, kind, header, decimal, notify)
    outputs, places = list(label(ys)), [axes.index(folded(name).upper()) for name in names]
    outcomes = (tuple([(x, y)[i] for i in places]) for x in label(xs) for y in outputs)
    return _joint(sheet, names, outcomes, chain(*rows), 1)


def _joint(
    sheet: Sheet, names: list[str], outcomes: Iterable[Outcome], weights: Iterable[int], scale: int
) -> Joint:
    law: dict[Outcome, int] = {}
    for outcome, weight in zip(outcomes, weights, strict=False):
        if weight:
            law[outcome] = law[outcome] + weight if outcome in law else weight
    if scale > 1 and (shared := gcd(scale, *law.values())) > 1:
        for outcome in law:
            law[outcome] //= shared
    with placed(sheet.path):
        return Joint(tuple(names), law)
