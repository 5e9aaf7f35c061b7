"""Results as HTML for a notebook. Users' text is always escaped."""

import html
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from latex2mathml.converter import convert

from exact.numbers.log_number import LogNumber, as_number
from exact.paper.rates import Rates
from exact.paper.sizes import size_text
from exact.secrecy.audit import Audit
from pncsec.render.audit_text import audit_evidence, audit_verdict
from pncsec.render.output import digits_text
from pncsec.render.search_text import render
from properties.result import SearchResult

_DIGITS = 9
_LONGEST_FORM = 100
_LEFT = ' style="text-align: left; padding-right: 1em"'
_CLAIM_STYLE = """<style>
.claim .verdict { font-weight: bold }
.claim .scroll { overflow: auto hidden }
.claim math { width: max-content; margin: 0.5em 0 }
.claim mtd { text-align: -webkit-left; math-style: normal }
</style>"""


def as_html(result: Any) -> str:
    """Formulas are MathML, so MathJax is told to leave everything alone."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{_body(result)}</div>'


def _text(text: str) -> str:
    """A dollar in an element of its own opens no formula, in viewers that ignore those classes."""
    return html.escape(text).replace("$", "<span>&#36;</span>")


def _body(result: Any) -> str:
    if isinstance(result, Audit):
        return _audit(result)
    if isinstance(result, Rates):
        return _rates(result)
    if isinstance(result, SearchResult):
        heading, _, body = render(result).partition("\n")
        return f"<p><b>{_text(heading)}</b></p><pre>{_text(body)}</pre>"
    from pncsec.report.claims import claim

    return _CLAIM_STYLE + claim(result, opened=True)


def _audit(result: Audit) -> str:
    block = "symbol" if result.symbols == 1 else f"{result.symbols} symbols"
    figures = {
        "rate (bits per symbol)": result.rate,
        f"leak (bits per {block})": result.leak,
        "Ray's best guess, before": result.guess_before,
        "Ray's best guess, after": result.guess_after,
        "total variation": result.total_variation,
    }
    table = _table(audit_verdict(result), ([_text(n), *_number(v)] for n, v in figures.items()))
    evidence = "\n".join(audit_evidence(result))
    return f"{table}<pre>{_text(evidence)}</pre>" if evidence else table


def _rates(row: Rates) -> str:
    cells = (
        [name, *(("-", _text(row.notes[name])) if value is None else _number(value))]
        for name, value in row.values.items()
    )
    title = f"M_A = {size_text(row.ma)}, M_B = {size_text(row.mb)}, in bits per symbol"
    leaky = row.values.keys() & {"rate_alice", "rate_bob", "rate_coop"}
    warning = "<p>The paper's rates count bits <i>labelled</i> secret. Its encoders leak.</p>"
    return _table(title, cells) + (warning if leaky else "")


def _number(value: LogNumber | Fraction) -> tuple[str, str]:
    number = as_number(value)
    short = 0 < len(number.short_form() or "") < _LONGEST_FORM
    return digits_text(number, _DIGITS), convert("= " + number.to_latex()) if short else ""


def _table(title: str, rows: Iterable[Sequence[str]]) -> str:
    lines = (f"<tr>{''.join(f'<td{_LEFT}>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f"<p><b>{_text(title)}</b></p><table>{''.join(lines)}</table>"
