"""I(queue; Y₁ ... Yₙ) for n i.i.d. symbols whose words have several lengths.

The words run together, so the leak does not add. The posterior of the queue is that of one
symbol's word, followed by that of the next. Views with equal posteriors form one class, which is a
sufficient statistic. Its first view stands for it, so the witness is that of a full listing.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import product
from operator import add

from exact.information.chunks import Runner
from exact.information.convolution import summed_by_key
from exact.secrecy.joint_pmf.factored import FactoredPmf
from exact.secrecy.joint_pmf.outcomes import MAX_OUTCOMES, check_weights
from exact.secrecy.leakage.iid import table_of_one, too_many
from exact.secrecy.leakage.listed import SMALL_SUPPORT, secret_marginal, stream_leakage
from exact.secrecy.leakage.prefixes import PosteriorClass, QueuePmf, as_queues, depths_of
from exact.secrecy.leakage.reducer import Leakage, Rise, reduced
from exact.secrecy.leakage.workload import integer_cost

MAX_STREAM_SUPPORT = 1 << 17
MAX_DENSITIES = 1 << 30
MAX_DISTINCT_DENSITIES = 1 << 23
MAX_QUEUE_BITS = 20


def iid_stream_leakage(pmf: FactoredPmf, symbols: int, runner: Runner) -> Leakage:
    """From the pmf of one symbol. The witness's view has one of its views for each symbol."""
    table = table_of_one(pmf, symbols, MAX_STREAM_SUPPORT)
    rows = {view: as_queues(row) for view, row in table.items()}
    merged: dict[object, tuple[int, PosteriorClass]] = {}
    for view, row in rows.items():
        own = PosteriorClass.of(row)
        first, known = merged.get(own.weights, (view, own._replace(times=0)))
        merged[own.weights] = first, own._replace(times=known.times + own.times)
    views, classes = zip(*merged.values(), strict=True)
    overall = secret_marginal(rows)
    prior, total = PosteriorClass.of(overall), overall.total()
    listed = sum(len(own.weights) for own in classes) ** symbols
    bits = sum(depths_of(overall)) * symbols
    peak = max(own.total for own in classes) ** symbols << bits
    bound, entries = peak * prior.total**symbols, len(classes) ** symbols << bits
    fits = (
        bits <= MAX_QUEUE_BITS
        and entries * integer_cost(max(bound, total**symbols)) ** 2 <= MAX_DENSITIES
        and min(entries, peak) * integer_cost(peak) ** 2 <= MAX_DISTINCT_DENSITIES
    )
    if listed > SMALL_SUPPORT and fits:
        from exact.secrecy.leakage.iid_arrays import density_sums

        def witness_at(chosen: Sequence[int]) -> Rise:
            seen = tuple(views[index] for index in chosen)
            row = _in_turn([rows[view] for view in seen])
            return stream_leakage({seen: row}, _in_turn([overall] * symbols)).rise()

        return reduced(density_sums(classes, prior, symbols, bound, runner), witness_at)
    if listed > MAX_OUTCOMES:
        raise too_many(symbols)
    check_weights(symbols * total.bit_length(), listed)
    pmfs = [{words: weight * own.times for words, weight in own.weights} for own in classes]
    chosen = zip(product(views, repeat=symbols), product(pmfs, repeat=symbols), strict=True)
    return stream_leakage({seen: _in_turn(own) for seen, own in chosen})


def _in_turn(symbols: Sequence[QueuePmf]) -> QueuePmf:
    """The pmf of what one symbol after another takes from the queues."""

    def followed(earlier: QueuePmf, later: QueuePmf) -> QueuePmf:
        words = [tuple(map(add, start, end)) for start in earlier for end in later]
        return summed_by_key(words, [m * n for m in earlier.values() for n in later.values()])

    return reduce(followed, symbols)
