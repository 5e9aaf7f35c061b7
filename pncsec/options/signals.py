"""`--alice` and `--bob`: a constellation by its name, or from a file."""

import os
import re
from typing import Annotated

import typer

from exact.errors import InputError, quoted
from exact.paper.sizes import Signal
from exact.secrecy.constellation import Constellation
from pncsec.files.schemes.constellations import read_constellation
from pncsec.options.common import parse_size
from pncsec.render.output import note

_FORMS = "4-pam, 16-qam, 8-psk and so on, or a file with a point column"
_NAME = re.compile(r"(?:(?P<size>[0-9^*]+)[- ]?(?P<kind>pam|qam|psk)|(?P<short>[bq])psk)")

Alice = Annotated[str | None, typer.Option(metavar="C", help=f"Alice's constellation: {_FORMS}.")]
Bob = Annotated[str | None, typer.Option(metavar="C", help="Bob's constellation.")]


def chosen_signals(
    names: tuple[str | None, str | None],
    sizes: tuple[str | None, str | None],
    saved_as: tuple[str | None, str | None, str | None],
) -> tuple[Signal | None, Signal | None]:
    """From --alice and --bob, beside --ma and --mb, and with --encoding, --decimal and --sheet."""
    signals: list[Signal | None] = []
    for user, name, size in zip(("alice", "bob"), names, sizes, strict=True):
        if name is not None and size is not None:
            raise InputError(f"give --{user} or --m{user[0]}, and not both")
        signals.append(None if name is None else _signal(name, f"--{user}", saved_as))
    return signals[0], signals[1]


def _signal(text: str, option: str, saved_as: tuple[str | None, str | None, str | None]) -> Signal:
    if not (name := _NAME.fullmatch(text.strip().lower())):
        if text != "-" and not os.path.exists(text):
            raise InputError(f"{option} takes {_FORMS}; there is no file {quoted(text, 200)}")
        return read_constellation(text, *saved_as, note)
    size = parse_size(name["size"] or {"b": "2", "q": "4"}[name["short"]], f"the size in {option}")
    if name["kind"] == "pam":
        return size
    return Constellation.qam(size) if name["kind"] == "qam" else Constellation.psk(size)
