"""The paper's secrecy claims, and what is true in their place."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import cast

from exact.information.joint import Joint
from exact.paper.encoders import CoopEncoder, TreeEncoder
from exact.paper.schemes import scheme_of
from exact.paper.sizes import ascending_sizes, log_size
from exact.secrecy.audit import Audit, audit
from exact.secrecy.queues import BitQueue, bit_text
from proofs.claims.claim import (
    ENCODER_RUNS,
    OURS,
    PAPER_SIZES,
    Claim,
    Proof,
    Witness,
    by_search,
    failures,
)
from proofs.claims.paper.bounds import pam
from proofs.lemmas import no_go

SEARCH_UP_TO = 64
IN_ORDER = "sizes in increasing order"


def _audit(kind: str, ma: int, mb: int, reading: str = "stream") -> Audit:
    return audit(*scheme_of(kind, ma, mb), reading)


def _leaks(kind: str, reading: str) -> Iterator[Witness]:
    for ma, mb in ascending_sizes(SEARCH_UP_TO):
        result = _audit(kind, ma, mb, reading)
        if found := result.witness:
            shift = {"secret": found.secret, "prior": found.prior, "posterior": found.posterior}
            yield {"ma": ma, "mb": mb, "y": found.y[0], **shift, "leak": result.leak}


def _replay(kind: str, ma: int, mb: int) -> Iterator[tuple[int, str, int]]:
    """Run the real encoder on every input: (y, secret queue, secret bits taken)."""
    own, partner = (mb, ma) if kind == "bob" else (ma, mb)
    queues = [bit_text(value, log_size(own)) for value in range(own)]
    for public, bits, other in product(queues, queues, range(1 - partner, partner, 2)):
        secret = BitQueue(bits)
        if kind == "coop":
            coop = CoopEncoder(ma, mb)
            x = coop.encode(BitQueue(public), secret, coop.level(other))
        else:
            x = TreeEncoder(ma, mb, kind).encode(BitQueue(public), secret)
        yield x + other, bits, len(bits) - len(secret)


def _confirm(kind: str, reading: str, witness: Witness) -> bool:
    """Count inputs, with no help from the auditor."""
    secret, stream = witness["secret"], reading == "stream"
    law = Counter(
        (y, queue, 0) if stream else (y, queue[:taken], taken)
        for y, queue, taken in _replay(kind, witness["ma"], witness["mb"])
    )
    before: Counter[bool] = Counter()
    after: Counter[bool] = Counter()
    for (y, bits, taken), count in law.items():
        if stream or taken == len(secret):
            before[bits.startswith(secret)] += count
            if y == witness["y"]:
                after[bits.startswith(secret)] += count
    if not after.total():
        return False
    prior, posterior = (Fraction(counts[True], counts.total()) for counts in (before, after))
    leak = Joint.from_weights(("Y", "S", "K"), law).mutual_information("Y", "S", "K")
    stated = witness["prior"], witness["posterior"], witness["leak"]
    return prior != posterior and (prior, posterior, leak) == stated


def _secrecy(claim: str, place: str, statement: str, kind: str, reading: str = "stream") -> Claim:
    decide = by_search(
        f"{IN_ORDER}, under the {reading} reading",
        lambda: _leaks(kind, reading),
        lambda witness: _confirm(kind, reading, witness),
    )
    owner, stream = "Bob's" if kind == "bob" else "Alice's", reading == "stream"
    formula = f"I(Y; S_{owner[0]}{'' if stream else ' | K'}) = 0"
    sentence = (
        f"At ({{ma}}, {{mb}}), Ray sees y = {{y}}. {owner} secret then "
        f"{'starts with' if stream else 'is'} {{secret}} with probability {{posterior}}, not "
        "{prior}. The leak is {leak} bits."
    )
    return Claim(claim, place, statement, "refuted", decide, formula, sentence)


def _uneven_last_bits() -> Iterator[Witness]:
    """Ray is not told K. He guesses the last k bits of a label, when Bob is on level k."""
    for ma, mb in ascending_sizes(SEARCH_UP_TO):
        encoder, relay = TreeEncoder(ma, mb, "bob"), pam(ma, mb)
        for y in relay.pmf():
            labels = [encoder.decode(cast(int, x)) for _, x in relay.fibre(y)]
            for k in sorted({len(label.secret) for label in labels} - {0}):
                endings = Counter((label.public + label.secret)[-k:] for label in labels)
                ((bits, count),) = endings.most_common(1)
                if (chance := Fraction(count, len(labels))) != (prior := Fraction(1, 1 << k)):
                    shift = {"last_bits": bits, "prior": prior, "posterior": chance}
                    yield {"ma": ma, "mb": mb, "y": y, **shift}


def _is_uneven(witness: Witness) -> bool:
    ma, mb, bits = witness["ma"], witness["mb"], witness["last_bits"]
    sent = [(y, taken) for y, _, taken in _replay("bob", ma, mb)]
    labels = [j for j in range(mb) if witness["y"] - (2 * j - mb + 1) in range(1 - ma, ma, 2)]
    chance = Fraction(sum(j % (1 << len(bits)) == int(bits, 2) for j in labels), len(labels))
    uneven = witness["posterior"] == chance != Fraction(1, 1 << len(bits))
    return uneven and (witness["y"], len(bits)) in sent


def _leaks_if_positive(ma: int, mb: int) -> bool:
    results = [_audit(kind, ma, mb) for kind in ("alice", "bob")]
    return all(result.secret == (result.rate == 0) for result in results)


CLAIMS = (
    _secrecy(
        "guess-uniform",
        "Section IV-A",
        "given y, and told K too, Ray finds every K-bit word equally likely",
        "bob",
        "given-length",
    ),
    Claim(
        "guess-last-bits",
        "Section IV-A",
        "when Bob sends k secret bits, Ray must guess the last k bits of the label uniformly",
        "refuted",
        by_search(f"{IN_ORDER}; Ray is not told k", _uneven_last_bits, _is_uneven),
        formula="P(last k bits = w | Y = y) = 2^(-k)",
        reading="At ({ma}, {mb}), Ray sees y = {y}. Bob's label then ends in {last_bits} with "
        "probability {posterior}, not {prior}.",
    ),
    _secrecy("secrecy-tree-bob", "Section IV-A", "I(Y; S_B) = 0 for the tree encoder", "bob"),
    _secrecy("secrecy-tree-alice", "Section IV-A", "I(Y; S_A) = 0 for the tree encoder", "alice"),
    _secrecy("secrecy-coop-alice", "Section IV-B", "I(Y; S_A) = 0 with cooperation", "coop"),
    Claim(
        "no-go",
        OURS,
        "if both symbols have finite support, and the partner's is independent of a user's symbol "
        "and secret together, then I(Y; S) = 0 forces I(X; S) = 0",
        "proved",
        Proof(
            "any finite constellations in any dimension, any probabilities, any randomised encoder",
            lambda lib: [no_go.no_go(lib)],
            assumes=["equal-laws"],
            coq=["no_go"],
        ),
        formula="X_B ⊥ (X_A, S) and I(X_A + X_B; S) = 0 ⇒ I(X_A; S) = 0",
    ),
    Claim(
        "tree-always-leaks",
        OURS,
        "the tree encoder leaks at every size where its rate is positive",
        "proved",
        Proof(
            f"{PAPER_SIZES}, for both users, under the stream reading",
            lambda lib: [no_go.tree_leaks(lib, user) for user in ("alice", "bob")],
            failures(_leaks_if_positive),
            ["tree-walk", "equal-laws"],
            ["tree_always_leaks"],
            ENCODER_RUNS,
        ),
        formula="R > 0 ⇒ I(Y; S) > 0",
        columns=("rate_alice > 0 implies leak_alice > 0", "rate_bob > 0 implies leak_bob > 0"),
    ),
)
