"""The chained scheme: it is secret, its rate is near R̂, and it beats R̃."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from exact.chained.scheme import ChainedScheme, ChainedUser
from exact.paper.rates import column_value
from exact.paper.sizes import Signal, ascending_sizes, log_size
from exact.secrecy.audit import audit, first_fault
from exact.secrecy.constellation import Constellation
from exact.secrecy.queues import BitQueue, bit_text
from proofs.claims.claim import COLUMN_RUNS, OURS, Claim, InCoq, Proof, Witness, by_search
from proofs.claims.paper.bounds import pam
from proofs.guards import chained as running
from proofs.guards import exchanges, filler
from proofs.kernel.rules import Theorem
from proofs.lemmas.chained import parts as chained_parts
from proofs.lemmas.chained import secrecy as chained
from proofs.lemmas.library import Library

PAM = "any two PAM sizes that are powers of two"
CONSTELLATIONS = "any two constellations whose sizes are powers of two"
FILLER = "filler that is fair, fresh, unknown to Ray and independent of all else"
VALID_CHANNELS = ("chained_any_constellations", "chained_pam")
"""They put every such pair of constellations under the hypothesis `valid` of the other theorems."""

ENUMERATED: tuple[tuple[Signal, Signal, int, int], ...] = (
    (2, 4, 1, 4),
    (4, 16, 1, 2),
    (4, 4, 1, 2),
    (4, 2, 2, 4),
    (Constellation.qam(4), Constellation.qam(4), 1, 2),
    (Constellation.psk(8), Constellation.psk(4), 1, 2),
)
"""Two signals, L and the number of symbols, for which the real users are run on every input."""

_SECRECY = (
    "any block length L and number of rounds, an honest relay, sums delivered without error, and "
    f"{FILLER}; the pair of secrets in joint mode, and in individual mode each secret if the other "
    "is uniform and independent of it. For the frames of exchange, see chained-noisy"
)
_RATE = (
    f"any block length L, and {FILLER}; every block but the first carries secret bits at the key "
    "rate on average, in individual mode if one secret is uniform and independent of the other"
)


def _uniform_key(lib: Library) -> list[Theorem]:
    return [
        chained.positions_number_the_fibre(lib),
        chained.joining_is_one_to_one(lib),
        chained.parts_partition(lib),
        chained.parts_hold_each_key_once(lib),
    ]


def _faults() -> Iterator[Witness]:
    for alice, bob, block, symbols in ENUMERATED:
        for mode, users in (("joint", ["joint"]), ("individual", ["alice", "bob"])):
            scheme = ChainedScheme.of(alice, bob, mode, block)
            if fault := first_fault(scheme, users, symbols=symbols):
                yield {**described(scheme), "leak": fault.leak}


def described(scheme: ChainedScheme) -> Witness:
    sizes = {"ma": scheme.ma, "mb": scheme.mb, "mode": scheme.mode, "block": scheme.block}
    return sizes | ({"scheme": scheme.name} if scheme.superposition else {})


def _slow_blocks() -> Iterator[Witness]:
    for (ma, mb), block in product(ascending_sizes(16), (1, 2, 5)):
        rate = ChainedScheme(ma, mb, block=block).key_rate()
        if pam(ma, mb).bound() - Fraction(2, block) >= rate:
            yield {"ma": ma, "mb": mb, "block": block, "rate": rate}
    for ma, mb, block in ((2, 4, 1), (4, 2, 3), (4, 4, 2), (4, 8, 2)):
        scheme = ChainedScheme(ma, mb, block=block)
        blocks = [product(range(1 - size, size, 2), repeat=block) for size in (ma, mb)]
        bits = sum(len(scheme.key(a, b)) for a, b in product(*blocks))
        if scheme.key_rate() != Fraction(bits, block * (ma * mb) ** block):
            yield {"ma": ma, "mb": mb, "block": block, "rate": scheme.key_rate()}


def _formula_misses() -> Iterator[Witness]:
    for ma, mb in product([2 << k for k in range(10)], repeat=2):
        if column_value("rate_chained", ma, mb) != ChainedScheme(ma, mb).key_rate():
            yield {"ma": ma, "mb": mb}


def _beats_bound() -> Iterator[Witness]:
    for ma, mb in ascending_sizes(16):
        result, bound = audit(ChainedScheme(ma, mb), "alice", symbols=2), pam(ma, mb).bound_alice()
        if result.holds and bound < result.rate:
            facts = {"rate_alice": result.rate, "bound_alice": bound, "leak": result.leak}
            yield {"ma": ma, "mb": mb, "symbols": 2, **facts}


def _replayed(witness: Witness) -> bool:
    """Run both users on every input, and count the views under each secret of Alice's."""
    scheme, laws, delivered = ChainedScheme(witness["ma"], witness["mb"]), [], []
    strings = [
        [bit_text(value, 2 * log_size(size)) for value in range(size * size)]
        for size in (scheme.ma, scheme.mb)
    ]
    for secret in strings[0]:
        views: Counter[tuple[int, ...]] = Counter()
        for own_filler, bob_secret, bob_filler in product(strings[0], strings[1], strings[1]):
            alice, bob = ChainedUser(scheme, "alice"), ChainedUser(scheme, "bob")
            queues = [BitQueue(bits) for bits in (secret, own_filler, bob_secret, bob_filler)]
            view, heard = [], ""
            for _ in range(2):
                view.append(alice.send(*queues[:2])[0] + bob.send(*queues[2:])[0])
                alice.receive(view[-1:])
                heard += bob.receive(view[-1:])
            views[tuple(view)] += 1
            delivered.append(len(heard) if secret.startswith(heard) else -len(heard))
        laws.append(views)
    rate = Fraction(sum(delivered), 2 * len(delivered))
    hidden = all(law == laws[0] for law in laws)
    return hidden and rate == witness["rate_alice"] and witness["bound_alice"] < rate


