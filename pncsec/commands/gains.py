"""`pncsec gains`: a scheme's leak at every channel gain."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from exact.errors import InputError
from pncsec.options.common import (
    Decimal,
    Digits,
    Encoding,
    MaybeSizeA,
    MaybeSizeB,
    SheetName,
    TableFormat,
    parse_pair,
)
from pncsec.options.relay import named_user
from pncsec.options.scheme import PAPER_SCHEMES, check_picture, scheme_file
from pncsec.parallel.progress import reporting
from pncsec.render.output import DIGITS, Status, note


def gains(
    source: Annotated[
        str, typer.Argument(metavar="SCHEME", help="tree, coop, a file, or - for input.")
    ],
    ma: MaybeSizeA = None,
    mb: MaybeSizeB = None,
    user: Annotated[str, typer.Option(metavar="NAME|joint", help="Whose secret.")] = "joint",
    vary: Annotated[
        str | None, typer.Option(metavar="USER", help="Whose gain varies. By default Alice's.")
    ] = None,
    reading: Annotated[
        Literal["stream", "word", "given-length"], typer.Option(help="What the secret is.")
    ] = "stream",
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the gains, coloured by leak: svg, png or pdf."),
    ] = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: SheetName = None,
    digits: Digits = DIGITS,
    form: TableFormat = "text",
) -> int:
    """List the leak of a two-user scheme at every non-zero gain.

    It is a table, as `rates` is, and exits with 0 whatever the leaks are.
    """
    from exact.secrecy.gains import gains as gain_table
    from pncsec.render.gains_text import render

    check_picture(plot, source)
    read = None
    if source == "chained":
        raise InputError("gains takes a scheme with no memory, and the chained scheme has one")
    if source in PAPER_SCHEMES:
        scheme = PAPER_SCHEMES[source](*parse_pair(ma, mb))
    else:
        file = scheme_file(source, "tree and coop", (ma, mb), (encoding, decimal, sheet))
        scheme, read = file.scheme, file.summary()
        if any(file.point_errors.values()):
            note(
                "the points look rounded, and these gains are those of the digits as typed. "
                "Write the points exactly, as in 3/sqrt(10) or exp(2*pi*i/8)"
            )
    users = tuple(scheme.users)
    user = named_user(user, (*users, "joint"), "--user")
    vary = vary and named_user(vary, users, "--vary")
    with reporting("gains", in_logs=True, least=1000) as report:
        table = gain_table(scheme, user, reading, vary=vary, report=report)
    if plot is not None:
        from pncsec.report.gains_figure import write_gains_figure

        write_gains_figure(plot, table)
    print(render(table, scheme.name, read, form, digits))
    return Status.HOLDS
