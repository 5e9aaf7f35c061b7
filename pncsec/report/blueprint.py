"""A small graph of what a proved claim rests on, as inline SVG."""

from html import escape
from itertools import accumulate

from proofs.verdict import Verdict

_LEMMAS_SHOWN = 10
_LETTER, _GAP, _ROW = 7, 30, 28
_COLOURS = {
    "claim": ("#004a75", "#fff"),
    "lemma": ("#d5e9f6", "#003553"),
    "coq": ("#cdeee2", "#00513b"),
    "assumed": ("#fbe0cc", "#7a3400"),
    "more": ("#ececec", "#333"),
}
LEGEND = (
    "An arrow means 'rests on'. Blue is checked by a solver, green by Coq, and orange is assumed."
)


def graph(verdict: Verdict) -> str:
    """The claim, its theorems, and their nearest lemmas. All that is trusted is shown."""
    steps = {step.name: step for step in verdict.steps}
    theorems = [formal.name for formal in verdict.formal if formal.checker != "Coq"]
    if not theorems:
        return ""
    trusted = "coq" if verdict.coq else "assumed"

    def kind(name: str) -> str:
        return "lemma" if steps[name].obligations else trusted

    def leaves(name: str) -> set[str]:
        if name not in reached:
            below = (leaves(parent) for parent in steps[name].uses)
            reached[name] = set().union(*below) if steps[name].obligations else {name}
        return reached[name]

    def label(name: str) -> str:
        return "Arb enclosures" if name.startswith("log2_factorial") else name

    reached: dict[str, set[str]] = {}
    middle = {name: kind(name) for name in theorems}
    middle |= {f"{f.name} (Coq)": "coq" for f in verdict.formal if f.checker == "Coq" and f.checked}
    of_kernel = {"arb", "sympy", *steps}
    middle |= {name: "assumed" for name in verdict.assumes if name not in of_kernel}
    direct = [(a, b) for a in theorems for b in steps[a].uses if b not in middle]
    lemmas = [*dict.fromkeys(b for _, b in direct if kind(b) == "lemma")][:_LEMMAS_SHOWN]
    edges = [(a, b) for a, b in direct if b in lemmas]
    far = sorted({(a, label(b)) for a in theorems for b in leaves(a) if b not in middle})
    last = dict.fromkeys(lemmas, "lemma") | {b: trusted for _, b in far}
    if hidden := sum(bool(s.obligations) for s in steps.values() if s.name not in middle | last):
        last[f"and {hidden} more"] = "more"
    return _drawn(verdict.id, middle, last, [*edges, *far])


def _drawn(
    claim: str, middle: dict[str, str], last: dict[str, str], edges: list[tuple[str, str]]
) -> str:
    columns = [{claim: "claim"}, middle, last] if last else [{claim: "claim"}, middle]
    widths = [_LETTER * (max(map(len, column)) + 2) for column in columns]
    lefts = [0, *accumulate(width + _GAP for width in widths)]
    width, height = lefts[-1] - _GAP, max(map(len, columns)) * _ROW
    tops = [
        {name: (height - len(column) * _ROW) // 2 + row * _ROW for row, name in enumerate(column)}
        for column in columns
    ]
    parts = []
    for place, start, end in [*((0, claim, name) for name in middle), *((1, *e) for e in edges)]:
        x, y1, y2 = lefts[place + 1] - _GAP, tops[place][start] + 12, tops[place + 1][end] + 12
        curve = f"M{x} {y1}C{x + 16} {y1} {x + 12} {y2} {x + _GAP} {y2}m-5 -3l5 3l-5 3"
        parts.append(f'<path d="{curve}" fill="none" stroke="#888"/>')
    for column, x, across, top in zip(columns, lefts[:-1], widths, tops, strict=True):
        for name, kind in column.items():
            y, (fill, ink) = top[name], _COLOURS[kind]
            parts.append(
                f'<rect x="{x}" y="{y}" width="{across}" height="24" rx="5" fill="{fill}"/>'
                f'<text x="{x + across // 2}" y="{y + 16}" fill="{ink}">{escape(name)}</text>'
            )
    # On a narrow screen it shrinks by up to a third, and then scrolls.
    size = f"width: clamp({width * 2 // 3}px, 100%, {width}px)"
    return (
        f'<svg viewBox="0 0 {width} {height}" style="{size}" font-size="12" text-anchor="middle" '
        f'role="img" aria-label="What {escape(claim)} rests on">{"".join(parts)}</svg>'
    )
