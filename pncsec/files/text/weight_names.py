"""The titles that people and programs give to a column of counts or probabilities."""

import re

from pncsec.files.text.delimited import folded

_COUNTS = re.compile(
    r"weight(s|ing)?|counts?|cnt|freq(s|uency|uencies)?|occurr?ences|tally|multiplicity"
    r"|freq\.|freq(uency)? ?\(.*\)|n_?obs|n\(\)|(count_star|count ?)\(.*\)"
    r"|count of .*|sum of (count|freq|weight)\w*|(abs|absolute)[ ._]freq(uency)?"
    r"|anzahl|häufigkeit|gewicht|effectifs?|fréquence|frecuencia"
)
_PROBABILITIES = re.compile(
    r"p|pr|probs?|proba|probabilit(y|ies|é)|prop(ortions?)?|pmf|percent(age)?|pct|%"
    r"|(p|pr|prob) ?[(\[][^|]*[)\]]|p_?xy|joint[ ._]prob(ability)?"
    r"|(rel|relative)[ ._]?freq(uency)?|wahrscheinlichkeit"
)
_PERCENT = re.compile(r"percent(age)?|pct|%")
_CONDITIONAL = re.compile(r"(p|pr|prob) ?[(\[].*\|.*[)\]]")
MAYBE_PROBABILITIES = ("f", "mass", "share", "fraction", "frac", "density")


def holds_probabilities(name: str) -> bool:
    title = folded(name)
    known = _PROBABILITIES.fullmatch(title) or _CONDITIONAL.fullmatch(title)
    return bool(known) or title in MAYBE_PROBABILITIES


def holds_percentages(name: str) -> bool:
    return bool(_PERCENT.fullmatch(folded(name)))


def is_weight_name(name: str) -> bool:
    title = folded(name)
    return any(names.fullmatch(title) for names in (_COUNTS, _PROBABILITIES, _CONDITIONAL))
