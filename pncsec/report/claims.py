"""Claims as HTML, for the report and for notebooks. Formulas are MathML, which needs no script."""

import re
from collections.abc import Sequence
from html import escape

from latex2mathml.converter import convert

from pncsec.render.claim_text import grouped, witness_sentence
from pncsec.report.blueprint import LEGEND, graph
from proofs.kernel.trusted import TRUSTED
from proofs.verdict import Verdict


def prose(text: str) -> str:
    """Escaped, with M_A and the like as subscripts."""
    escaped = escape(text.replace("<=", "≤").replace(">=", "≥"))
    return re.sub(r"(?<![A-Za-z]{2})_([ABY])\b", r"<sub>\1</sub>", escaped)


def ledger(verdicts: Sequence[Verdict]) -> str:
    parts = [f"<p>Open a claim for its evidence. {escape(LEGEND)}</p>"]
    for part, subjects in grouped(verdicts).items():
        parts.append(f"<h3>{escape(part)}</h3>")
        for subject, group in subjects.items():
            parts += [f"<h4>{escape(subject)}</h4>", *map(claim, group)]
    return "\n".join(parts)


def claim(verdict: Verdict, *, opened: bool = False) -> str:
    fields = {
        "Witness": prose(witness_sentence(verdict)) if verdict.witness is not None else "",
        "Place": escape(verdict.place),
        "Reason" if verdict.verdict == "unknown" else "Scope": prose(verdict.scope),
        "Checkers": escape(", ".join(verdict.checkers)),
        "Assumes": "<br>".join(
            # A verdict that an earlier release pickled may name a lemma that is now proved.
            f"<code>{escape(name)}</code>: {prose(TRUSTED.get(name, 'no longer assumed'))}"
            for name in verdict.assumes
        )
        or ("nothing" if verdict.verdict == "proved" else ""),
    }
    listed = "".join(f"<dt>{name}</dt><dd>{html}</dd>" for name, html in fields.items() if html)
    formula = convert(verdict.formula, display="block") if verdict.formula else ""
    return (
        f'<details class="claim" id="{escape(verdict.id)}"{" open" if opened else ""}><summary>'
        f'<span class="verdict {verdict.verdict}">{verdict.verdict}</span> '
        f"<code>{escape(verdict.id)}</code> <span>{prose(verdict.statement)}</span></summary>"
        f'<div class="scroll">{formula}</div><dl>{listed}</dl>'
        f'<div class="scroll">{graph(verdict)}</div></details>'
    )
