"""Joint pmfs with finite support and rational probabilities, and their information measures.

A pmf is stored sparsely, as whole weights w with the total W, so that

    H(X) = log2(W) − Σ w(x)·log2(w(x)) / W

is an exact `LogNumber`. X and Y are independent given Z iff w(x,y,z)·w(z) = w(x,z)·w(y,z) on the
support, which integers decide. A law of variables leaves its measures to `variables.lazy_pmf`.
"""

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
    """A witness that X and Y are dependent given Z: P(x | y, z) > P(x | z).

    Attributes:
        value: x, as a tuple with an entry for each variable of X.
        observed: y, likewise.
        given: z, which is empty if nothing is given.
        prior: P(x | z).
        posterior: P(x | y, z).

    Examples:
        >>> from pncsec import Joint
        >>> law = Joint.from_samples({"X": [0, 0, 1], "Y": [0, 1, 1]})
        >>> found = law.dependence("X", "Y")
        >>> print(found.value, found.observed, found.prior, found.posterior)
        (0,) (0,) 2/3 1
    """

    value: Outcome
    observed: Outcome
    given: Outcome
    prior: Fraction
    posterior: Fraction


@dataclass(frozen=True)
class Subset:
    """A set T of variables and its leak, as `Joint.worst_subset` finds them.

    Attributes:
        names: The names in T.
        leak: I(X; T | Z), in bits.

    Examples:
        >>> from pncsec import Joint
        >>> law = Joint.from_samples({"S": "0011", "A": "0101", "B": "0011"})
        >>> law.worst_subset("S", among=["A", "B"], size=1)
        Subset(names=('B',), leak=<LogNumber 1>)
    """

    names: tuple[str, ...]
    leak: LogNumber


