"""The chained scheme over a noisy link: one wrong sum leaks, and padded parity mends that."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import permutations, product

from exact.chained.scheme import ChainedScheme, ChainedUser
from exact.errors import DeliveryError, InputError
from exact.information.counts import mutual_information
from exact.numbers.log_number import log2
from exact.paper.sizes import ascending_sizes, log_size
from exact.secrecy.audit import first_fault
from exact.secrecy.joint_pmf.outcomes import PAIR
from exact.secrecy.queues import BitQueue, bit_text
from proofs.claims.chained import CONSTELLATIONS, FILLER, VALID_CHANNELS
from proofs.claims.claim import OURS, Check, Claim, InCoq, Witness, by_search
from proofs.guards import exchanges, filler, noisy
from proofs.guards.toy import Toy

_TOYS = (
    (2, (1, 0), "bob", 3),
    (3, (2, 0), "bob", 2),
    (3, (1, 1), "alice", 2),
)
"""A frame's symbols, each user's parity symbols, who has a secret, and the number of frames."""

_Views = Counter[tuple[int, ...]]


def _views(ma: int, mb: int, seen: int, forwarded: int) -> list[_Views]:
    """For each pair of secrets, how often Ray sees each two sums, if the first may go wrong."""
    widths = log_size(ma), log_size(mb)
    words = [
        [bit_text(k, n) for k in range(1 << n)] for n in (min(widths), *(2 * w for w in widths))
    ]
    laws = []
    for secrets in product(words[0], repeat=2):
        laws.append(_Views())
        for fillers in product(*words[1:]):
            users = [ChainedUser(ChainedScheme(ma, mb), user) for user in PAIR]
            ends = [*zip(users, map(BitQueue, secrets), map(BitQueue, fillers), strict=True)]
            view = [sum(user.send(*queues)[0] for user, *queues in ends)]
            # A user who is given an impossible sum sends no more.
            with suppress(InputError):
                for user in users:
                    user.receive([forwarded if view == [seen] else view[0]])
                view.append(sum(user.send(*queues)[0] for user, *queues in ends))
            laws[-1][tuple(view)] += 1
    return laws


def _leaking_errors() -> Iterator[Witness]:
    for ma, mb in ascending_sizes(4):
        for seen, forwarded in permutations(range(2 - ma - mb, ma + mb, 2), 2):
            laws = _views(ma, mb, seen, forwarded)
            views = sum(laws, _Views())
            if leak := mutual_information([[law[view] for view in views] for law in laws]):
                yield {"ma": ma, "mb": mb, "seen": seen, "forwarded": forwarded, "leak": leak}


def _summed(witness: Witness) -> bool:
    """I(Y; S) = Σ p(s, y)·log2(p(y | s)/p(y)), term by term."""
    laws = _views(*(witness[name] for name in ("ma", "mb", "seen", "forwarded")))
    views = sum(laws, _Views())
    terms = (n * log2(Fraction(n * len(laws), views[y])) for law in laws for y, n in law.items())
    return bool(sum(terms) == witness["leak"] * views.total() != 0)


def _toy_faults() -> Iterator[Witness]:
    for symbols, parities, sender, frames in _TOYS:
        toy, found = Toy(symbols, parities, sender), {"symbols": symbols, "frames": frames}
        try:
            if fault := first_fault(toy, ["joint"], symbols=symbols * frames):
                yield found | {"leak": fault.leak, "decodable": fault.decodable}
        except (DeliveryError, ValueError, IndexError) as error:
            yield found | {"fault": str(error)}


CLAIMS = (
    Claim(
        "chained-wrong-sum",
        OURS,
        "the unprotected chained scheme stays secret when one sum is delivered wrong",
        "refuted",
        by_search("wrong first sums in increasing order, at (2, 4)", _leaking_errors, _summed),
        formula="I(Y_1, Y_2; S_A, S_B) = 0 whatever is forwarded for Y_1",
        reading="At ({ma}, {mb}), if Ray forwards {forwarded} when he saw {seen}, the two keys "
        "fall out of step, and two symbols leak {leak} of a bit.",
    ),
    Claim(
        "chained-noisy",
        OURS,
        "with padded parity, if no frame has more errors than its code corrects, both users "
        "decode and the run is the error-free run, whose leak is 0",
        "checked",
        Check(
            "toy codes on every input, and real protected exchanges at every label width with as "
            "many errors as their codes allow; joint mode, with fair, fresh and independent "
            "filler, for files of given lengths",
            runs=[noisy.faults, _toy_faults, filler.faults, exchanges.faults],
        ),
        formula="I(Y_1, …, Y_n; S_A, S_B) = 0 in the run with no errors\n"
        "total variation from that run ≤ P(a decoder errs) ≤ P(too many errors)",
        in_coq=InCoq(
            ["chained_noisy", *VALID_CHANNELS],
            f"{CONSTELLATIONS}, in joint mode, with {FILLER}; files of given lengths, which are "
            "public; any systematic codes; frame lengths, repetitions and shares of the key that "
            "depend only on past sums and key lengths, with pads that fit; errors that depend on "
            "the sums sent and on independent noise, all of which Ray sees. That the codes of "
            "exchange correct what they promise, and its bound on the chance of more errors, are "
            "tested and not proved",
            "with padded parity, if no frame has more errors than its code corrects, both users "
            "decode and the run is the error-free run, whose leak is 0. For any decoder, the noisy "
            "run's distance in total variation from a perfectly secret one is at most the chance "
            "that it errs, and so at most that of more than t wrong sums if it corrects t",
        ),
    ),
)
