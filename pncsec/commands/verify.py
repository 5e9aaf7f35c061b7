"""`pncsec verify`: a computed verdict on each claim of the ledger."""

from __future__ import annotations

import json
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from pncsec.files.atomic import check_writable, write_files
from pncsec.options.common import Digits, TableFormat
from pncsec.parallel.progress import reporting
from pncsec.render.claim_text import explanation, overview
from pncsec.render.output import DIGITS, Status, json_report, json_text, note
from pncsec.render.tables import Table

if TYPE_CHECKING:
    from proofs.ledger import Run
    from proofs.verdict import Verdict

Coq = Annotated[bool, typer.Option("--coq", help="Compile the Coq proofs too; this needs coqc.")]


def verify(
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="[ID]...", help="Claims to explain.")
    ] = None,
    solver: Annotated[
        Literal["z3", "cvc5", "both"], typer.Option(help="Who must confirm each obligation.")
    ] = "z3",
    coq: Coq = False,
    export: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write SMT-LIB, Coq files and witnesses.")
    ] = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="Limit for each query.")] = 30,
    digits: Digits = DIGITS,
    form: TableFormat = "text",
) -> int:
    """Prove or refute the paper's claims, and ours.

    It exits with 0 if every verdict is the one on record, refutations included.
    """
    if export is not None:
        check_writable(export / "index.json")
    run, verdicts = run_ledger(ids or [], solver, timeout, coq=coq, formal=bool(ids))
    status = ledger_status(verdicts)
    if export is not None:
        _export(run, verdicts, export, digits)
    if form == "json":
        print(json_report({"claims": [_as_json(verdict) for verdict in verdicts]}, digits))
    elif form == "latex":
        from pncsec.render.claim_latex import document

        print(document(verdicts))
    elif form != "text":
        columns = "id", "verdict", "statement", "place", "scope"
        lists = "assumes", "coq_statements"
        rows = [
            [*(getattr(v, c) for c in columns), *(", ".join(getattr(v, c)) for c in lists)]
            for v in verdicts
        ]
        print(Table([*columns, *lists], rows).render(form))
    else:
        print("\n\n".join(explanation(v, digits) for v in verdicts) if ids else overview(verdicts))
    return status


def run_ledger(
    ids: list[str], solver: str = "z3", timeout: float = 30, *, coq: bool, formal: bool
) -> tuple[Run, list[Verdict]]:
    from proofs.ledger import Run, select

    with reporting("verifying") as report:
        run = Run(select(ids), solver, timeout, coq=coq, beside=not ids, report=report)
    with reporting("compiling Coq", in_logs=True) as report:
        return run, run.verdicts(formal=formal, report=report)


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
    more = ("subject", "formula", "checkers", "coq", "coq_statements")
    lemmas = [step.name for step in verdict.steps]
    return {key: getattr(verdict, key) for key in (*keys, *more)} | {"lemmas": lemmas}


def _export(run: Run, verdicts: list[Verdict], folder: Path, digits: int) -> None:
    files = {f"coq/{name}": text for name, text in run.coq_project().exported().items()}
    index: dict[str, Any] = {"claims": [], "coq": list(files)}
    for verdict in verdicts:
        scripts = {f"{o.name}.smt2": o.script for step in verdict.steps for o in step.obligations}
        files |= scripts
        index["claims"].append(_as_json(verdict) | {"obligations": list(scripts)})
        if verdict.witness is not None:
            files[f"{verdict.id}.json"] = json_text(verdict.witness, digits) + "\n"
        if verdict.open_query:
            files[f"{verdict.id}.undecided"] = verdict.open_query
    files["index.json"] = json_text(index, digits) + "\n"
    stale = [*_exported_before(folder), *(folder / f"{v.id}.undecided" for v in verdicts)]
    write_files({folder / name: text for name, text in files.items()}, stale)
    note(f"wrote {len(files)} files to {folder}")


def _exported_before(folder: Path) -> list[Path]:
    """The files that the folder's own index says an earlier export wrote."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        index = json.loads((folder / "index.json").read_text(encoding="utf-8"))
        names = list(index.get("coq", []))
        for claim in index["claims"]:
            names += claim["obligations"]
            if claim["witness"] is not None:
                names.append(f"{claim['id']}.json")
            if claim["verdict"] == "unknown":
                names.append(f"{claim['id']}.undecided")
        paths = (folder / name for name in names)
        return [path for path in paths if path.parent in (folder, folder / "coq")]
    return []
