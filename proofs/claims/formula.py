"""A claim's formula. Its closed forms are printed from the definitions that are proved."""

import inspect
import re

import z3

from exact.paper import formulas
from proofs.kernel.terms import Z3
from proofs.notation import Written, written

_HOLE = re.compile(r"\{(\w+)(?::([\w,]+))?\}")
_COMMANDS = (
    "ψ:psi α:alpha β:beta δ:delta σ:sigma π:pi Δ:Delta Σ:sum ∫:int ·:cdot ≤:le ≥:ge ≠:ne <=:le "
    ">=:ge ⇒:Rightarrow →:to ∞:infty ∈:in ⊥:perp ⌊:lfloor ⌋:rfloor ‖:Vert ±:pm …:ldots mod:bmod "
    "min:min max:max dim:dim sin:sin cos:cos"
)
_SYMBOLS = {"R̂": r"\hat{R}", "R̃": r"\tilde{R}", "⁻¹": "^{-1}", "²": "^2", "log2": r"\log_2 "}
_SYMBOLS |= {sign: f"\\{name} " for sign, name in re.findall(r"(\S+):(\w+)", _COMMANDS)}
_WORD = r"\b[A-Z]?[a-z]{2,}\b"
_TOKEN = re.compile(rf"R̂|R̃|⁻¹|log2|[<>]=| ?{_WORD}(?: {_WORD})* ?|[^\x00-\x7f]", re.ASCII)


def formula(template: str) -> Written:
    r"""Fill each {name} or {name:arguments} with that formula. A new line starts a new one.

    >>> found = formula("R_A = {rate_alice} for all M_A ≥ 2")
    >>> print(found.text, found.latex, sep="\n")
    R_A = log2(M_A) - 3 + 4/M_A for all M_A ≥ 2
    R_A = \log_2\left(M_A\right) - 3 + \frac{4}{M_A}\text{ for all }M_A \ge  2
    """
    text, latex, pieces = "", "", iter(_HOLE.split(template))
    for words in pieces:
        text, latex = text + words, latex + as_latex(words)
        if name := next(pieces, None):
            define = getattr(formulas, name)
            given = next(pieces)
            _, *own = inspect.signature(define).parameters
            filled = written(define(Z3, *map(z3.Int, given.split(",") if given else own)))
            text, latex = text + filled.text, latex + filled.latex
    if "\n" in latex:
        latex = r"\begin{array}{l} " + latex.replace("\n", r" \\ ") + r" \end{array}"
    return Written(text, latex)


def as_latex(mathematics: str) -> str:
    r"""Plain mathematics, in which two or more small letters make a word.

    >>> print(as_latex("cos²(x) for Bob"))
    \cos ^2(x)\text{ for Bob}
    """

    def token(match: re.Match[str]) -> str:
        return _SYMBOLS.get(match[0].strip()) or rf"\text{{{match[0]}}}"

    scripts = re.sub(r"([_^])(?:\(([^()]*)\)|([0-9]+))", r"\1{\2\3}", mathematics)
    return _TOKEN.sub(token, scripts)