@dataclass(frozen=True)
class Joint:
    """The joint pmf of named variables: p(outcome) = weights[outcome] / Σ weights.

    Build one with `of` or a `from_` method. Information is in bits, and exact. Wherever a method
    takes variables, it takes one name or a sequence of names. It raises `InputError` for an
    unknown name, and `LimitError` if a law of variables is too large for it.

    Attributes:
        variables: The distinct names.
        weights: A positive int for each outcome of the support. An outcome is a tuple with a
            value for each name.

    Examples:
        >>> from pncsec import Joint
        >>> law = Joint.from_samples({"X": [0, 0, 1], "Y": [0, 1, 1]})
        >>> print(law.mutual_information("X", "Y"))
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
        """The joint pmf of some variables. Its outcomes are listed only if a measure needs them.

        Args:
            variables: Variables by name, in a dict.
            named: More of them, as keywords.

        Raises:
            InputError: There is no variable, a name repeats, or a value is not a `Variable`.

        Examples:
            >>> from pncsec import Joint, uniform
            >>> secret, key = uniform(range(2**128)), uniform(range(2**128))
            >>> law = Joint.of(S=secret, K=key, C=secret ^ key)
            >>> print(law.mutual_information("S", "C"), law.mutual_information("S", "C", "K"))
            0 128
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
        """The same law of variables, with its long enumerations run elsewhere or watched.

        Args:
            executor: Any `concurrent.futures` executor, which is sent chunks of the outcomes.
            report: Is called as `report(done, total)` as the chunks of each enumeration finish.

        Examples:
            >>> from pncsec import Joint, uniform
            >>> law = Joint.of(P=uniform(range(3)) * uniform(range(3)))
            >>> bits = law.using(report=print).entropy("P")
            0 1
            1 1
        """
        if (law := self._lazy) is None:
            return self
        return Joint(self.variables, type(law)(law.variables, Runner(executor, report)))

    @classmethod
    def from_weights(cls, variables: Names, weights: Mapping[Any, object]) -> Joint:
        """The pmf p(outcome) = w(outcome) / Σ w. Zero weights are dropped.

        Args:
            variables: The names.
            weights: An exact w ≥ 0 for each outcome, in a dict, a Series, or a DataFrame that is a
                two-way table. Repeated labels add up.

        Raises:
            InputError: A weight is negative or not exact, all are 0, or a row holds totals.

        Examples:
            >>> from pncsec import Joint
            >>> print(Joint.from_weights("X", {"a": 2, "b": 1, "c": 1}).entropy("X"))
            3/2
        """
        exact = exact_weights(weights)
        numerators, _ = whole_multiples(exact.values())
        positive = {outcome: n for outcome, n in zip(exact, numerators, strict=True) if n}
        return cls(_names(variables), positive)

    @classmethod
    def from_probabilities(cls, variables: Names, probabilities: Mapping[Any, object]) -> Joint:
        """The pmf with these probabilities.

        Args:
            variables: The names.
            probabilities: As the weights of `from_weights`.

        Raises:
            InputError: They do not sum to exactly 1, or `from_weights` refuses them.

        Examples:
            >>> from pncsec import Joint
            >>> print(Joint.from_probabilities("X", {0: "1/2", 1: "0.5"}).entropy("X"))
            1
        """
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
        """The empirical pmf: p(outcome) is the share of the rows that equal it.

        Args:
            columns: Equally long columns by name, in a dict or a DataFrame.

        Raises:
            InputError: The lengths differ, or a sample is missing.

        Examples:
            >>> from pncsec import Joint
            >>> print(Joint.from_samples({"X": "aabc"}).entropy("X"))
            3/2
        """
        return cls(*sample_counts(columns))

    def probabilities(self, of: Names) -> dict[Outcome, Fraction]:
        """The marginal pmf p(x) = Σ_y p(x, y).

        Args:
            of: The names of X.

        Returns:
            The probability of each tuple x of the support.

        Examples:
            >>> from pncsec import Joint
            >>> law = Joint.from_samples({"X": [0, 0, 1], "Y": [0, 1, 1]})
            >>> law.probabilities("X")
            {(0,): Fraction(2, 3), (1,): Fraction(1, 3)}
        """
        marginal = self._marginal(of)
        total = sum(marginal.values())
        return {outcome: Fraction(weight, total) for outcome, weight in marginal.items()}

    def entropy(self, of: Names, given: Names = ()) -> LogNumber:
        """H(X | Z) = −Σ p(x, z)·log2 p(x | z).

        Args:
            of: The names of X.
            given: The names of Z, if any.

        Examples:
            >>> from pncsec import Joint
            >>> law = Joint.from_samples({"X": [0, 0, 1], "Y": [0, 1, 1]})
            >>> print(law.entropy("X"), law.entropy("X", given="Y"), sep=", ")
            log2(3) - 2/3, 2/3
        """
        both = _names(of) + _names(given)
        if (law := self._lazy) is not None:
            return law.entropy(self._columns(both)) - law.entropy(self._columns(given))
        return self._entropies(added=[both], subtracted=[given])

    def mutual_information(self, of: Names, observed: Names, given: Names = ()) -> LogNumber:
        """I(X; Y | Z) = H(X | Z) − H(X | Y, Z). It is exactly 0 iff X ⊥ Y given Z.

        Args:
            of: The names of X.
            observed: The names of Y.
            given: The names of Z, if any.

        Examples:
            >>> from pncsec import Joint
            >>> law = Joint.from_samples({"S": "0011", "K": "0101", "C": "0110"})
            >>> print(law.mutual_information("S", "C"), law.mutual_information("S", "C", "K"))
            0 1
        """
        if (law := self._lazy) is not None:
            return law.mutual_information(*map(self._columns, (of, observed, given)))
        # Cross-multiplying settles a zero without factoring any weight.
        if self._independent(of, observed, given):
            return LogNumber(0)
        x, y, z = _names(of), _names(observed), _names(given)
        return self._entropies(added=[x + z, y + z], subtracted=[x + y + z, z])

    def vulnerability(self, of: Names, given: Names = ()) -> Fraction:
        """Bayes vulnerability V(X | Z) = Σ_z max_x p(x, z): the chance of the best guess of X.

        Args:
            of: The names of X.
            given: The names of Z, if any.

        Examples:
            >>> from pncsec import Joint
            >>> law = Joint.from_samples({"X": [0, 0, 1], "Y": [0, 1, 1]})
            >>> print(law.vulnerability("X", given="Y"))
            2/3
        """
        if (law := self._lazy) is not None:
            return law.vulnerability(self._columns(of), self._columns(given))
        best: defaultdict[Outcome, int] = defaultdict(int)
        known = len(_names(given))
        for outcome, weight in self._marginal(_names(given) + _names(of)).items():
            best[outcome[:known]] = max(best[outcome[:known]], weight)
        return Fraction(sum(best.values()), sum(self.weights.values()))

    def total_variation(self, of: Names, observed: Names, given: Names = ()) -> Fraction:
        """The distance from independence: ½ Σ |p(x, y, z) − p(x | z)·p(y, z)|.

        Args:
            of: The names of X.
            observed: The names of Y.
            given: The names of Z, if any.

        Examples:
            >>> from pncsec import Joint
            >>> law = Joint.from_samples({"X": [0, 0, 1], "Y": [0, 1, 1]})
            >>> print(law.total_variation("X", "Y"))
            2/9
        """
        if (law := self._lazy) is not None:
            return law.total_variation(*map(self._columns, (of, observed, given)))
        excess: Counter[int] = Counter()
        for _, xyz, xz, yz, z in self._triples(of, observed, given):
            excess[z] += max(xyz * z - xz * yz, 0)
        total = sum(self.weights.values())
        return sum((Fraction(part, z * total) for z, part in excess.items()), Fraction(0))

    def dependence(self, of: Names, observed: Names, given: Names = ()) -> Dependence | None:
        """The first (x, y, z) that maximises P(x | y, z) − P(x | z).

        Args:
            of: The names of X.
            observed: The names of Y.
            given: The names of Z, if any.

        Returns:
            That witness, or None if X and Y are independent given Z.

        Examples:
            >>> from pncsec import Joint
            >>> law = Joint.from_samples({"X": [0, 0, 1], "Y": [0, 1, 1]})
            >>> print(law.dependence("X", "Y").posterior, law.dependence("X", "Y", given="Y"))
            1 None
        """
        if (law := self._lazy) is not None:
            found = law.dependence(*map(self._columns, (of, observed, given)))
            return None if found is None else Dependence(*found)
        witness, rise, scale = None, 0, 1
        for key, xyz, xz, yz, z in self._triples(of, observed, given):
            # posterior − prior = (xyz·z − xz·yz) / (yz·z), compared by cross-multiplying.
            if (xyz * z - xz * yz) * scale > rise * yz * z:
                rise, scale = xyz * z - xz * yz, yz * z
                witness = Dependence(*key, Fraction(xz, z), Fraction(xyz, yz))
        return witness

    def worst_subset(self, of: Names, among: Names, size: int, given: Names = ()) -> Subset:
        """The first set T of `size` variables that maximises I(X; T | Z).

        Args:
            of: The names of X.
            among: The names from which T is chosen.
            size: The number of names in T.
            given: The names of Z, if any.

        Raises:
            LimitError: There are more than 10^6 such sets.

        Examples:
            >>> from pncsec import Joint, uniform
            >>> s, r = uniform(range(7)), uniform(range(7))
            >>> law = Joint.of(S=s, A=(s + r) % 7, B=(s + 2 * r) % 7)
            >>> print(*(law.worst_subset("S", ["A", "B"], size).leak for size in (1, 2)))
            0 log2(7)
        """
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
        return all(xyz * z == xz * yz for _, xyz, xz, yz, z in self._triples(of, observed, given))

    def _triples(
        self, of: Names, observed: Names, given: Names
    ) -> Iterable[tuple[tuple[Outcome, Outcome, Outcome], int, int, int, int]]:
        """Each (x, y, z) of the support, with w(x,y,z), w(x,z), w(y,z) and w(z).

        p(x, y, z) and p(x | z)·p(y, z) both sum to 1, so if they agree here they agree everywhere.
        """
        x, y, z = _names(of), _names(observed), _names(given)
        pmf, first, second = self._marginal(x + y + z), len(x), len(x) + len(y)

        def marginal_at_each(places: Iterable[int]) -> list[int]:
            """Only one marginal is held at a time, since each may be as large as the law."""
            project = _projection((*places, *range(second, second + len(z))))
            sums = _summed(zip(map(project, pmf), pmf.values(), strict=True))
            return list(map(sums.__getitem__, map(project, pmf)))

        marginals = map(marginal_at_each, (range(first), range(first, second), ()))
        for (key, xyz), xz, yz, context in zip(pmf.items(), *marginals, strict=True):
            yield (key[:first], key[first:second], key[second:]), xyz, xz, yz, context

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


def _summed(pairs: Iterable[tuple[Outcome, int]]) -> dict[Outcome, int]:
    """The marginal. A lone weight is shared, where adding it to 0 would copy a long integer."""
    sums: dict[Outcome, int] = {}
    for key, weight in pairs:
        sums[key] = weight if (earlier := sums.get(key)) is None else earlier + weight
    return sums


def _projection(columns: tuple[int, ...]) -> Callable[[Outcome], Outcome]:
    if len(columns) > 1:
        return itemgetter(*columns)
    return itemgetter(slice(columns[0], columns[0] + 1) if columns else slice(0))


def _names(names: Names) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)
