"""The chained scheme: it is secret, its rate is near R̂, and it beats R̃."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from exact.chained.scheme import ChainedScheme, ChainedUser
from exact.paper.rates import column_value
from exact.paper.sizes import ascending_sizes, log_size
from exact.secrecy.audit import audit, first_fault
from exact.secrecy.queues import BitQueue, bit_text
from proofs.claims.claim import COLUMN_RUNS, OURS, Claim, Proof, Witness, by_search
from proofs.claims.paper.bounds import pam
from proofs.guards import chained as running
from proofs.kernel.rules import Theorem
from proofs.lemmas.chained import parts as chained_parts
from proofs.lemmas.chained import secrecy as chained
from proofs.lemmas.library import Library

ALL_SIZES = "any two powers of two, and any block length L"
ENUMERATED = ((2, 4, 1, 4), (4, 16, 1, 2), (4, 4, 1, 2), (4, 2, 2, 4))
"""M_A, M_B, L and the number of symbols, for which the real encoder is run on every input."""


def _uniform_key(lib: Library) -> list[Theorem]:
    return [
        chained.positions_number_the_fibre(lib),
        chained.joining_is_one_to_one(lib),
        chained.parts_partition(lib),
        chained.parts_hold_each_key_once(lib),
    ]


def _faults() -> Iterator[Witness]:
    for ma, mb, block, symbols in ENUMERATED:
        for mode, users in (("joint", ["joint"]), ("individual", ["alice", "bob"])):
            if fault := first_fault(ChainedScheme(ma, mb, mode, block), users, symbols=symbols):
                yield {"ma": ma, "mb": mb, "mode": mode, "block": block, "leak": fault.leak}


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
        for filler, bob_secret, bob_filler in product(strings[0], strings[1], strings[1]):
            alice, bob = ChainedUser(scheme, "alice"), ChainedUser(scheme, "bob")
            queues = [BitQueue(bits) for bits in (secret, filler, bob_secret, bob_filler)]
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
        "the chained scheme leaks exactly 0",
        "proved",
        Proof(
            f"{ALL_SIZES}, over any number of rounds, with an honest relay, sums delivered without "
            "error and filler unknown to Ray; the pair of secrets in joint mode, and in "
            "individual mode each secret if the other is uniform and independent of it. The "
            "frames of exchange are run at every size, and not proved",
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
            [running.faults],
        ),
        formula="I(Y_1, …, Y_n; S_A, S_B) = 0 in joint mode\n"
        "I(Y_1, …, Y_n; S_A) = 0 in individual mode, if S_B is uniform and S_B ⊥ S_A",
    ),
    Claim(
        "chained-rate",
        OURS,
        "the chained scheme's key rate is above R̂ - 2/L",
        "proved",
        Proof(
            f"{ALL_SIZES}; every block but the first carries secret bits at the key rate",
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
    ),
    Claim(
        "chained-rate-formula",
        OURS,
        "the column rate_chained is the key rate at L = 1",
        "proved",
        Proof(
            "any two powers of two",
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