CLAIMS = (
    Claim(
        "secrecy-chained",
        OURS,
        "with fair, fresh and independent filler, the chained scheme leaks exactly 0",
        "proved",
        Proof(
            f"{PAM}, {_SECRECY}",
            lambda lib: [
                *_uniform_key(lib),
                chained.shares_split_the_key(lib),
                chained.key_fits_the_block(lib),
                chained.pad_is_one_to_one(lib),
                chained.shared_pad_is_one_to_one(lib),
                chained.rounds(lib),
            ],
            _faults,
            ["uniform-transport", "shared-key-symmetry"],
            ["secrecy_chained", "secrecy_chained_individual", "chained_decodes"],
            [filler.faults, running.faults, exchanges.faults],
        ),
        formula="I(Y_1, …, Y_n; S_A, S_B) = 0 in joint mode\n"
        "I(Y_1, …, Y_n; S_A) = 0 in individual mode, if S_B is uniform and S_B ⊥ S_A",
        in_coq=InCoq(VALID_CHANNELS, f"{CONSTELLATIONS}, {_SECRECY}"),
    ),
    Claim(
        "chained-rate",
        OURS,
        "with fair, fresh and independent filler, the chained scheme's key rate is above R̂ - 2/L",
        "proved",
        Proof(
            f"{PAM}, {_RATE}",
            lambda lib: [
                *_uniform_key(lib),
                chained.mean_loses_little(lib),
            ],
            _slow_blocks,
            ["uniform-transport"],
            ["chained_rate"],
            [running.faults],
        ),
        formula="E[key bits of one block]/L > R̂ - 2/L",
        columns=("rate_chained > bound - 2",),
        in_coq=InCoq(VALID_CHANNELS, f"{CONSTELLATIONS}, {_RATE}"),
    ),
    Claim(
        "chained-rate-formula",
        OURS,
        "the column rate_chained is the key rate at L = 1",
        "proved",
        Proof(
            PAM,
            lambda lib: [*_uniform_key(lib), chained_parts.rate_formula(lib)],
            _formula_misses,
            assumes=["uniform-transport"],
            coq=["chained_rate_formula"],
            runs=[running.faults, *COLUMN_RUNS],
        ),
        formula="E[key bits] = {rate_chained}\nfor M_A ≤ M_B, and otherwise with the sizes swapped",
    ),
    Claim(
        "prop2-with-feedback",
        OURS,
        "R̃ is still a bound with feedback, which the paper does not consider",
        "refuted",
        by_search("sizes in increasing order, with the chained scheme", _beats_bound, _replayed),
        formula="I(Y_1, …, Y_n; S_A) = 0 ⇒ R_A ≤ R̃_A",
        reading="At ({ma}, {mb}), over {symbols} chained symbols, Alice sends {rate_alice} bits "
        "per symbol with a leak of {leak}, though R̃_A is {bound_alice}.",
    ),
)
