"""The paper's future work: lattices, larger networks and other power allocations."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import permutations, product
from math import prod

from exact.information.joint import Joint
from exact.paper.sizes import ascending_sizes
from proofs.claims.claim import OURS, Claim, Proof, Witness, by_search
from proofs.lemmas import networks

SEARCH_UP_TO = 8
HEAVIEST = 3


def weighted_sum(alice: Sequence[int], bob: Sequence[int]) -> Joint:
    """Independent symbols A and B, evenly spaced with these weights, and their sum Y."""
    pairs = product(enumerate(alice), enumerate(bob))
    return Joint(("A", "B", "Y"), {(a, b, a + b): u * v for (a, u), (b, v) in pairs})


def _leaking_groups() -> Iterator[Witness]:
    """Every group is one of permutations. The last of these does not commute."""
    groups = {f"Z_{m}": [(*range(s, m), *range(s)) for s in range(m)] for m in range(2, 7)}
    for name, group in (groups | {"S_3": list(permutations(range(3)))}).items():
        law = {
            (x, tuple(x[place] for place in z)): weight
            for weight, x in enumerate(group, start=1)
            for z in group
        }
        if Joint.from_weights(("X", "Y"), law).dependence("X", "Y"):
            yield {"group": name}


def _hidden_by_partners() -> Iterator[Witness]:
    """Each secret bit picks the weights of three points. Two or three partners are added."""
    crowds: list[list[tuple[int, ...]]] = [
        [(0, 0), (0, 1), (1, 0), (1, 1)],
        [(0, 0, 1), (1, 1, 1), (0, 1, 0), (2, 0, 2)],
    ]
    for crowd, encoder in product(crowds, product(product((1, 2), repeat=3), repeat=2)):
        law: Counter[tuple[int, ...]] = Counter()
        for secret, x, symbols in product((0, 1), range(3), crowd):
            law[secret, x, x + sum(symbols)] += encoder[secret][x]
        joint = Joint.from_weights(("S", "X", "Y"), law)
        if joint.dependence("S", "X") and not joint.dependence("S", "Y"):
            yield {"partners": crowd, "weights": encoder}


def _symmetric_weights(size: int) -> list[tuple[int, ...]]:
    halves = sorted(product(range(1, HEAVIEST + 1), repeat=size // 2), key=sum)
    return [half + half[::-1] for half in halves]


def _better_than_uniform() -> Iterator[Witness]:
    for ma, mb in ascending_sizes(SEARCH_UP_TO):
        uniform = weighted_sum([1] * ma, [1] * mb).entropy("A", "Y")
        for alice, bob in product(_symmetric_weights(ma), _symmetric_weights(mb)):
            if (bound := weighted_sum(alice, bob).entropy("A", "Y")) > uniform:
                weights = {"weights_a": alice, "weights_b": bob}
                yield {"ma": ma, "mb": mb, **weights, "bound": bound, "uniform": uniform}


def _odds(alice: Sequence[int], bob: Sequence[int]) -> tuple[Fraction, int]:
    """2 ** (total·H(X_A | Y)), and the total weight. It takes no logarithm, and no `Joint`."""
    pairs = [(a + b, u * v) for a, u in enumerate(alice) for b, v in enumerate(bob)]
    odds = (Fraction(sum(w for z, w in pairs if z == y), own) ** own for y, own in pairs)
    return prod(odds, start=Fraction(1)), sum(alice) * sum(bob)


def _confirm_better(witness: Witness) -> bool:
    shaped, shaped_total = _odds(witness["weights_a"], witness["weights_b"])
    uniform, uniform_total = _odds([1] * witness["ma"], [1] * witness["mb"])
    return shaped**uniform_total > uniform**shaped_total


CLAIMS = (
    Claim(
        "secrecy-modulo-lattice",
        OURS,
        "if the partner's symbol is uniform on a finite group and independent, the sum in that "
        "group is independent of the user's symbol",
        "proved",
        Proof(
            "any finite group, such as a lattice modulo a sublattice, and any law of the symbol",
            lambda lib: [networks.group_sum_hides(lib)],
            _leaking_groups,
            coq=["secrecy_modulo_lattice"],
        ),
        formula="X_B uniform on G and X_B ⊥ X_A ⇒ I(X_A; X_A + X_B) = 0 with the sum in G",
    ),
    Claim(
        "no-go-many-users",
        OURS,
        "no-go holds with any number of partners, if every symbol has finite support and the "
        "partners together are independent of the user's symbol and secret",
        "proved",
        Proof(
            "any finite constellations in any dimension, any probabilities, any randomised "
            "encoder, and partners who may depend on each other",
            lambda lib: [networks.no_go_many_users(lib)],
            _hidden_by_partners,
            assumes=["equal-laws"],
            coq=["no_go_many_users"],
        ),
        formula="(X_2, …, X_n) ⊥ (X_1, S) and I(X_1 + … + X_n; S) = 0 ⇒ I(X_1; S) = 0",
    ),
    Claim(
        "uniform-is-best",
        OURS,
        "uniform symbols give the largest bound H(X_A | Y)",
        "refuted",
        by_search(
            f"sizes up to {SEARCH_UP_TO} in increasing order, and symmetric whole weights up to "
            f"{HEAVIEST}, lightest first",
            _better_than_uniform,
            _confirm_better,
        ),
        formula="H(X_A | Y) ≤ R̂ for all independent symbols",
        reading="At ({ma}, {mb}), the weights {weights_a} for Alice and {weights_b} for Bob give "
        "{bound}, and uniform symbols give {uniform}.",
    ),
)
