"""The `pncsec` command: its subcommands, and how errors become exit statuses."""

import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from itertools import pairwise
from typing import Annotated, NoReturn

import typer

from exact.errors import InputError, RunError, UndecidedError
from pncsec.commands import (
    audit,
    exchange,
    gains,
    info,
    rates,
    report,
    scheme,
    search,
    simulate,
    synth,
    verify,
)
from pncsec.files.atomic import NO_ROOM
from pncsec.render.output import Status, keeping_notes, note
from proofs.kernel.interrupts import sure_interrupts

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
app.command()(verify.verify)
app.command()(rates.rates)
app.command()(audit.audit)
app.command()(gains.gains)
app.command()(scheme.scheme)
app.command()(info.info)
# A conjecture may start with a minus sign.
app.command(context_settings={"ignore_unknown_options": True})(search.search)
app.command()(synth.synth)
app.command()(exchange.exchange)
app.add_typer(simulate.app, name="simulate")
app.command()(report.report)


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Exact answers and machine-checked proofs about secrecy in physical-layer network coding.

    Exit status: 0 holds, 1 a finding, 2 bad input, 3 undecided, 4 the run failed.
    """
    if version:
        from importlib.metadata import version as installed

        print("pncsec", installed("pncsec"))
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit status."""
    # To synth, Ctrl-C means "that is good enough", and it goes on to print its result.
    interrupts = nullcontext() if list(arguments[:1]) == ["synth"] else sure_interrupts()
    try:
        with interrupts, keeping_notes():
            status = app(list(arguments), prog_name="pncsec", standalone_mode=False)
        sys.stdout.flush()
        return int(status or 0)
    except typer.TyperException as error:
        message = getattr(error, "format_message", error.__str__)()
        return _fail(" ".join(message.split()), Status.BAD_INPUT)
    except InputError as error:
        return _fail(str(error), Status.BAD_INPUT)
    except UndecidedError as error:
        return _fail(str(error), Status.UNDECIDED)
    except RunError as error:
        return _fail(str(error), Status.FAILED)
    except MemoryError:
        return _fail("out of memory; try a smaller input", Status.FAILED)
    except (KeyboardInterrupt, typer.Abort):
        return _fail("interrupted", Status.INTERRUPTED)
    except (BrokenPipeError, SystemExit):
        # typer turns a closed pipe into an exit with status 1, which would read as a finding.
        _discard_output()
        return Status.INTERRUPTED
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        status = Status.FAILED if error.errno in NO_ROOM else Status.BAD_INPUT
        return _fail(f"{place}{error.strerror or error}", status)
    except Exception as error:
        return _fail(_internal(error), Status.FAILED)


def _internal(error: Exception) -> str:
    """One line that is enough for a bug report."""
    from traceback import extract_tb

    frame = extract_tb(error.__traceback__)[-1]
    cause = " ".join(f"{type(error).__name__}: {error}".split())[:300]
    return f"internal error at {os.path.basename(frame.filename)}:{frame.lineno}: {cause}"


def _fail(message: str, status: Status) -> int:
    note(message, "error")
    return status


def _discard_output() -> None:
    """Otherwise Python fails again when it flushes on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _prepare_streams(arguments: Sequence[str]) -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    # A terminal has its own encoding, but a document is UTF-8 everywhere.
    words = [part for word in arguments for part in word.split("=")]
    document = any(a == "--format" and b != "text" for a, b in pairwise(words))
    for stream, encoding in ((sys.stdout, "utf-8" if document else None), (sys.stderr, None)):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def main() -> NoReturn:
    _prepare_streams(sys.argv[1:])
    # Figures go to files, and Jupyter sets this to a backend that may not be installed here.
    os.environ["MPLBACKEND"] = "agg"
    # A termination request unwinds like Ctrl-C, so that temporary files are removed.
    requests = signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)
    heeded = [request for request in requests if signal.getsignal(request) != signal.SIG_IGN]
    for request in heeded:
        signal.signal(request, signal.default_int_handler)
    status = run(sys.argv[1:])
    for request in heeded:
        signal.signal(request, lambda *_: os._exit(Status.INTERRUPTED))
    # What an interrupt left half built would complain as Python exits.
    sys.unraisablehook = lambda _: None
    try:
        sys.stdout.flush()
    except OSError:
        _discard_output()
    sys.exit(status)
