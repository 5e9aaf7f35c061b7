"""Section IV: the levels, the labels, and the worked examples."""

from collections import Counter
from collections.abc import Iterator
from itertools import product

from exact.paper import formulas as f
from exact.paper.encoders import CoopEncoder, TreeEncoder, point_at
from exact.paper.operations import PYTHON
from exact.paper.sizes import ascending_sizes, log_size
from exact.secrecy.constellation import Constellation
from exact.secrecy.joint_pmf.outcomes import PAIR
from exact.secrecy.queues import BitQueue, bit_text
from proofs.claims.claim import (
    ENCODER_RUNS,
    GUARD_UP_TO,
    PAPER_SIZES,
    Check,
    Claim,
    Proof,
    Witness,
    by_search,
    failures,
)
from proofs.claims.paper.bounds import pam
from proofs.lemmas.paper import labels, levels


def _levels(ma: int, mb: int, user: str) -> list[list[int]]:
    """The points of each level."""
    m, size = log_size(ma), ma if user == "alice" else mb
    sizes = (ma, m) if user == "alice" else (ma, mb, m)
    member = f.in_level_alice if user == "alice" else f.in_level_bob
    points = [point_at(size, index) for index in range(size)]
    return [[x for x in points if member(PYTHON, *(*sizes, k, x))] for k in range(m + 1)]


def _partitioned(ma: int, mb: int) -> bool:
    return all(
        sorted(x for level in _levels(ma, mb, user) for x in level) == list(Constellation.pam(size))
        for user, size in zip(PAIR, (ma, mb), strict=True)
    )


def _prop5_holds(ma: int, mb: int) -> bool:
    relay, m = pam(ma, mb), log_size(ma)
    stated = {
        "alice": [f.level_size_alice(PYTHON, m, k) for k in range(1, m + 1)],
        "bob": [f.level_size_bob(PYTHON, ma, mb, m, k) for k in range(1, m + 1)],
    }
    for user in PAIR:
        found = _levels(ma, mb, user)
        low = any(relay.guaranteed_entropy(user, x) < k for k in range(m + 1) for x in found[k])
        if low or [len(level) for level in found[1:]] != stated[user]:
            return False
    return True


def _uniform(ma: int, mb: int) -> bool:
    for user in PAIR:
        encoder = TreeEncoder(ma, mb, user)
        queues = [bit_text(value, log_size(encoder.size)) for value in range(encoder.size)]
        sent = Counter(encoder.encode(BitQueue(p), BitQueue(s)) for p, s in product(queues, queues))
        if sent != dict.fromkeys(Constellation.pam(encoder.size), encoder.size):
            return False
    return True


