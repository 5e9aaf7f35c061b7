"""What `search` prints."""

from exact.paper.sizes import size_text
from pncsec.render.output import DIGITS, json_report, number_text, printable
from properties.result import Counterexample, SearchResult


def render(result: SearchResult, form: str = "text", digits: int = DIGITS) -> str:
    """Text or JSON, or for entropies a LaTeX fragment that needs amsmath."""
    from pncsec.render import entropy_text

    if form == "latex":
        return entropy_text.latex(result, digits)
    witness, sizes = result.witness, isinstance(result.witness, Counterexample)
    if form == "json":
        proof = [vars(s) | {"copy": s.copy and s.copy._asdict()} for s in result.proof]
        found = None
        if witness:
            found = vars(witness) if sizes else entropy_text.witness_json(witness)
            found = found | {"comparisons": [vars(each) for each in witness.comparisons]}
        return json_report(vars(result) | {"witness": found, "proof": proof}, digits)
    lines = [*(f"given {fact}" for fact in result.given), result.scope]
    lists = {"uses": result.claims, "assumes": result.assumes}
    lines += [f"{verb} {', '.join(names)}" for verb, names in lists.items() if names]
    if sizes:
        lines.append(f"M_A = {size_text(witness.ma)}, M_B = {size_text(witness.mb)}")
    else:
        lines += entropy_text.evidence(result, digits)
    for compared in witness.comparisons[: None if sizes else 1] if witness else ():
        lines.append(f"{compared.text} is {str(compared.holds).lower()}")
        lines.append(f"  left:  {number_text(compared.left, digits)}")
        lines.append(f"  right: {number_text(compared.right, digits)}")
    lines = [f"{result.verdict}: {result.conjecture}", *(f"  {line}".rstrip() for line in lines)]
    return "\n".join(map(printable, lines))
