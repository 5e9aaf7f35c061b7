"""`pncsec scheme`: a built-in scheme as a file to edit."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from pncsec.files.schemes.rows import scheme_text, write_scheme
from pncsec.options.common import Format, SizeA, SizeB, parse_pair
from pncsec.options.scheme import PAPER_SCHEMES
from pncsec.render.output import json_report, note


def scheme(
    name: Annotated[Literal["tree", "coop"], typer.Argument(metavar="tree|coop")],
    ma: SizeA = "4",
    mb: SizeB = "16",
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write here, not to the screen.")
    ] = None,
    form: Format = "text",
) -> None:
    """Write one of the paper's schemes as a scheme file."""
    built = PAPER_SCHEMES[name](*parse_pair(ma, mb))
    if out is not None:
        write_scheme(built, out)
        note(f"wrote {built.name} to {out}")
    if form == "json":
        header, *rows = (line.split(",") for line in scheme_text(built).splitlines())
        print(json_report({"rows": [dict(zip(header, row, strict=True)) for row in rows]}))
    elif out is None:
        print(scheme_text(built), end="")