def _larger_top_levels() -> Iterator[Witness]:
    for ma, mb in ascending_sizes(GUARD_UP_TO):
        relay, top = pam(ma, mb), _levels(ma, mb, "bob")[-1]
        safe = [x for x in relay.bob if relay.guaranteed_entropy("bob", x) == log_size(ma)]
        larger = safe[: len(safe) // ma * ma]
        if len(larger) > len(top):
            yield {"ma": ma, "mb": mb, "top_level": top, "larger_set": larger}


def _is_larger(witness: Witness) -> bool:
    ma, mb, larger = witness["ma"], witness["mb"], witness["larger_set"]
    alice, bob = range(1 - ma, ma, 2), range(1 - mb, mb, 2)
    safe = all(x + a - other in bob for x in larger for a in alice for other in alice)
    return safe and len(set(larger)) % ma == 0 and len(set(larger)) > mb - 2 * ma


def _example1() -> Iterator[Witness]:
    encoder, public, secret = TreeEncoder(4, 16, "bob"), BitQueue("00110110"), BitQueue("1001")
    sent = [encoder.encode(public, secret) for _ in range(3)]
    words = [encoder.decode(x).secret for x in sent]
    if (sent, words, len(public), len(secret)) != ([-9, 1, 11], ["1", "00", "1"], 0, 0):
        yield {"ma": 4, "mb": 16, "sent": sent}


def _example2() -> Iterator[Witness]:
    encoder, public, secret = CoopEncoder(8, 32), BitQueue("01"), BitQueue("1111011")
    sent = [encoder.encode(public, secret, level) for level in (3, 2, 2)]
    found = [encoder.level(x) for x in range(1, 32, 2)]
    stated = [3] * 9 + [2] * 4 + [1] * 2 + [0]
    if (sent, found, len(public), len(secret)) != ([7, -3, 7], stated, 0, 0):
        yield {"ma": 8, "mb": 32, "sent": sent, "levels": found}


CLAIMS = (
    Claim(
        "levels-partition",
        "Section IV-A",
        "the levels partition each constellation",
        "proved",
        Proof(
            PAPER_SIZES,
            lambda lib: [levels.levels_partition(lib, user) for user in PAIR],
            failures(_partitioned),
            runs=ENCODER_RUNS,
        ),
        formula="x_A is on level k if {in_level_alice}\nx_B is on level k if {in_level_bob}",
    ),
    Claim(
        "prop5",
        "Proposition 5",
        "s(x) >= k on level k, and the size of each level k >= 1 has a closed form",
        "proved",
        Proof(
            PAPER_SIZES,
            lambda lib: [
                part(lib, user)
                for part in (levels.level_entropy, levels.level_sizes)
                for user in PAIR
            ],
            failures(_prop5_holds),
            runs=ENCODER_RUNS,
        ),
        formula="s(x) ≥ k on level k\n"
        "for k ≥ 1 its size is A_k = {level_size_alice} or B_k = {level_size_bob}",
    ),
    Claim(
        "top-level-maximal",
        "after Proposition 5",
        "Bob's top level is the largest set with s = m_A whose size M_A divides",
        "refuted",
        by_search(
            "sizes in increasing order; it fails only at M_A = 2", _larger_top_levels, _is_larger
        ),
        formula="s(x) = m_A for all x ∈ T and |T| mod M_A = 0 ⇒ |T| ≤ M_B - 2·M_A",
        reading="At ({ma}, {mb}) the top level is {top_level}, but the set {larger_set} "
        "qualifies too.",
    ),
    Claim(
        "top-level-maximal-from-4",
        "after Proposition 5",
        "for M_A >= 4, Bob's top level is the largest set with s = m_A whose size M_A divides",
        "proved",
        Proof(
            f"{PAPER_SIZES} and M_A >= 4",
            lambda lib: [levels.top_level_maximal(lib)],
            lambda: (witness for witness in _larger_top_levels() if witness["ma"] >= 4),
            runs=ENCODER_RUNS,
        ),
        formula="M_A ≥ 4 and s(x) = m_A for all x ∈ T and |T| mod M_A = 0 ⇒ |T| ≤ M_B - 2·M_A",
    ),
    Claim(
        "labels-bijective",
        "Section IV-A",
        "the tree gives each point a label of its own",
        "proved",
        Proof(
            "trees of every height",
            lambda lib: [labels.labels_distinct(lib), labels.labels_cover(lib)],
            runs=ENCODER_RUNS,
        ),
        formula="from node n the bit b leads to node {descend:n,b}",
    ),
    Claim(
        "symbols-uniform",
        "Section IV-A",
        "fair input bits give uniform symbols",
        "proved",
        Proof(
            PAPER_SIZES,
            lambda lib: [
                *(levels.levels_partition(lib, user) for user in PAIR),
                *(labels.levels_are_subtrees(lib, user) for user in PAIR),
                *(labels.labels_distinct(lib), labels.labels_cover(lib), labels.fair_walk(lib)),
            ],
            failures(_uniform, 16),
            ["tree-walk"],
            ["symbols_uniform"],
            ENCODER_RUNS,
        ),
        formula="P(X = x) = 1/M for every point x",
    ),
    Claim(
        "example1",
        "Example 1",
        "the tree encoder sends -9, +1, +11",
        "checked",
        Check("the example at (4, 16), run through the encoder", _example1),
    ),
    Claim(
        "example2",
        "Example 2",
        "the cooperative encoder sends +7, -3, +7",
        "checked",
        Check("the example at (8, 32), run through the encoder", _example2),
    ),
)
