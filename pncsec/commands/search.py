"""`pncsec search`: refute, prove or check a conjecture about sizes or entropies."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from exact.errors import InputError
from pncsec.files.atomic import check_writable
from pncsec.options import Digits, parse_size
from pncsec.render.output import DIGITS, Status, note
from pncsec.render.search_text import render

_STATUS = {"proved": Status.HOLDS, "refuted": Status.FINDING, "unknown": Status.UNDECIDED}


def search(
    conjecture: Annotated[
        str, typer.Argument(metavar="CONJECTURE", help="As in 'gap_bob < 0.7' or 'H(X) >= I(X;Y)'.")
    ],
    given: Annotated[
        list[str] | None, typer.Option(metavar="FACT", help="A fact about entropies. Repeatable.")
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
        typer.Option(metavar="FILE", help="Entropies: save the proof or the counterexample."),
    ] = None,
    digits: Digits = DIGITS,
    form: Annotated[
        Literal["text", "json", "latex"], typer.Option("--format", help="latex is for entropies.")
    ] = "text",
) -> int:
    """Find the smallest counterexample to a conjecture, or prove it.

    About sizes, names are the columns of `rates`, and M_A, M_B, m_A and m_B. Use + - * / ^,
    abs, min, max, sqrt, log2, comparisons, and, or, not and implies.

    About entropies, compare sums of terms such as H(X|Y) and I(X;Y|Z). A fact is another such
    comparison, a Markov chain 'X - Y - Z', or 'independent(X, Y)'.
    """
    from properties.search import is_about_entropies
    from properties.search import search as run_search

    facts = given or []
    entropies = is_about_entropies(conjecture, facts)
    if not entropies and (export or form == "latex"):
        raise InputError("--export and --format latex are for conjectures about entropies")
    if export:
        check_writable(export)
    largest = parse_size(max_size, "--max-size")
    result = run_search(conjecture, max_size=largest, timeout=timeout, given=facts)
    for remark in result.notes:
        note(remark)
    if export:
        from pncsec.render import entropy_text

        entropy_text.export(export, result)
    print(render(result, form, digits))
    return _STATUS.get(result.verdict, Status.UNDECIDED if strict else Status.HOLDS)
