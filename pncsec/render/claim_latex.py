"""The ledger as a LaTeX document."""

import re
from collections.abc import Sequence

from pncsec.render.claim_text import grouped, tally, witness_sentence
from pncsec.render.tables import latex_text
from proofs.claims.formula import as_latex
from proofs.verdict import Verdict

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=20mm]{geometry}
\usepackage{amsmath}
\setlength{\parindent}{0pt}
\begin{document}"""

_MATHEMATICS = re.compile(
    r"(?=.*([^\x00-\x7f]|[<>|^]|\b[A-Za-z]_[A-Z]))(?!.*([_^].?[_^]|[a-z]_[a-z]))[^\\{}$&#%~]*[^\\{}$&#%~_^]"
)


def _prose(text: str) -> str:
    words = text.split()
    return " ".join(
        f"${as_latex(w)}$" if _MATHEMATICS.fullmatch(w) else latex_text(w) for w in words
    )


def document(verdicts: Sequence[Verdict]) -> str:
    lines = [_PREAMBLE]
    for part, subjects in grouped(verdicts).items():
        lines.append(rf"\section*{{{part}}}")
        for subject, group in subjects.items():
            lines += [rf"\subsection*{{{subject}}}", *map(_claim, group)]
    return "\n".join([*lines, f"{tally(verdicts)}.", r"\end{document}"])


def _claim(verdict: Verdict) -> str:
    lines = [rf"\textbf{{{verdict.id}: {verdict.verdict}.}} {_prose(verdict.statement)}."]
    if verdict.formula:
        lines.append(rf"\[ {verdict.formula} \]")
    lines.append(f"Place: {verdict.place}. Scope: {_prose(verdict.scope)}.")
    if verdict.assumes:
        lines.append(f"Assumes {', '.join(verdict.assumes)}.")
    if verdict.witness is not None:
        lines.append(f"Witness: {_prose(witness_sentence(verdict))}")
    return "\n".join([*lines, r"\par\medskip"])
