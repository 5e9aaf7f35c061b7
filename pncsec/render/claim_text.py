"""Verdicts in words: the grouped ledger, one claim's evidence, and what was found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from textwrap import fill
from typing import TYPE_CHECKING, Any

from exact.numbers.log_number import LogNumber, as_number
from exact.paper.sizes import size_text
from pncsec.render.output import digits_text, number_text

if TYPE_CHECKING:
    from proofs.verdict import Verdict

_WIDTH = 100
_PARTS = {False: "The paper's claims", True: "Our own claims, which the paper does not make"}
_FORMULAS = ("prop1", "prop3", "prop4", "prop5", "thm1", "thm2", "thm3")
_SECRECY = ("secrecy-tree-bob", "secrecy-tree-alice", "secrecy-coop-alice")
_REPAIR = ("secrecy-chained", "chained-rate", "chained-optimal")


def grouped(verdicts: Sequence[Verdict]) -> dict[str, dict[str, list[Verdict]]]:
    """The paper's claims and then ours, each by subject."""
    parts: dict[str, dict[str, list[Verdict]]] = {}
    for verdict in sorted(verdicts, key=lambda verdict: verdict.ours):
        parts.setdefault(_PARTS[verdict.ours], {}).setdefault(verdict.subject, []).append(verdict)
    return parts


def witness_sentence(verdict: Verdict, digits: int | None = None) -> str:
    """With `digits`, an irrational number gets its exact form too."""

    def shown(value: Any) -> str:
        if isinstance(value, LogNumber | Fraction):
            number = as_number(value)
            if number.plain_fraction() is not None and (form := number.short_form()):
                return form
            return digits_text(number, 6) if digits is None else number_text(number, digits)
        if isinstance(value, list):
            return f"[{', '.join(map(shown, value))}]"
        return size_text(value) if isinstance(value, int) else str(value)

    facts = {key: shown(value) for key, value in (verdict.witness or {}).items()}
    with suppress(KeyError):
        if verdict.reading:
            return verdict.reading.format_map(facts)
    return f"It fails where {', '.join(f'{key} is {value}' for key, value in facts.items())}."


def tally(verdicts: Sequence[Verdict]) -> str:
    counts = Counter(verdict.verdict for verdict in verdicts)
    return ", ".join(f"{count} {name}" for name, count in counts.most_common())


def findings(verdicts: Sequence[Verdict]) -> dict[str, bool]:
    """Whether this run's verdicts support each main finding."""
    found = {verdict.id: verdict.verdict for verdict in verdicts}
    groups = {"formulas": _FORMULAS, "leak": _SECRECY, "no-go": ["no-go"], "repair": _REPAIR}
    return {
        name: all(found.get(claim) == ("refuted" if name == "leak" else "proved") for claim in ids)
        for name, ids in groups.items()
    }


def overview(verdicts: Sequence[Verdict]) -> str:
    width = max(len(verdict.id) for verdict in verdicts) + 2
    indent, lines = " " * (11 + width), []
    for part, subjects in grouped(verdicts).items():
        lines += [part.upper(), ""]
        for subject, group in subjects.items():
            lines.append(subject)
            for verdict in group:
                head = f"  {verdict.verdict:<9}{verdict.id:<{width}}"
                lines.append(_wrapped(head, verdict.statement, indent, 120))
                if verdict.witness is not None:
                    lines.append(_wrapped(indent, witness_sentence(verdict), indent, 120))
            lines.append("")
    return "\n".join([*lines, *_summary(verdicts)])


def _summary(verdicts: Sequence[Verdict]) -> Iterator[str]:
    holds = findings(verdicts)
    yield (
        "The paper's formulas hold for every PAM size, and both of its encoders leak."
        if holds["formulas"] and holds["leak"]
        else "This run did not confirm the findings on the paper's formulas and encoders."
    )
    yield (
        "With an honest relay and fair, fresh and independent filler, the chained scheme leaks "
        "exactly 0.\nIts rate tends to R̂, the limit for uniform symbols and joint secrecy."
        if holds["repair"]
        else "This run did not confirm the findings on the chained scheme."
    )
    assuming = sum(bool(v.assumes) for v in verdicts if v.verdict == "proved")
    trust = f"{assuming} proofs name assumptions" if assuming else "no proof assumes anything"
    yield f"{tally(verdicts)}; {trust}. `pncsec verify ID` shows a claim's evidence."


def explanation(verdict: Verdict, digits: int) -> str:
    from proofs.kernel.trusted import TRUSTED

    fields = {
        "claim": [verdict.statement],
        "formula": verdict.formula_text.splitlines(),
        "place": [verdict.place],
        "reason" if verdict.verdict == "unknown" else "scope": [verdict.scope],
        "witness": [witness_sentence(verdict, digits)] if verdict.witness is not None else [],
        "checkers": [", ".join(verdict.checkers)] if verdict.checkers else [],
        "assumes": [f"{name}: {TRUSTED[name]}" for name in verdict.assumes],
    }
    if verdict.verdict == "proved" and not verdict.assumes:
        fields["assumes"] = ["nothing"]
    lines = [f"{verdict.id}: {verdict.verdict}"]
    for label, texts in fields.items():
        heads = (f"  {'' if place else label:<10}" for place in range(len(texts)))
        lines += [_wrapped(head, text, " " * 14) for head, text in zip(heads, texts, strict=True)]
    for formal in verdict.formal:
        state = "checked by" if formal.checked else "not compiled in this run; --coq checks it with"
        lines += ["", f"  {formal.name}, {state} {formal.checker}:"]
        for line in formal.text.splitlines():
            lines.append(
                f"    {line}" if formal.checker == "Coq" else _wrapped("    ", line, " " * 10)
            )
    if lemmas := [step for step in verdict.steps if step.name not in TRUSTED]:
        lines += ["", "  lemmas:"]
        lines += [_wrapped("    ", f"{step.name}: {step.summary}", " " * 6) for step in lemmas]
    return "\n".join(lines)


def _wrapped(head: str, text: str, indent: str, width: int = _WIDTH) -> str:
    return fill(text, width, initial_indent=head, subsequent_indent=indent, break_on_hyphens=False)
