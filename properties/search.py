"""The entry points: conjectures about sizes and about entropies, and the best bound."""

from collections.abc import Iterable
from dataclasses import replace

from exact.errors import InputError, require
from properties.entropies.language import is_about_entropies
from properties.result import Counterexample, SearchResult

__all__ = ["Counterexample", "SearchResult", "is_about_entropies", "maximise", "minimise", "search"]

DEFAULT_MAX_SIZE = 1 << 64


def search(
    conjecture: str,
    *,
    max_size: int = DEFAULT_MAX_SIZE,
    timeout: float = 10,
    given: Iterable[str] | str = (),
) -> SearchResult:
    """Prove a conjecture, or refute it with an exact counterexample.

    A conjecture with H(...) or I(...) is a linear relation, about all finite distributions that
    meet the facts. A proof writes it as Σ y·premise with rational y >= 0, where each premise is
    a fact or Shannon's I(X;Y|Z) >= 0, after at most one step of the copy lemma.

    Any other conjecture is about the paper's sizes, ordered by M_B and then by M_A. Small sizes
    are evaluated exactly, and z3 takes the rest.

    Args:
        conjecture: As in `"I(X;Z) <= I(X;Y)"` or `"gap_bob < 0.7"`.
        max_size: For sizes: every pair with M_B up to this is evaluated.
        timeout: Seconds, for the whole search of entropies, or for each query to z3.
        given: For entropies: facts such as `"H(S|K) == 0"`, `"X - Y - Z"` or `"Y = A + B"`.

    Returns:
        The verdict, with its proof or its counterexample.

    Raises:
        InputError: If the text cannot be read, or the facts are contradictory.
        LimitError: If the problem is past a documented limit.

    Examples:
        >>> from pncsec import search
        >>> search("gap_alice < 0.65").witness.ma
        16
        >>> search("H(K) >= H(S)", given=["I(S;Y) == 0", "H(S|Y,K) == 0"]).verdict
        'proved'
    """
    require(conjecture, str, "a conjecture")
    facts = _listed(given)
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
    return replace(result, conjecture=conjecture, given=tuple(map(str, facts)))


def minimise(expression: str, given: Iterable[str] | str = (), timeout: float = 10) -> SearchResult:
    """The greatest t for which Shannon's inequalities and the facts prove `expression >= t`.

    It is the exact optimum of a linear program over polymatroids. It is a bound on real
    distributions, and `attained` only if one was found that meets it.

    Args:
        expression: A linear combination of entropies and real numbers, such as `"M + R"`.
        given: Facts, as for `search`. A bare name in them is a real number.
        timeout: Seconds for the whole search.

    Returns:
        `proved`, with `optimum` and the proof of the bound; `unbounded`; or `unknown`.

    Raises:
        InputError: If the text cannot be read, or the facts are contradictory.
        LimitError: If the problem is past a documented limit.

    Examples:
        >>> from pncsec import minimise
        >>> cipher = ["I(S;Y) == 0", "H(S|Y,K) == 0", "H(S) == 2", "H(K) <= key"]
        >>> result = minimise("key", given=cipher)
        >>> print(result.optimum, result.attained)
        2 True
    """
    return _best(expression, ">=", given, timeout)


def maximise(expression: str, given: Iterable[str] | str = (), timeout: float = 10) -> SearchResult:
    """The least t for which Shannon's inequalities and the facts prove `expression <= t`.

    Args:
        expression: A linear combination of entropies and real numbers.
        given: Facts, as for `search`.
        timeout: Seconds for the whole search.

    Returns:
        A result like that of `minimise`.

    Raises:
        InputError: As `minimise` does.

    Examples:
        >>> from pncsec import maximise
        >>> print(maximise("I(X;Z)", given=["X - Y - Z", "H(Y) <= 3/2"]).optimum)
        3/2
    """
    return _best(expression, "<=", given, timeout)


def _best(expression: str, sign: str, given: Iterable[str] | str, timeout: float) -> SearchResult:
    from properties.entropies.optimum import best_bound

    facts = _listed(given)
    return replace(best_bound(expression, sign, facts, timeout), given=tuple(map(str, facts)))


def _listed(given: Iterable[str] | str) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)
