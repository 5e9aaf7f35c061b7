"""The scheme that a command is given, built in or as a file, and the name of its picture."""

import os
from pathlib import Path

from exact.errors import InputError
from exact.paper.schemes import coop_scheme, tree_scheme
from pncsec.files.atomic import check_writable
from pncsec.files.schemes.rows import SchemeFile, read_scheme_file
from pncsec.render.output import note

PAPER_SCHEMES = {"tree": tree_scheme, "coop": coop_scheme}
_PICTURES = (".svg", ".png", ".pdf")


def scheme_file(
    source: str,
    built_in: str,
    sizes: tuple[str | None, str | None],
    saved_as: tuple[str | None, str | None, str | None],
) -> SchemeFile:
    """`saved_as` is the encoding, the decimal mark and the sheet. `built_in` is for refusals."""
    if source != "-" and not os.path.exists(source):
        raise InputError(f"there is no file {source}; the built-in schemes are {built_in}")
    if any(sizes):
        raise InputError(f"--ma and --mb are for {built_in}; a file lists its own points")
    return read_scheme_file(source, *saved_as, note)


def check_picture(path: Path | None, source: str) -> None:
    if path is not None:
        if path.suffix.lower() not in _PICTURES:
            raise InputError(f"--plot: the name must end in {', '.join(_PICTURES)}, not {path}")
        check_writable(path, source)
