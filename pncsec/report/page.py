"""The report's one HTML page. It needs no network, script or other file."""

import re
from base64 import b64encode
from collections.abc import Mapping, Sequence
from html import escape
from importlib.resources import files
from itertools import islice

from exact.paper.rates import rates
from exact.paper.schemes import tree_scheme
from exact.paper.sizes import ascending_sizes
from exact.secrecy.audit import audit
from pncsec.render.claim_text import findings, tally
from pncsec.report.chart import Chart
from pncsec.report.claims import ledger, prose
from proofs.verdict import Verdict

_PAPER = "Perfect Secrecy in Physical Layer Network Coding Systems from Structured Interference"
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
    """The first chart stands beside the findings."""
    figures = {title: [_figure(c, images) for c in group] for title, group in charts.items()}
    lead = next(iter(figures.values())).pop(0) if figures else ""
    grids = {t: f'<div class="figures">{"".join(group)}</div>' for t, group in figures.items()}
    tables = "".join(_table(title, columns) for title, columns in _TABLES.items())
    sections = {
        "Findings": f'<div class="figures"><div>{_findings(verdicts)}</div>{lead}</div>',
        **dict(islice(grids.items(), 1)),
        "The ledger": ledger(verdicts),
        "Rates": f'<p>In bits per symbol, rounded.</p><div class="figures">{tables}</div>',
        **grids,
    }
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


def _findings(verdicts: Sequence[Verdict]) -> str:
    """A sentence appears only if this run's verdicts support it."""
    holds = findings(verdicts)
    result, sentences = audit(tree_scheme(4, 16), "bob"), {}
    if holds["formulas"]:
        sentences["The formulas hold."] = (
            "The paper's bounds, level sizes and rates are proved for every PAM size that they "
            "speak of."
        )
    if holds["leak"] and (witness := result.witness):
        sentences["Both encoders leak."] = (
            f"At M_A = 4 and M_B = 16, a relay that sees y = {witness.y[0]} believes that Bob's "
            f"secret starts with {witness.secret} with probability {witness.posterior}, not "
            f"{witness.prior}. Of his {result.rate} bits per symbol, {result.leak.digits(3)} leak."
        )
    if holds["no-go"]:
        sentences["No relabelling can repair that,"] = (
            "with finite constellations, while the partner's symbol is independent of a user's "
            "symbol and secret together."
        )
    if holds["repair"]:
        sentences["Perfect secrecy is still within reach."] = (
            "The chained scheme takes a key from the symbols already relayed, and leaks exactly "
            "0, if the relay forwards honestly and without error, and the filler is fair, fresh "
            "and independent. At the same sizes it carries "
            f"{rates(4, 16)['rate_chained']} bits per symbol, and longer blocks approach R̂, "
            "the limit for uniform symbols, joint secrecy and no shared key."
        )
    noisy = next((v.verdict for v in verdicts if v.id == "chained-noisy"), None)
    if holds["repair"] and noisy in ("proved", "checked"):
        sentences["Noise can be corrected in secret."] = (
            "If a code's parity is padded with key bits, a run with no more errors than the code "
            f"corrects is the error-free run. That is {noisy} here."
        )
    sentences[f"Of {len(verdicts)} claims:"] = (
        f"{tally(verdicts)}. Checked means on a finite range, or in floats."
    )
    return "\n".join(f"<p><b>{prose(a)}</b> {prose(b)}</p>" for a, b in sentences.items())


def _table(title: str, columns: Sequence[str]) -> str:
    head = "".join(
        f"<th>{prose(name).replace('_', '_<wbr>')}</th>" for name in ("M_A", "M_B", *columns)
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
    caption = f"<b>{escape(chart.title)}.</b> {prose(chart.caption)} <span>{links}</span>"
    image = f'<img alt="{escape(chart.title)}" src="{source}">'
    return f"<figure>{image}<figcaption>{caption}</figcaption></figure>\n"
