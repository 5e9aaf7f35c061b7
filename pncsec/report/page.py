"""The report's one HTML page. It needs no network, script or other file."""

import re
from base64 import b64encode
from collections.abc import Mapping, Sequence
from html import escape
from importlib.resources import files

from exact.paper.rates import rates
from exact.paper.schemes import tree_scheme
from exact.paper.sizes import ascending_sizes
from exact.secrecy.audit import audit
from pncsec.report.chart import Chart
from pncsec.words import tally, witness_summary
from proofs.kernel.trusted import TRUSTED
from proofs.ledger import Verdict

_PAPER = "Perfect Secrecy in Physical Layer Network Coding Systems from Structured Interference"
_FORMULAS = ("prop1", "prop3", "prop4", "prop5", "thm1", "thm2", "thm3")
_SECRECY = ("secrecy-tree-bob", "secrecy-tree-alice", "secrecy-coop-alice")
_TABLES = {
    "The bounds, and the secret chained rate": (
        "bound",
        "bound_alice",
        "bound_bob",
        "rate_chained",
    ),
    "Alice's tree encoder, which leaks": ("rate_alice", "leak_alice", "gap_alice"),
    "Bob's tree encoder, which leaks": ("rate_bob", "leak_bob", "gap_bob"),
    "The cooperative encoder, which leaks": ("rate_coop", "leak_coop", "gap_coop"),
}


def page(
    verdicts: Sequence[Verdict], charts: Mapping[str, Sequence[Chart]], images: Mapping[str, bytes]
) -> str:
    tables = "".join(_table(title, columns) for title, columns in _TABLES.items())
    sections = {
        "Findings": _findings(verdicts),
        "The ledger": "".join(map(_claim, verdicts)) + _assumptions(verdicts),
        "Rates": f'<p>In bits per symbol, rounded.</p><div class="figures">{tables}</div>',
    }
    for title, group in charts.items():
        sections[title] = f'<div class="figures">{"".join(_figure(c, images) for c in group)}</div>'
    anchors = {title: re.sub(r"\W+", "-", title.lower()) for title in sections}
    links = " ".join(f'<a href="#{anchors[title]}">{escape(title)}</a>' for title in sections)
    body = "\n".join(
        f'<h2 id="{anchors[t]}">{escape(t)}</h2>\n{html}' for t, html in sections.items()
    )
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>pncsec report on arXiv:1507.01098</title>
<style>{files("pncsec.report").joinpath("style.css").read_text(encoding="utf-8")}</style>
</head>
<body>
<h1>Is it secret? A check of arXiv:1507.01098</h1>
<p>On Karpuk and Chorti, <i>{_PAPER}</i>. Everything here was computed by pncsec.</p>
<nav>{links}</nav>
{body}
</body>
</html>
"""


def _text(text: str) -> str:
    """Escaped, with M_A and the like as subscripts."""
    escaped = escape(text.replace("<=", "≤").replace(">=", "≥"))
    return re.sub(r"(?<![A-Za-z]{2})_([ABY])\b", r"<sub>\1</sub>", escaped)


def _findings(verdicts: Sequence[Verdict]) -> str:
    """A sentence appears only if this run's verdicts support it."""
    found = {verdict.id: verdict.verdict for verdict in verdicts}
    result, sentences = audit(tree_scheme(4, 16), "bob"), {}
    if all(found[name] == "proved" for name in _FORMULAS):
        sentences["The formulas hold."] = (
            "The paper's bounds, level sizes and rates are proved for every PAM size that they "
            "speak of."
        )
    if all(found[name] == "refuted" for name in _SECRECY) and (witness := result.witness):
        sentences["Both encoders leak."] = (
            f"At M_A = 4 and M_B = 16, a relay that sees y = {witness.y[0]} believes that Bob's "
            f"secret starts with {witness.secret} with probability {witness.posterior}, not "
            f"{witness.prior}. Of his {result.rate} bits per symbol, {result.leak.digits(3)} leak."
        )
    if found["no-go"] == "proved":
        sentences["No relabelling can repair that,"] = (
            "while the partner's symbol is independent of a user's symbol and secret together."
        )
    if found["secrecy-chained"] == found["chained-rate"] == "proved":
        sentences["Perfect secrecy is still within reach."] = (
            "The chained scheme takes a key from the symbols already relayed, and leaks exactly "
            "0, if the relay forwards honestly and without error. At the same sizes it carries "
            f"{rates(4, 16)['rate_chained']} bits per symbol, and longer blocks approach R̂."
        )
    sentences[f"Of {len(found)} claims:"] = (
        f"{tally(found.values())}. Checked means on a finite range, or in floats."
    )
    return "\n".join(f"<p><b>{_text(a)}</b> {_text(b)}</p>" for a, b in sentences.items())


def _claim(verdict: Verdict) -> str:
    details = [f"{verdict.place[0].upper()}{verdict.place[1:]}. Scope: {verdict.scope}."]
    details += [f"Assumes {', '.join(verdict.assumes)}."] * bool(verdict.assumes)
    lines = [" ".join(details)]
    if verdict.witness is not None:
        lines.append(f"Witness {witness_summary(verdict.witness)}")
    small = "".join(f"<small>{_text(line)}</small>" for line in lines)
    return (
        f'<div class="claim"><span class="verdict {verdict.verdict}">{verdict.verdict}</span>'
        f"<code>{escape(verdict.id)}</code><div>{_text(verdict.statement)}{small}</div></div>\n"
    )


def _assumptions(verdicts: Sequence[Verdict]) -> str:
    names = sorted({name for verdict in verdicts for name in verdict.assumes})
    items = "".join(f"<p><code>{name}</code>: {_text(TRUSTED[name])}</p>" for name in names)
    return f"<details><summary>What is assumed</summary>{items}</details>"


def _table(title: str, columns: Sequence[str]) -> str:
    head = "".join(
        f"<th>{_text(name).replace('_', '_<wbr>')}</th>" for name in ("M_A", "M_B", *columns)
    )
    lines = []
    for ma, mb in sorted(ascending_sizes(64)):
        values = (
            value.digits(4) for value in rates(ma, mb, columns).values.values() if value is not None
        )
        lines.append(f"<tr>{''.join(f'<td>{cell}</td>' for cell in (ma, mb, *values))}</tr>")
    caption = f"<caption>{escape(title)}</caption>"
    return f'<div class="scroll"><table>{caption}<tr>{head}</tr>{"".join(lines)}</table></div>'


def _figure(chart: Chart, images: Mapping[str, bytes]) -> str:
    source = "data:image/svg+xml;base64," + b64encode(images[f"{chart.name}.svg"]).decode()
    links = " ".join(
        f'<a href="{chart.name}.{kind}">{kind.upper()}</a>' for kind in ("svg", "pdf", "csv")
    )
    caption = f"<b>{escape(chart.title)}.</b> {_text(chart.caption)} <span>{links}</span>"
    image = f'<img alt="{escape(chart.title)}" src="{source}">'
    return f"<figure>{image}<figcaption>{caption}</figcaption></figure>\n"
