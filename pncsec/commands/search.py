"""`pncsec search`: refute, prove or check a conjecture about the rates."""

from typing import Annotated

import typer

from exact.paper.sizes import size_text
from pncsec.options import Digits, Format, parse_size
from pncsec.output import DIGITS, Status, json_text, number_text, printable

_STATUS = {"refuted": Status.FINDING, "unknown": Status.UNDECIDED}


def search(
    conjecture: Annotated[str, typer.Argument(metavar="CONJECTURE", help="As in 'gap_bob < 0.7'.")],
    max_size: Annotated[
        str, typer.Option(metavar="SIZE", help="Evaluate every M_B up to this.")
    ] = "2^64",
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="Limit for each z3 query.")
    ] = 10,
    digits: Digits = DIGITS,
    form: Format = "text",
) -> int:
    """Find the smallest counterexample to a conjecture, or prove it.

    Names are the columns of `rates`, and M_A, M_B, m_A and m_B. Use + - * / ^, abs, min,
    max, log2, comparisons, and, or, not and implies.
    """
    from properties.search import search as run_search

    result = run_search(conjecture, max_size=parse_size(max_size, "--max-size"), timeout=timeout)
    if form == "json":
        found = result.witness and vars(result.witness) | {
            "comparisons": [vars(compared) for compared in result.witness.comparisons]
        }
        print(json_text(vars(result) | {"witness": found}, digits))
    else:
        lines = [f"{result.verdict}: {conjecture}", f"  {result.scope}"]
        lines += [f"  assumes {', '.join(result.assumes)}"] * bool(result.assumes)
        if witness := result.witness:
            lines.append(f"  M_A = {size_text(witness.ma)}, M_B = {size_text(witness.mb)}")
            for compared in witness.comparisons:
                lines.append(f"  {compared.text} is {str(compared.holds).lower()}")
                lines.append(f"    left:  {number_text(compared.left, digits)}")
                lines.append(f"    right: {number_text(compared.right, digits)}")
        print("\n".join(map(printable, lines)))
    return _STATUS.get(result.verdict, Status.HOLDS)
