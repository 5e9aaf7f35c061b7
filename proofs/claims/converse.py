"""The paper's bound for any inputs, and as the limit of every interactive scheme, which is met."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import product

from exact.chained.scheme import ChainedScheme
from exact.errors import UndecidedError
from exact.information.joint import Joint
from exact.secrecy.audit import audit
from proofs.claims.chained import CONSTELLATIONS, ENUMERATED, FILLER, VALID_CHANNELS, described
from proofs.claims.claim import OURS, Check, Claim, InCoq, Proof, Witness
from proofs.claims.networks import weighted_sum
from proofs.claims.paper.bounds import pam
from proofs.guards import chained as running
from proofs.lemmas import converse


def _entropies(joint: Joint) -> converse.Entropies:
    of_set = cache(joint.entropy)
    return lambda letters: of_set(tuple(sorted(set(letters))))


def _require(premises: Sequence[bool]) -> None:
    """A premise that a real law breaks is a fault in the proof, and no counterexample."""
    if not all(premises):
        raise UndecidedError("a premise of the theorem is false of a law that it should cover")


def _unequal_bounds() -> Iterator[Witness]:
    for alice, bob in product([(1, 1), (1, 2), (3, 1, 2)], [(1, 2, 2, 1), (5, 1, 1)]):
        h = _entropies(weighted_sum(alice, bob))
        _require(converse.sum_facts(h))
        if not all(converse.equal_bounds(h)):
            yield {"weights_a": alice, "weights_b": bob}


def _two_slots(mb: int) -> Sequence[Joint]:
    """The law before each slot and after the last, when Alice has 2-PAM and one secret bit.

    If the first sum hides her first symbol, that symbol pads the bit. If not, she sends filler.
    """
    rows: list[list[tuple[object, ...]]] = [[], [], []]
    for u, v in product(product((-1, 1), repeat=3), product(range(1 - mb, mb, 2), repeat=2)):
        secret, filler, key = u
        padded = secret * key if abs(key + v[0]) < mb else filler
        past: tuple[object, ...] = ()
        for law, (a, b) in zip(rows, [(key, v[0]), (padded, v[1]), (0, 0)], strict=True):
            law.append((u, v, secret, 0, past, a, b, a + b))
            past += (a + b,)
    return [Joint(tuple("UVSTPABY"), dict.fromkeys(law, 1)) for law in rows]


def _beats_the_bound() -> Iterator[Witness]:
    """The theorem's premises and its conclusion, on a scheme that delivers a secret."""
    for mb in (2, 4):
        *slots, end = map(_entropies, _two_slots(mb))
        bound = pam(2, mb).bound()
        _require(converse.final_facts(end))
        for h in slots:
            _require([*converse.slot_facts(h), converse.entropy(h, "A", "Y") == bound])
        if converse.learnt(end) > len(slots) * bound:
            yield {"ma": 2, "mb": mb}


def _outside_the_class() -> Iterator[Witness]:
    """The real users meet the converse's hypotheses, and carry what the two bounds allow."""
    for alice, bob, block, symbols in ENUMERATED:
        scheme = ChainedScheme.of(alice, bob, block=block)
        slots = Counter[object]()
        for sent, weight in scheme.outcomes(symbols).items():
            slots.update(dict.fromkeys(zip(range(symbols), sent[0], sent[1], strict=True), weight))
        uniform = len(slots) == symbols * scheme.ma * scheme.mb and len({*slots.values()}) == 1
        result = audit(scheme, "joint", symbols=symbols)
        bound = (scheme.superposition or pam(scheme.ma, scheme.mb)).bound()
        least = Fraction(symbols - block, symbols) * (bound - Fraction(2, block))
        if not (uniform and result.holds and least <= result.rate <= bound):
            yield {**described(scheme), "uniform": uniform, "rate": result.rate}


CLAIMS = (
    Claim(
        "prop1-any-inputs",
        OURS,
        "for any independent symbols, both users' bounds equal H(X_A | Y) = H(X_B | Y)",
        "proved",
        Proof(
            "any finite constellations in any dimension, with any probabilities",
            lambda lib: [converse.prop1_any_inputs(lib)],
            _unequal_bounds,
            assumes=["shannon"],
            coq=["prop1_any_inputs"],
        ),
        formula="I(Y; X_A | X_B) - I(Y; X_A) = H(X_A | Y) = H(X_B | Y)",
    ),
    Claim(
        "chained-optimal",
        OURS,
        "with uniform symbols, no shared key and both secrets hidden together, the two rates sum "
        "to at most R̂",
        "proved",
        Proof(
            "any two constellations, any number of slots, and any interactive scheme in which each "
            "slot's pair of symbols is uniform and the sums hide both secrets together; a rate is "
            "what a user learns of the other's secret in each slot",
            lambda lib: [converse.chained_optimal(lib)],
            _beats_the_bound,
            assumes=["shannon"],
            coq=["chained_optimal"],
        ),
        formula="I(Y^n; S_A, S_B) = 0 ⇒ I(S_A; V, Y^n) + I(S_B; U, Y^n) ≤ n·R̂\n"
        "where Alice starts with U and Bob with V",
    ),
    Claim(
        "chained-capacity",
        OURS,
        "with uniform symbols, no shared key and both secrets hidden together, R̂ is the capacity "
        "for the sum rate; the chained scheme approaches it, with fair, fresh and independent "
        "filler",
        "checked",
        Check(
            f"in {len(ENUMERATED)} small cases of PAM, QAM and PSK, on every input, joint mode "
            "meets the hypotheses of chained-optimal, and its sum rate lies between the two bounds",
            _outside_the_class,
            runs=[running.faults],
        ),
        formula="(n - 1)/n·(R̂ - 2/L) ≤ R_A + R_B ≤ R̂\nover n blocks of L symbols",
        in_coq=InCoq(
            ["chained_capacity", *VALID_CHANNELS],
            f"{CONSTELLATIONS}; R̂ is the least upper bound on the mean sum rate of the schemes of "
            f"chained-optimal, and joint mode is one of them, on fair secrets and with {FILLER}",
        ),
    ),
)
