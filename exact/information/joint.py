"""Finite joint distributions with rational probabilities, stored sparsely."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from operator import itemgetter
from typing import Any

from exact.errors import InputError, quoted
from exact.information.counts import entropy_of_counts
from exact.information.inputs import Outcome as Outcome
from exact.information.inputs import exact_weights, sample_counts
from exact.numbers.factoring import whole_multiples
from exact.numbers.log_number import LogNumber

Names = str | Sequence[str]


@dataclass(frozen=True)
class Dependence:
    """A witness that two variables are dependent: seeing `observed` moves a probability.

    `prior` is P(value | given), and `posterior` is P(value | observed, given).
    """

    value: Outcome
    observed: Outcome
    given: Outcome
    prior: Fraction
    posterior: Fraction


@dataclass(frozen=True)
class Joint:
    """Named variables, and a positive whole weight for each possible outcome.

    Build one with a `from_` method. Information is in bits. Wherever a method takes
    variables, it takes one name or a sequence of names.

    >>> joint = Joint.from_samples({"X": [0, 0, 1], "Y": [0, 1, 1]})
    >>> print(joint.mutual_information("X", "Y"))
    log2(3) - 4/3
    """

    variables: tuple[str, ...]
    weights: Mapping[Outcome, int] = field(repr=False)

    def __post_init__(self) -> None:
        if len(set(self.variables)) != len(self.variables):
            raise InputError(f"the variables {', '.join(self.variables)} repeat a name")
        if not self.weights:
            raise InputError("a distribution needs at least one outcome of positive weight")
        for outcome, weight in self.weights.items():
            if not isinstance(outcome, tuple) or len(outcome) != len(self.variables):
                raise InputError(f"the outcome {quoted(outcome)} needs one value for each variable")
            if type(weight) is not int or weight <= 0:
                raise InputError(
                    f"the weight {quoted(weight)} is not a positive int; use from_weights"
                )

    @classmethod
    def from_weights(cls, variables: Names, weights: Mapping[Any, object]) -> Joint:
        """From relative weights, which are normalised. Zero weights are dropped.

        A Series will do, or a DataFrame that is a two-way table. Repeated labels add up.
        """
        exact = exact_weights(weights)
        numerators, _ = whole_multiples(exact.values())
        whole = {outcome: n for outcome, n in zip(exact, numerators, strict=True) if n}
        return cls(_names(variables), whole)

    @classmethod
    def from_probabilities(cls, variables: Names, probabilities: Mapping[Any, object]) -> Joint:
        """From probabilities, which must sum to exactly 1."""
        exact = exact_weights(probabilities)
        numerators, scale = whole_multiples(exact.values())
        total = Fraction(sum(numerators), scale)
        if total != 1:
            rounded = LogNumber(total).digits(20).rstrip("0").rstrip(".")
            shown = rounded if Fraction(rounded) == total else f"about {rounded}"
            raise InputError(
                f"the probabilities sum to {shown}, not exactly 1; write them as fractions such "
                "as 1/3, or give them as weight to have them normalised"
            )
        return cls.from_weights(variables, dict(zip(exact, numerators, strict=True)))

    @classmethod
    def from_samples(cls, columns: Mapping[str, Iterable[Any]]) -> Joint:
        """The empirical distribution of equally long columns, in a dict or a DataFrame."""
        return cls(*sample_counts(columns))

    def probabilities(self, of: Names) -> dict[Outcome, Fraction]:
        """The marginal distribution of some variables."""
        total = sum(self.weights.values())
        return {outcome: Fraction(w, total) for outcome, w in self._marginal(of).items()}

    def entropy(self, of: Names, given: Names = ()) -> LogNumber:
        """H(of | given)."""
        return self._entropy(_names(of) + _names(given)) - self._entropy(given)

    def mutual_information(self, of: Names, observed: Names, given: Names = ()) -> LogNumber:
        """I(of; observed | given)."""
        # Cross-multiplying settles a zero without factoring any weight.
        if self._independent(of, observed, given):
            return LogNumber(0)
        return self.entropy(of, given) - self.entropy(of, _names(observed) + _names(given))

    def vulnerability(self, of: Names, given: Names = ()) -> Fraction:
        """V(of | given), Bayes vulnerability: the chance that the best single guess is right."""
        best: defaultdict[Outcome, int] = defaultdict(int)
        known = len(_names(given))
        for outcome, weight in self._marginal(_names(given) + _names(of)).items():
            best[outcome[:known]] = max(best[outcome[:known]], weight)
        return Fraction(sum(best.values()), sum(self.weights.values()))

    def total_variation(self, of: Names, observed: Names, given: Names = ()) -> Fraction:
        """The distance from the law in which `of` and `observed` are independent, given `given`."""
        excess: Counter[int] = Counter()
        for _, both, value, seen, context in self._cells(of, observed, given):
            excess[context] += max(both * context - value * seen, 0)
        total = sum(self.weights.values())
        return sum((Fraction(e, context * total) for context, e in excess.items()), Fraction(0))

    def dependence(self, of: Names, observed: Names, given: Names = ()) -> Dependence | None:
        """None if the variables are independent, else the largest rise of a probability."""
        witness, rise, scale = None, 0, 1
        for key, both, value, seen, context in self._cells(of, observed, given):
            if (both * context - value * seen) * scale > rise * seen * context:
                rise, scale = both * context - value * seen, seen * context
                witness = Dependence(*key, Fraction(value, context), Fraction(both, seen))
        return witness

    def _independent(self, of: Names, observed: Names, given: Names) -> bool:
        cells = self._cells(of, observed, given)
        return all(both * context == value * seen for _, both, value, seen, context in cells)

    def _cells(
        self, of: Names, observed: Names, given: Names
    ) -> Iterable[tuple[tuple[Outcome, Outcome, Outcome], int, int, int, int]]:
        """Each possible (x, y, z), with the weights of xyz, xz, yz and z.

        Both laws sum to 1, so if they agree on these cells they agree everywhere.
        """
        x, y, z = _names(of), _names(observed), _names(given)
        xz, yz, context = self._marginal(x + z), self._marginal(y + z), self._marginal(z)
        first, second = len(x), len(x) + len(y)
        for key, both in self._marginal(x + y + z).items():
            value, seen, known = key[:first], key[first:second], key[second:]
            yield (value, seen, known), both, xz[value + known], yz[seen + known], context[known]

    def _entropy(self, of: Names) -> LogNumber:
        return entropy_of_counts(Counter(self._marginal(of).values()))

    def _marginal(self, of: Names) -> Mapping[Outcome, int]:
        names = _names(of)
        if names == self.variables:
            return self.weights
        project = self._projection(names)
        marginal: defaultdict[Outcome, int] = defaultdict(int)
        for outcome, weight in self.weights.items():
            marginal[project(outcome)] += weight
        return marginal

    def _projection(self, names: tuple[str, ...]) -> Callable[[Outcome], Outcome]:
        for name in names:
            if name not in self.variables:
                known = ", ".join(map(quoted, self.variables))
                raise InputError(f"there is no variable {quoted(name)}; the variables are {known}")
        columns = [self.variables.index(name) for name in names]
        if len(columns) > 1:
            return itemgetter(*columns)
        return itemgetter(slice(columns[0], columns[0] + 1) if columns else slice(0))


def _names(names: Names) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)
