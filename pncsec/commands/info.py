"""`pncsec info`: exact information measures of a user's table."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from pncsec.files.tables.reader import read_table
from pncsec.options.common import Decimal, Digits, Encoding, SheetName, TableFormat
from pncsec.queries import Query
from pncsec.render.output import DIGITS, json_report, note, number_text, printable
from pncsec.render.tables import Table


def info(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A table or samples: text, .xlsx, or - for stdin."),
    ],
    texts: Annotated[
        list[str],
        typer.Argument(metavar="QUERY...", help="H(X,Y), I(X;Y) - I(X;Z), V(X|Y) or TV(X;Y)."),
    ],
    weight: Annotated[
        str | None, typer.Option(metavar="COLUMN|none", help="The column that weights the rows.")
    ] = None,
    no_header: Annotated[
        bool, typer.Option("--no-header", help="The columns are X1, X2, ...")
    ] = False,
    matrix: Annotated[
        Literal["joint", "channel"] | None, typer.Option(help="Rows are X, and columns are Y.")
    ] = None,
    sheet: SheetName = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    case: Annotated[
        Literal["keep", "fold"] | None, typer.Option(help="Whether 'Yes' and 'yes' differ.")
    ] = None,
    tolerance: Annotated[
        str | None, typer.Option(metavar="T", help="Merge values that rounding left within T.")
    ] = None,
    digits: Digits = DIGITS,
    form: TableFormat = "text",
) -> None:
    """Exact entropies, mutual informations and vulnerabilities."""
    queries = [Query.parse(text) for text in texts]
    names = dict.fromkeys(name for query in queries for name in query.variables)
    joint = read_table(
        file,
        list(names),
        encoding=encoding,
        decimal=decimal,
        case=case,
        weight=weight,
        header=not no_header,
        matrix=matrix,
        sheet=sheet,
        labels=False,
        tolerance=tolerance,
        notify=note,
    )
    results = [(text, q.on(joint), q.unit) for text, q in zip(texts, queries, strict=True)]
    columns = ("query", "result", "unit")
    if form == "json":
        print(
            json_report({"results": [dict(zip(columns, r, strict=True)) for r in results]}, digits)
        )
    elif form == "text":
        for text, value, unit in results:
            suffix = " bits" if unit == "bits" else ""
            print(f"{printable(text)} = {number_text(value, digits)}{suffix}")
    else:
        print(Table(columns, results, 1, digits).render(form))
