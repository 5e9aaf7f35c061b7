"""What `search` prints."""

from exact.paper.sizes import size_text
from pncsec.render.output import DIGITS, json_report, number_text, printable
from properties.result import SearchResult


def render(result: SearchResult, form: str = "text", digits: int = DIGITS) -> str:
    from properties.search import is_about_entropies

    if result.objective or is_about_entropies(result.conjecture, result.given):
        from pncsec.render import entropy_text

        return entropy_text.render(result, form, digits)
    return _json(result, digits) if form == "json" else _text(result, digits)


def _json(result: SearchResult, digits: int) -> str:
    found = result.witness and vars(result.witness) | {
        "comparisons": [vars(compared) for compared in result.witness.comparisons]
    }
    return json_report(vars(result) | {"witness": found}, digits)


def _text(result: SearchResult, digits: int) -> str:
    lines = [f"{result.verdict}: {result.conjecture}", f"  {result.scope}"]
    lines += [f"  uses {', '.join(result.claims)}"] * bool(result.claims)
    lines += [f"  assumes {', '.join(result.assumes)}"] * bool(result.assumes)
    if witness := result.witness:
        lines.append(f"  M_A = {size_text(witness.ma)}, M_B = {size_text(witness.mb)}")
        for compared in witness.comparisons:
            lines.append(f"  {compared.text} is {str(compared.holds).lower()}")
            lines.append(f"    left:  {number_text(compared.left, digits)}")
            lines.append(f"    right: {number_text(compared.right, digits)}")
    return "\n".join(map(printable, lines))
