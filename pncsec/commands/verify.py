"""`pncsec verify`: a computed verdict on each claim of the ledger."""

from __future__ import annotations

from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from pncsec.files.atomic import check_writable, write_files
from pncsec.options import Digits
from pncsec.output import DIGITS, Status, json_text, note, progress
from pncsec.tables import Table
from pncsec.words import tally, witness_summary

if TYPE_CHECKING:
    from proofs.ledger import Verdict


def verify(
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="[ID]...", help="Claims to explain.")
    ] = None,
    solver: Annotated[
        Literal["z3", "cvc5", "both"], typer.Option(help="Who must confirm each obligation.")
    ] = "z3",
    export: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write SMT-LIB obligations and witnesses.")
    ] = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="Limit for each query.")] = 30,
    digits: Digits = DIGITS,
    form: Annotated[
        Literal["text", "json", "csv", "markdown"], typer.Option("--format", help="How to print.")
    ] = "text",
) -> int:
    """Prove or refute the paper's claims, and ours."""
    if export is not None:
        check_writable(export / "index.json")
    verdicts = run_ledger(ids or [], solver, timeout)
    if form == "json":
        print(json_text({"claims": [_as_json(verdict) for verdict in verdicts]}, digits))
    elif form != "text":
        columns = "id", "verdict", "statement", "place", "scope"
        rows = [[*(getattr(v, c) for c in columns), ", ".join(v.assumes)] for v in verdicts]
        print(Table([*columns, "assumes"], rows).render(form))
    elif ids:
        print("\n\n".join(_explanation(verdict, digits) for verdict in verdicts))
    else:
        print(_overview(verdicts))
    if export is not None:
        _export(verdicts, export, digits)
    return ledger_status(verdicts)


def run_ledger(ids: list[str], solver: str = "z3", timeout: float = 30) -> list[Verdict]:
    from proofs.kernel.solvers import Solvers
    from proofs.ledger import decide_all, select

    claims, verdicts = select(ids), []
    with Solvers(solver, timeout) as solvers, progress("verifying", len(claims)) as advance:
        for verdict in decide_all(claims, solvers):
            verdicts.append(verdict)
            advance(1)
    return verdicts


def ledger_status(verdicts: list[Verdict]) -> int:
    """The exit status. Each verdict that is not the one on record gets a note."""
    differing = [verdict for verdict in verdicts if verdict.verdict != verdict.on_record]
    for v in differing:
        note(f"{v.id} is {v.verdict}, but {v.on_record} is on record: {v.scope}", "warning")
    if any(verdict.verdict != "unknown" for verdict in differing):
        return Status.FINDING
    return Status.UNDECIDED if differing else Status.HOLDS


def _as_json(verdict: Verdict) -> dict[str, Any]:
    keys = ("id", "statement", "verdict", "scope", "assumes", "witness", "place", "on_record")
    return {key: getattr(verdict, key) for key in keys} | {
        "lemmas": [s.name for s in verdict.steps]
    }


def _overview(verdicts: list[Verdict]) -> str:
    width = max(len(verdict.id) for verdict in verdicts) + 2
    lines = []
    for verdict in verdicts:
        head, indent = f"{verdict.verdict:<9}{verdict.id:<{width}}", " " * (9 + width)
        lines.append(fill(verdict.statement, 120, initial_indent=head, subsequent_indent=indent))
        if verdict.witness is not None:
            brief = {k: v for k, v in verdict.witness.items() if not k.startswith(("h_", "g_"))}
            lines.append(indent + witness_summary(brief))
    counts = tally(verdict.verdict for verdict in verdicts)
    return "\n".join(
        [*lines, "", f"{counts}. Run `pncsec verify ID` for a claim's scope and evidence."]
    )


def _explanation(verdict: Verdict, digits: int) -> str:
    from proofs.kernel.trusted import TRUSTED

    fields = [("claim", verdict.statement), ("place", verdict.place)]
    fields.append(("reason" if verdict.verdict == "unknown" else "scope", verdict.scope))
    fields += [("assumes", f"{name}: {TRUSTED[name]}") for name in verdict.assumes]
    if verdict.witness is not None:
        fields.append(("witness", witness_summary(verdict.witness, digits)))
    lemmas = [step for step in verdict.steps if step.name not in TRUSTED]
    fields += [("" if i else "lemmas", f"{s.name}: {s.summary}") for i, s in enumerate(lemmas)]
    lines = (
        fill(text, 100, initial_indent=f"  {label:<9}", subsequent_indent=" " * 13)
        for label, text in fields
    )
    return "\n".join([f"{verdict.id}: {verdict.verdict}", *lines])


def _export(verdicts: list[Verdict], folder: Path, digits: int) -> None:
    files: dict[Path, str | bytes] = {}
    index = []
    for verdict in verdicts:
        scripts = {f"{o.name}.smt2": o.script for step in verdict.steps for o in step.obligations}
        files |= {folder / name: script for name, script in scripts.items()}
        index.append(_as_json(verdict) | {"obligations": list(scripts)})
        if verdict.witness is not None:
            files[folder / f"{verdict.id}.json"] = json_text(verdict.witness, digits) + "\n"
        if verdict.open_query:
            files[folder / f"{verdict.id}.undecided"] = verdict.open_query
    write_files(files | {folder / "index.json": json_text({"claims": index}, digits) + "\n"})
    note(f"wrote {len(files) + 1} files to {folder}")
