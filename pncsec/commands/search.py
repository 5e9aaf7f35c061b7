"""`pncsec search`: refute, prove or check a conjecture about sizes or entropies."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

import typer

from exact.errors import InputError
from pncsec.files.atomic import check_writable
from pncsec.files.text.decoding import decoded, read_bytes
from pncsec.options.common import Digits, parse_size
from pncsec.render.output import DIGITS, Status, note
from pncsec.render.search_text import render

_STATUS = {"proved": Status.HOLDS, "refuted": Status.FINDING, "unknown": Status.UNDECIDED}
_STATUS["unbounded"] = Status.FINDING


def search(
    conjecture: Annotated[
        str | None,
        typer.Argument(metavar="CONJECTURE", help="As in 'gap_bob < 0.7' or 'H(X) >= I(X;Y)'."),
    ] = None,
    given: Annotated[
        list[str] | None, typer.Option(metavar="FACT", help="A fact about entropies. Repeatable.")
    ] = None,
    files: Annotated[
        list[Path] | None,
        typer.Option("--facts", metavar="FILE", help="One fact on a line; # starts a comment."),
    ] = None,
    minimise: Annotated[
        str | None,
        typer.Option("--minimise", "--minimize", metavar="EXPRESSION", help="Best lower bound."),
    ] = None,
    maximise: Annotated[
        str | None,
        typer.Option("--maximise", "--maximize", metavar="EXPRESSION", help="Best upper bound."),
    ] = None,
    max_size: Annotated[
        str, typer.Option(metavar="SIZE", help="Evaluate every M_B up to this.")
    ] = "2^64",
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="For each z3 query, or a search of entropies.")
    ] = 10,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 3 if only `checked`.")] = False,
    export: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Entropies: save the evidence. FILE.v is a Coq proof."),
    ] = None,
    digits: Digits = DIGITS,
    form: Annotated[
        Literal["text", "json", "latex"], typer.Option("--format", help="latex is for entropies.")
    ] = "text",
) -> int:
    """Find the smallest counterexample to a conjecture, prove it, or find the best bound.

    About sizes, names are the columns of `rates`, and M_A, M_B, m_A and m_B. Use + - * / ^,
    abs, min, max, sqrt, log2, comparisons, and, or, not and implies.

    About entropies, compare sums of terms such as H(X|Y) and I(X;Y|Z), and real numbers such as
    R. A fact is another such comparison, a Markov chain 'X - Y - Z', 'independent(X, Y)', or a
    sum 'Y = A + B'.
    """
    from properties import search as searches

    if [conjecture, minimise, maximise].count(None) != 2:
        raise InputError("give one of a conjecture, --minimise and --maximise")
    facts = [*(given or []), *(fact for path in files or [] for fact in _facts_in(path))]
    entropies = conjecture is None or searches.is_about_entropies(conjecture, facts)
    if not entropies and (export or form == "latex"):
        raise InputError("--export and --format latex are for conjectures about entropies")
    if export:
        check_writable(export, *files or [])
        if export.suffix.lower() == ".v" and not re.fullmatch(r"[A-Za-z]\w*\.v", export.name, re.A):
            note(
                f"coqc wants a name of letters, digits and _, so rename {export.name} to compile it"
            )
    largest = parse_size(max_size, "--max-size")
    if conjecture is not None:
        result = searches.search(conjecture, max_size=largest, timeout=timeout, given=facts)
    elif minimise is not None:
        result = searches.minimise(minimise, facts, timeout)
    else:
        result = searches.maximise(maximise or "", facts, timeout)
    for remark in result.notes:
        note(remark)
    if export:
        from pncsec.render import entropy_text

        entropy_text.export(export, result)
    print(render(result, form, digits))
    return _STATUS.get(result.verdict, Status.UNDECIDED if strict else Status.HOLDS)


def _facts_in(path: Path) -> Iterator[str]:
    from properties.entropies.language import PlacedFact

    name, data = read_bytes(path)
    # This command has no --encoding for the note to offer.
    text = decoded(data, name, None, lambda remark: note(remark.partition("; --encoding")[0]))
    lines = re.finditer(r"([^#\r\n]*)[^\r\n]*(?:\r\n?|\n|$)", text)
    facts = {number: PlacedFact(line[1].strip()) for number, line in enumerate(lines, 1)}
    if not any(facts.values()):
        note(f"{name} has no facts")
    for number, fact in facts.items():
        if fact:
            fact.place = f"{name}, line {number}"
            yield fact
