"""One entry point for conjectures about sizes and about entropies."""

from collections.abc import Sequence
from dataclasses import replace

from exact.errors import InputError
from properties.entropies.language import is_about_entropies
from properties.result import Counterexample, SearchResult

__all__ = ["DEFAULT_MAX_SIZE", "Counterexample", "SearchResult", "is_about_entropies", "search"]

DEFAULT_MAX_SIZE = 1 << 64


def search(
    conjecture: str,
    *,
    max_size: int = DEFAULT_MAX_SIZE,
    timeout: float = 10,
    given: Sequence[str] | str = (),
) -> SearchResult:
    """Refute a conjecture at the smallest sizes, or prove it for all, or check it on a range.

    Sizes are the paper's, ordered by M_B and then by M_A. Every pair with M_B up to
    `max_size` is evaluated exactly. `timeout` is seconds for each query to z3.

    A conjecture with H(...) or I(...) terms is about all finite distributions that meet the
    `given` facts. `timeout` is then for the whole search.

    >>> search("gap_alice < 0.65").witness.ma
    16
    >>> search("H(K) >= H(S)", given=["I(S;Y) == 0", "H(S|Y,K) == 0"]).verdict
    'proved'
    """
    facts = (given,) if isinstance(given, str) else tuple(given)
    if facts and not any(is_about_entropies(str(text)) for text in (conjecture, *facts)):
        raise InputError(
            "given facts are about entropies; for sizes, write a premise, as in "
            "'M_A >= 8 implies rate_alice > 0'"
        )
    if is_about_entropies(conjecture, facts):
        from properties.entropies import decision as entropies

        result = entropies.decide(conjecture, facts, timeout)
    else:
        from properties.sizes import decision as sizes

        result = sizes.decide(conjecture, max_size, timeout)
    return replace(result, conjecture=conjecture, given=facts)
