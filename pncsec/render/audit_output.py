"""What `audit` prints, in each format."""

from collections.abc import Mapping, Sequence
from typing import Any

from exact.numbers.points.vector import Point, Vector
from exact.secrecy.joint_pmf.outcomes import PAIR
from exact.secrecy.results import Audit
from pncsec.render.audit_text import audit_text, merged_sums_text, scheme_json, scheme_title
from pncsec.render.output import json_report, note, point_json, printable
from pncsec.render.tables import Table

_FIGURES = ("rate", "leak", "guess_before", "guess_after", "total_variation")
_COLUMNS = ("user", "reading", "secret", "decodable", *_FIGURES)


def render(
    results: Sequence[Audit], name: str, read: Mapping[str, Any] | None, form: str, digits: int
) -> str:
    title = scheme_title(name, read)
    for user in dict.fromkeys(result.user for result in results if not result.even):
        note(
            f"the secret words of {'a user' if user == 'joint' else user} do not draw evenly "
            "on a fair queue, so the prior is not uniform. If a spreadsheet stripped leading "
            "zeros (01 became 1), write the words as b01.",
            "warning",
        )
    if (tolerance := results[0].tolerance) is not None and form != "text":
        note(f"the verdicts are {merged_sums_text(tolerance)}")
    if form == "json":
        head = scheme_json(name, read)
        return json_report(head | {"results": [_as_json(r) for r in results]}, digits)
    if form == "text":
        return "\n\n".join([printable(title), *(audit_text(result, digits) for result in results)])
    if read is not None:
        note(title)
    extras = [_conditions(result) for result in results]
    rows = [
        [*(getattr(result, column) for column in _COLUMNS), *extra.values()]
        for result, extra in zip(results, extras, strict=True)
    ]
    return Table([*_COLUMNS, *extras[0]], rows, 2, digits).render(form)


def _conditions(result: Audit) -> dict[str, Any]:
    """Columns for what a verdict depends on, so that a saved table does not lose it."""
    colluding = {"colluding": " ".join(result.colluding)} if result.colluding else {}
    return colluding | ({"merged_within": str(result.tolerance)} if result.tolerance else {})


def _as_json(result: Audit) -> dict[str, Any]:
    def shown(points: tuple[Point, ...]) -> Any:
        each = [[*map(point_json, p)] if isinstance(p, Vector) else point_json(p) for p in points]
        return each[0] if result.symbols == 1 else each

    witness: dict[str, Any] | None = None
    if found := result.witness:
        witness = {
            "y": shown(found.y),
            "secret": found.secret,
            "prior": found.prior,
            "posterior": found.posterior,
        }
        words = result.witness_words()
        if result.messages or not words.keys() <= set(PAIR):
            witness["words"] = words
        if found.known:
            witness["known"] = {
                sent.user: {"point": shown(sent.points), "words": sent.words}
                for sent in found.known
            }
    more = {"witness": witness, "symbols": result.symbols, "even": result.even}
    conditions = {key: getattr(result, key) for key in ("colluding", "messages", "tolerance")}
    present = {key: value for key, value in conditions.items() if value}
    return {column: getattr(result, column) for column in _COLUMNS} | more | present
