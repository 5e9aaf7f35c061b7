"""Hints for what other provers and LaTeX write, to follow the error that such text gets."""

import re

_GROUP = r"\w+'*(?:\s*,\s*\w+'*)*"
_INDEPENDENT = r"\s*(?:\.|[⊥⟂⫫]+|_\|\|_|\\perp(?:\s*(?:\\!)*\s*\\perp)?|\\indep)\s*"
_HINTS = {
    r"\\mid|\\vert|∣": "write | for a condition, as in H(X|Y)",
    r"\\(?:leq?|geq?)\b": "write <= and >=",
    r"\\(?:to|rightarrow|leftrightarrow)\b|(?i:markov)\s*\(": "write a Markov chain as X - Y - Z",
    r"[⊥⟂⫫]|_\|\|_|\\perp|indep\b": "write independent(X, Y), or independent(X, Y | Z)",
    r"I\([^();]*(?:[:&∧]|\\wedge)": "write I(X;Y)",
    r"[HI]\([^()]*\w(?:\s*[+&]\s*|\s+)\w": "write commas between variables, as in H(X,Y)",
    r"_\{": "write a subscript without braces, as in X_12",
    r"⊕|\bxor\b|\bmod\b": "write H(Y|A,B) == 0 for each variable that the others fix",
}


def hint(text: str) -> str:
    """Our spelling of the text, or nothing.

    >>> hint("A,B/C/D"), hint("X ⊥ Y,Z | W")
    ('write the Markov chain as A,B - C - D', 'write independent(X, (Y,Z) | W)')
    """
    for statement in re.split(r"\band\b|\bimplies\b", text[:1000]):
        main, _, given = re.sub(r"\\mid\b", "|", statement).replace("_||_", "⊥").partition("|")
        if len(links := _groups("/", statement)) > 2:
            return f"write the Markov chain as {' - '.join(links)}"
        if len(groups := _groups(_INDEPENDENT, main)) > 1:
            members = ", ".join(f"({group})" if "," in group else group for group in groups)
            return f"write independent({members}{f' | {given.strip()}' if given else ''})"
        if len(groups := _groups(":", statement)) == 2:
            return f"for a function, write H({'|'.join(groups)}) == 0"
    return next((ours for theirs, ours in _HINTS.items() if re.search(theirs, text[:1000])), "")


def _groups(separator: str, text: str) -> list[str]:
    """The parts of the text, if each is a list of names."""
    parts = [part.strip().strip("()") for part in re.split(separator, text)]
    return parts if all(re.fullmatch(rf"(?!\d){_GROUP}", part) for part in parts) else []
