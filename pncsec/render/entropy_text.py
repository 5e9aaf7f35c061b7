"""The evidence for a verdict about entropies, as text, LaTeX or JSON, or as a file."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from exact.information.joint import Joint
from exact.numbers.tokens import token_pattern
from pncsec.files.atomic import write_files
from pncsec.render.output import digits_text, note, number_text
from pncsec.render.tables import latex_text
from properties.entropies.certificate import Copy, EntropyWitness
from properties.entropies.derivation import ProofLine, derivation
from properties.entropies.language import is_about_entropies, parse
from properties.entropies.smtlib import script
from properties.result import SearchResult

_MAX_SHOWN = 64
_MAX_ALIGNED = 60
_WEIGHT_TITLES = ("weight", "count", "probability")
_MATH = {"<=": r"\le", "≤": r"\le", ">=": r"\ge", "≥": r"\ge", "==": "=", "|": r"\mid"}
_MATH |= dict.fromkeys("*·×", r"\cdot") | dict.fromkeys(("--", "−", "–"), "-")
_MATH |= dict.fromkeys(("->", "→"), r"\to") | dict.fromkeys(("<->", "↔"), r"\leftrightarrow")
_MATH |= {word: rf"\text{{ {word} }}" for word in ("and", "implies")}


def evidence(result: SearchResult, digits: int) -> list[str]:
    """The lines of the proof, and of the distribution."""
    lines = []
    for steps, copy in _derivations(result).items():
        lines += ["", *_copy_text(copy, str), *_shortened(_derivation_text(steps))]
    if witness := result.witness:
        grid, reals = _grid(witness.joint), witness.reals or {}
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        lines += [""] if lines else []
        lines += _shortened(["  " + "  ".join(map(str.rjust, row, widths)) for row in grid])
        lines += [f"  {name} = {number_text(value, digits)}" for name, value in reals.items()]
    return lines


def _derivations(result: SearchResult) -> dict[tuple[ProofLine, ...], Copy | None]:
    """One for each goal, with its copy. Both directions of an identity read the same."""
    if result.verdict != "proved" or not is_about_entropies(result.conjecture, result.given):
        return {}
    problem, copies = parse(result.conjecture, result.given), {s.goal: s.copy for s in result.proof}
    return {tuple(derivation(problem, g, result.proof)): copies.get(g.text) for g in problem.goals}


def export(path: Path, result: SearchResult) -> None:
    """Save a proof as Coq (FILE.v) or SMT-LIB, or a counterexample as a table that `info` reads."""
    as_coq = path.suffix.lower() == ".v"
    if result.verdict == "proved":
        write = script
        if as_coq:
            from properties.entropies.coq import theorem as write
        write_files({path: write(parse(result.conjecture, result.given), result.proof)})
    elif result.witness and as_coq:
        note(f"there is no proof, so {path} was not written; another name saves the counterexample")
    elif result.witness:
        grid = _grid(result.witness.joint)
        write_files({path: "".join(",".join(row) + "\n" for row in grid)})
        if any(name.lower() in ("p", *_WEIGHT_TITLES) for name in grid[0][:-1]):
            note(f"a variable is named like weights, so read {path} with --weight {grid[0][-1]}")
    else:
        note(f"there is no proof and no counterexample, so {path} was not written")


def _grid(joint: Joint) -> list[list[str]]:
    title = "weight"
    while title in (name.lower() for name in joint.variables):
        title += "_"
    rows = [[*map(str, values), str(weight)] for values, weight in joint.weights.items()]
    return [[*joint.variables, title], *rows]


def witness_json(witness: EntropyWitness) -> dict[str, object]:
    joint, broken = witness.joint, witness.comparisons[0]
    return {
        "variables": joint.variables,
        "rows": [{"values": values, "weight": w} for values, w in joint.weights.items()],
        "reals": witness.reals or {},
        "left": broken.left,
        "right": broken.right,
    }


def _copy_text(copy: Copy | None, formula: Callable[[str], str]) -> list[str]:
    if copy is None:
        return []
    new, of, over = (formula(",".join(group)) for group in copy)
    return [
        f"Let {new} be a copy of {of} over {over}: given {over}, it has the same pmf as {of},",
        "and is independent of the other variables.",
    ]


def _shortened(lines: list[str]) -> list[str]:
    if (hidden := len(lines) - _MAX_SHOWN - 1) <= 1:
        return lines
    return [*lines[: _MAX_SHOWN + 1], f"... {hidden:,} more lines; see --format json or --export"]


def _derivation_text(lines: Sequence[ProofLine]) -> list[str]:
    width = min(max(len(line.expression) for line in lines[1:]), _MAX_ALIGNED)
    texts = []
    for sign, expression, because, reason in lines:
        why = f"{because}, {reason}" if because else reason
        texts.append(f"{sign:>2} {expression:<{width}}   {why}")
    return texts


def latex(result: SearchResult, digits: int) -> str:
    conjecture, given = result.conjecture, result.given
    facts = "".join(f", given ${_math(fact)}$" for fact in given)
    lines = [rf"\textbf{{{result.verdict}:}} ${_math(conjecture)}${facts}"]
    lines.append(f"({latex_text(result.scope)}).")
    lines += [f"Assumes {latex_text(', '.join(result.assumes))}."] if result.assumes else []
    for steps, copy in _derivations(result).items():
        lines += _copy_text(copy, lambda text: f"${_math(text)}$")
        rows = " \\\\\n".join(map(_line_latex, steps))
        lines += [r"{\allowdisplaybreaks\begin{align*}", rows, r"\end{align*}}"]
    if witness := result.witness:
        grid, broken = _grid(witness.joint), witness.comparisons[0]
        rows = " \\\\\n".join(" & ".join(map(_math, row)) for row in grid[: _MAX_SHOWN + 1])
        rows += " \\\\\n\\vdots" if len(grid) > _MAX_SHOWN + 1 else ""
        lines += [rf"\[\begin{{array}}{{{'r' * len(grid[0])}}}", rows, r"\end{array}\]"]
        reals = (witness.reals or {}).items()
        lines += [f"Here ${_math(name)} = {value.to_latex()}$." for name, value in reals]
        left, right = (
            f"${side.to_latex()}$"
            + (rf" $\approx {digits_text(side, digits)}$" if side.as_fraction() is None else "")
            for side in (broken.left, broken.right)
        )
        lines.append(f"In ${_math(broken.text)}$, the left is {left} and the right is {right}.")
    return "\n".join(lines)


def _line_latex(line: ProofLine) -> str:
    because = f"${_math(line.because)}$, " if line.because else ""
    words, _, source = line.reason.partition("given ")
    reason = f"given ${_math(source)}$" if source else latex_text(words)
    why = rf" && \text{{{because}{reason}}}" if reason else ""
    return f"& {_math(line.sign + ' ' + line.expression)}{why}"


def _math(text: str) -> str:
    r"""
    >>> print(_math("2*I(X1;key_a|Z) <= 1"))
    2 \cdot I ( X_{1} ; \textit{key\_a} \mid Z ) \le 1
    """
    return " ".join(map(_symbol, token_pattern(r"\w+|--").findall(text)))


def _symbol(token: str) -> str:
    if token in _MATH or re.fullmatch(r"[A-Za-z]|[0-9.]+|[-+/=<>()\[\],;']", token):
        return _MATH.get(token, token)
    if indexed := re.fullmatch(r"([A-Za-z])(?:_([A-Za-z0-9]+)|([0-9]+))", token):
        return f"{indexed[1]}_{{{indexed[2] or indexed[3]}}}"
    return rf"\textit{{{latex_text(token)}}}"
