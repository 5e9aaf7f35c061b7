"""Finite joint distributions with rational probabilities, stored sparsely."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from math import comb
from operator import itemgetter
from typing import TYPE_CHECKING, Any, cast

from exact.errors import InputError, LimitError, quoted
from exact.information.chunks import Report, Runner
from exact.information.counts import signed_log_sum
from exact.information.inputs import Outcome as Outcome
from exact.information.inputs import exact_weights, sample_counts
from exact.information.variables.variable import Variable
from exact.numbers.factoring import whole_multiples
from exact.numbers.literals import as_count
from exact.numbers.log_number import LogNumber

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from exact.information.variables.lazy_pmf import LazyPmf

Names = str | Sequence[str]
MAX_SUBSETS = 1_000_000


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
class Subset:
    """Some variables, and what they leak together."""

    names: tuple[str, ...]
    leak: LogNumber


@dataclass(frozen=True)
class Joint:
    """Named variables, and a positive whole weight for each possible outcome.

    Build one with `of` or a `from_` method. Information is in bits. Wherever a method takes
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
        if self._lazy is not None and len(self._lazy.variables) == len(self.variables):
            return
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
    def of(cls, variables: Mapping[str, Variable] | None = None, /, **named: Variable) -> Joint:
        """The law of some variables. Nothing is listed until a measure needs it.

        >>> from pncsec import Joint, uniform
        >>> secret, key = uniform(range(2**64)), uniform(range(2**64))
        >>> law = Joint.of(S=secret, K=key, C=(secret + key) % 2**64)
        >>> print(law.mutual_information("S", "C"), law.mutual_information("S", "C", given="K"))
        0 64
        """
        from exact.information.variables.lazy_pmf import LazyPmf

        if not isinstance(variables, Mapping | None) or not (variables or named):
            raise InputError("name each variable, as in Joint.of(A=a, Y=a + b)")
        pairs = [*(variables or {}).items(), *named.items()]
        for name, variable in pairs:
            if not isinstance(name, str):
                raise InputError(f"a variable's name must be text, not {quoted(name)}")
            if not isinstance(variable, Variable):
                raise InputError(f"{quoted(name)} is not a variable; use uniform or weighted")
        return cls(tuple(name for name, _ in pairs), LazyPmf(dict(pairs), Runner()))

    def using(self, executor: Executor | None = None, report: Report | None = None) -> Joint:
        """The same law, whose chunks of arrays run on `executor` and `report(done, total)`."""
        if (law := self._lazy) is None:
            return self
        return Joint(self.variables, type(law)(law.variables, Runner(executor, report)))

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
        marginal = self._marginal(of)
        total = sum(marginal.values())
        return {outcome: Fraction(weight, total) for outcome, weight in marginal.items()}

    def entropy(self, of: Names, given: Names = ()) -> LogNumber:
        """H(of | given)."""
        both = _names(of) + _names(given)
        if (law := self._lazy) is not None:
            return law.entropy(self._columns(both)) - law.entropy(self._columns(given))
        return self._entropies(added=[both], subtracted=[given])

    def mutual_information(self, of: Names, observed: Names, given: Names = ()) -> LogNumber:
        """I(of; observed | given)."""
        if (law := self._lazy) is not None:
            return law.mutual_information(*map(self._columns, (of, observed, given)))
        # Cross-multiplying settles a zero without factoring any weight.
        if self._independent(of, observed, given):
            return LogNumber(0)
        x, y, z = _names(of), _names(observed), _names(given)
        return self._entropies(added=[x + z, y + z], subtracted=[x + y + z, z])

    def vulnerability(self, of: Names, given: Names = ()) -> Fraction:
        """V(of | given), Bayes vulnerability: the chance that the best single guess is right."""
        if (law := self._lazy) is not None:
            return law.vulnerability(self._columns(of), self._columns(given))
        best: defaultdict[Outcome, int] = defaultdict(int)
        known = len(_names(given))
        for outcome, weight in self._marginal(_names(given) + _names(of)).items():
            best[outcome[:known]] = max(best[outcome[:known]], weight)
        return Fraction(sum(best.values()), sum(self.weights.values()))

    def total_variation(self, of: Names, observed: Names, given: Names = ()) -> Fraction:
        """The distance from the law in which `of` and `observed` are independent, given `given`."""
        if (law := self._lazy) is not None:
            return law.total_variation(*map(self._columns, (of, observed, given)))
        excess: Counter[int] = Counter()
        for _, both, value, seen, context in self._cells(of, observed, given):
            excess[context] += max(both * context - value * seen, 0)
        total = sum(self.weights.values())
        return sum((Fraction(e, context * total) for context, e in excess.items()), Fraction(0))

    def dependence(self, of: Names, observed: Names, given: Names = ()) -> Dependence | None:
        """None if the variables are independent, else the largest rise of a probability."""
        if (law := self._lazy) is not None:
            found = law.dependence(*map(self._columns, (of, observed, given)))
            return None if found is None else Dependence(*found)
        witness, rise, scale = None, 0, 1
        for key, both, value, seen, context in self._cells(of, observed, given):
            if (both * context - value * seen) * scale > rise * seen * context:
                rise, scale = both * context - value * seen, seen * context
                witness = Dependence(*key, Fraction(value, context), Fraction(both, seen))
        return witness

    def worst_subset(self, of: Names, among: Names, size: int, given: Names = ()) -> Subset:
        """The first set of `size` variables from `among` with the largest I(of; set | given)."""
        names = _names(among)
        if len(set(self._columns(names))) < len(names):
            raise InputError("among repeats a name")
        size = as_count(size, "the size of the subset", 0, len(names))
        if comb(len(names), size) > MAX_SUBSETS:
            raise LimitError(
                f"{len(names):,} variables have more than {MAX_SUBSETS:,} subsets of {size:,}"
            )
        worst, everything = Subset(names[:size], LogNumber(0)), self.entropy(of, given)
        for subset in combinations(names, size):
            if (leak := self.mutual_information(of, subset, given)) > worst.leak:
                worst = Subset(subset, leak)
                if leak == everything:
                    break
        return worst

    @property
    def _lazy(self) -> LazyPmf | None:
        # Naming the class would import numpy.
        return cast("LazyPmf", self.weights) if hasattr(self.weights, "marginal") else None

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
        cells, first, second = self._marginal(x + y + z), len(x), len(x) + len(y)

        def beside_each(places: Iterable[int]) -> list[int]:
            """Only one marginal is held at a time, since each may be as large as the law."""
            project = _projection((*places, *range(second, second + len(z))))
            sums = _summed(zip(map(project, cells), cells.values(), strict=True))
            return list(map(sums.__getitem__, map(project, cells)))

        sides = map(beside_each, (range(first), range(first, second), ()))
        for (key, both), xz, yz, context in zip(cells.items(), *sides, strict=True):
            yield (key[:first], key[first:second], key[second:]), both, xz, yz, context

    def _entropies(self, added: list[Names], subtracted: list[Names]) -> LogNumber:
        """As many entropies are added as subtracted, so the logarithms of the total cancel."""
        repeats: Counter[int] = Counter()
        for more, less in zip(added, subtracted, strict=True):
            repeats.subtract(list(self._marginal(more).values()))
            repeats.update(list(self._marginal(less).values()))
        return signed_log_sum(repeats) / sum(self.weights.values())

    def _marginal(self, of: Names) -> Mapping[Outcome, int]:
        names = _names(of)
        if names == self.variables:
            return self.weights
        if (law := self._lazy) is not None:
            return law.marginal(self._columns(names))
        project = _projection(self._columns(names))
        return _summed(zip(map(project, self.weights), self.weights.values(), strict=True))

    def _columns(self, of: Names) -> tuple[int, ...]:
        names = _names(of)
        for name in names:
            if name not in self.variables:
                known = ", ".join(map(quoted, self.variables))
                raise InputError(f"there is no variable {quoted(name)}; the variables are {known}")
        return tuple(map(self.variables.index, names))


def _summed(cells: Iterable[tuple[Outcome, int]]) -> dict[Outcome, int]:
    """A weight that stands alone is shared, where adding it to 0 would copy it."""
    sums: dict[Outcome, int] = {}
    for key, weight in cells:
        sums[key] = weight if (earlier := sums.get(key)) is None else earlier + weight
    return sums


def _projection(columns: tuple[int, ...]) -> Callable[[Outcome], Outcome]:
    if len(columns) > 1:
        return itemgetter(*columns)
    return itemgetter(slice(columns[0], columns[0] + 1) if columns else slice(0))


def _names(names: Names) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)
