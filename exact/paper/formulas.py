"""Every closed form, written once.

With `PYTHON` as `ops`, a formula gives the number in a table or the decision of an
encoder. `proofs` passes other operations and gets the z3 term or the sympy expression.
Sections and theorems are those of arXiv:1507.01098. `ma` and `mb` are M_A and M_B,
and `log_ma` is m_A.
"""

from exact.paper.operations import Operations, Term, least, remainder


def pam_point(ops: Operations, size: Term, index: Term) -> Term:
    """The PAM point with `index` points below it."""
    return 2 * index - (size - 1)


def pam_index(ops: Operations, size: Term, point: Term) -> Term:
    """The inverse of `pam_point`."""
    return ops.floor_div(point + size - 1, 2)


def fibre_size(ops: Operations, ma: Term, mb: Term, y: Term) -> Term:
    """|ψ⁻¹(y)|, the trapezoid of Proposition 3, for any M_A <= M_B."""
    slope = ops.where(abs(y) <= mb - ma, ma, ops.floor_div(ma + mb - abs(y), 2))
    reachable = ops.both(remainder(ops, y + ma + mb, 2) == 0, abs(y) < ma + mb)
    return ops.where(reachable, slope, 0)


def guaranteed_alice(ops: Operations, ma: Term, x: Term) -> Term:
    """2 ** s(x_A), by Proposition 4."""
    return ops.floor_div(ma + 1 - abs(x), 2)


def guaranteed_bob(ops: Operations, ma: Term, mb: Term, x: Term) -> Term:
    """2 ** s(x_B), by Proposition 4."""
    return ops.where(abs(x) <= mb - 2 * ma + 1, ma, ops.floor_div(mb + 1 - abs(x), 2))


def bound(ops: Operations, ma: Term, mb: Term) -> Term:
    """R̂, by Theorem 1, for any M_A <= M_B."""
    flat = ops.ratio(ops.log2(ma) * (mb - ma + 1), mb)
    return flat + ops.ratio(ops.ratio(2 * ops.log2_hyperfactorial(ma - 1), ma), mb)


def mean_guaranteed(ops: Operations, size: Term, partner_size: Term) -> Term:
    """R̃: Proposition 4 averaged over a user's points, for any two sizes."""
    slope = least(ops, ops.floor_div(size, 2), partner_size)
    middle = (size - 2 * slope) * ops.log2(least(ops, slope + 1, partner_size))
    return ops.ratio(2 * ops.log2_factorial(slope) + middle, size)


def _in_band(ops: Operations, size: Term, k: Term, x: Term) -> Term:
    outer = ops.where(k == 0, size - 1, size - 1 - 2 * ops.pow2(k))
    return ops.both(size - 1 - 4 * ops.pow2(k) < abs(x), abs(x) <= outer)


def in_level_alice(ops: Operations, ma: Term, log_ma: Term, k: Term, x: Term) -> Term:
    """Whether x is on Alice's level k, for k = 0..m_A (Section IV-A)."""
    return ops.both(ops.where(k == 0, True, k <= log_ma - 2), _in_band(ops, ma, k, x))


def in_level_bob(ops: Operations, ma: Term, mb: Term, log_ma: Term, k: Term, x: Term) -> Term:
    """Whether x is on Bob's level k, for k = 0..m_A (Section IV-A)."""
    return ops.where(k == log_ma, abs(x) <= mb - 2 * ma - 1, _in_band(ops, mb, k, x))


def in_level_coop(ops: Operations, ma: Term, mb: Term, k: Term, x: Term) -> Term:
    """Whether ⌊s(x_B)⌋ = k (Section IV-B)."""
    guaranteed = guaranteed_bob(ops, ma, mb, x)
    return ops.both(ops.pow2(k) <= guaranteed, guaranteed < 2 * ops.pow2(k))


def level_size_alice(ops: Operations, log_ma: Term, k: Term) -> Term:
    """The number of points on Alice's level k >= 1, by Proposition 5."""
    return ops.where(k <= log_ma - 2, 2 * ops.pow2(k), 0)


def level_size_bob(ops: Operations, ma: Term, mb: Term, log_ma: Term, k: Term) -> Term:
    """The number of points on Bob's level k >= 1, by Proposition 5."""
    return ops.where(k == log_ma, mb - 2 * ma, 2 * ops.pow2(k))


def level_size_coop(ops: Operations, ma: Term, mb: Term, log_ma: Term, k: Term) -> Term:
    """The number of Bob's points with ⌊s(x_B)⌋ = k, from the proof of Theorem 3."""
    return ops.where(k == log_ma, mb - 2 * ma + 2, 2 * ops.pow2(k))


def descend(ops: Operations, node: Term, bit: Term) -> Term:
    """The child of a node of the labelling tree. Each depth is numbered from 0, left to right."""
    return 2 * node + bit


def weighted_powers(ops: Operations, n: Term) -> Term:
    """The sum of k * 2^k for k = 1..n, from the proof of Theorem 2."""
    return n * ops.pow2(n + 2) - (n + 1) * ops.pow2(n + 1) + 2


def rate_alice(ops: Operations, ma: Term) -> Term:
    """The bits per symbol that Alice's tree encoder labels secret (Theorem 2)."""
    return ops.log2(ma) - 3 + ops.ratio(4, ma)


def rate_bob(ops: Operations, ma: Term, mb: Term) -> Term:
    """The bits per symbol that Bob's tree encoder labels secret (Theorem 2)."""
    return ops.log2(ma) - ops.ratio(4 * (ma - 1), mb)


def rate_coop(ops: Operations, ma: Term, mb: Term) -> Term:
    """The bits per symbol that the cooperative encoder labels secret (Theorem 3)."""
    return rate_bob(ops, ma, mb) + ops.ratio(2 * ops.log2(ma), mb)


def gap_alice(ops: Operations, ma: Term, mb: Term) -> Term:
    """Δ_A = |R̃_A - R_A|."""
    return abs(mean_guaranteed(ops, ma, mb) - rate_alice(ops, ma))


def gap_bob(ops: Operations, ma: Term, mb: Term) -> Term:
    """Δ_B = |R̃_B - R_B|."""
    return abs(mean_guaranteed(ops, mb, ma) - rate_bob(ops, ma, mb))


def gap_coop(ops: Operations, ma: Term, mb: Term) -> Term:
    """Δ_A^c = |R̂ - R_A|, with cooperation."""
    return abs(bound(ops, ma, mb) - rate_coop(ops, ma, mb))


def fibre_position(ops: Operations, mb: Term, index_a: Term, index_b: Term) -> Term:
    """How many pairs with the same sum have a smaller point of Alice's."""
    return least(ops, index_a, mb - 1 - index_b)


def join_positions(ops: Operations, so_far: Term, position: Term, size: Term) -> Term:
    """Append one mixed-radix digit."""
    return so_far * size + position


def in_part(ops: Operations, size: Term, position: Term, width: Term) -> Term:
    """Whether `position` is in the part of 0..size-1 that has this width, a power of two.

    There is one part for each binary 1 of `size`, the widest first.
    """
    whole = ops.floor_div(size, width)
    return ops.both(remainder(ops, whole, 2) == 1, ops.floor_div(position, width) == whole - 1)


def alice_share(ops: Operations, key_bits: Term, turn: Term) -> Term:
    """How many key bits are Alice's in joint mode. An odd bit goes to each user in turn."""
    return ops.floor_div(key_bits + remainder(ops, turn, 2), 2)


def pad_bit(ops: Operations, bit: Term, key: Term) -> Term:
    """The one-time pad, which is its own inverse."""
    return remainder(ops, bit + key, 2)


def rate_chained(ops: Operations, ma: Term, mb: Term) -> Term:
    """The chained scheme's key bits per symbol at L = 1, for powers of two with M_A <= M_B.

    Each of the two slopes has fibres of 1..M_A-1 pairs, and half of those sizes have a
    part of 2^k pairs, for each k < m_A.
    """
    bits = ops.log2(ma)
    return ops.ratio(bits * (mb - ma + 1) + (bits - 2) * ma + 2, mb)


Cells = list[tuple[Term, Term]]
"""Pairs (h, c) that add c·h·log2(h) to M_A²·M_B times a leak. See `exact.paper.leak`."""


def area_under(ops: Operations, sums: Term, speed: Term, place: Term, slope: Term) -> Term:
    """The sum of min(speed·r, place + slope·r) for r < sums, if the first line is the steeper."""
    gain = speed - slope
    kink = least(ops, sums, ops.floor_div(place, ops.where(gain > 0, gain, 1)) + 1)
    return gain * _triangle(ops, kink) + slope * _triangle(ops, sums) + place * (sums - kink)


def _triangle(ops: Operations, n: Term) -> Term:
    return ops.floor_div(n * (n - 1), 2)


def _growing(ops: Operations, ma: Term, run: Term, sums: Term, start: Term, end: Term) -> Cells:
    """Sums that cut one run: at the r-th, r/run of the words have gone from `start` to `end`."""
    moved = 2 * ops.floor_div(ma, run) * _triangle(ops, sums)
    return [(start, 2 * sums * ma - moved), (end, moved)]


def _sliding(
    ops: Operations, ma: Term, run: Term, sums: Term, copies: Term, *steps: tuple[Term, Term, Term]
) -> Cells:
    """Sums of M_A pairs. At the r-th, the first r/run of the words have lost `run` in height.

    Each step (rise, place, slope) adds its rise, from the step before up to word place + slope·r.
    """
    speed, triangle = ops.floor_div(ma, run), _triangle(ops, sums)
    cells, lost_before, kept_before = [(ma, -copies * sums * ma)], 0, 0
    for rise, place, slope in (*steps, (0, ma, 0)):
        lost = area_under(ops, sums, speed, place, slope)
        kept = place * sums + slope * triangle - lost
        cells.append((ma - run + rise - run, copies * (lost - lost_before)))
        cells.append((ma - run + rise, copies * (kept - kept_before)))
        lost_before, kept_before = lost, kept
    return cells


def cells_alice(ops: Operations, ma: Term, mb: Term, k: Term) -> Cells:
    """The sums that cut Alice's level k. The half-full window counts as level m_A - 1."""
    run = ops.pow2(k)
    is_level = 2 * run < ma
    return [
        *_growing(ops, ma, run, ops.where(is_level, run, 1), run, 2 * run),
        *_growing(ops, ma, run, ops.where(is_level, run, 0), ma - run, ma - 2 * run),
    ]


def cells_bob(ops: Operations, ma: Term, mb: Term, k: Term) -> Cells:
    """The sums that cut Bob's level k. At M_B = 2·M_A, his top level is m_A - 1 and not m_A."""
    run, word = ops.pow2(k), ops.where(mb == 2 * ma, 2, 1)
    top = ops.floor_div(ma, word)
    sliding = _sliding(ops, ma, run, ops.where(run < top, run, 0), 2, (top, word * run, word))
    return [*_growing(ops, ma, run, run, run, 2 * run), *sliding]


def cells_coop(ops: Operations, ma: Term, mb: Term, k: Term) -> Cells:
    """The sums that cut the cooperative level k. At M_B = 2·M_A the top level has two points.

    Then the window holds both, and cuts level m_A - 1 beyond them. The middle sum counts as a
    third copy of its neighbours.
    """
    run, half, narrow = ops.pow2(k), ops.floor_div(ma, 2), mb == 2 * ma
    sums = ops.where(narrow, ops.where(run < half, run, 1), 0)
    copies, low = ops.where(ops.both(run == half, run > 1), 3, 2), run <= 2
    first = ops.where(low, 0, run - 2)
    steps = (
        (half, first, 1),
        (half + ma, ops.where(low, 0, run), ops.where(low, 2, 1)),
        (ops.where(low, ma, half), ops.where(low, run, 2 * first), ops.where(low, 1, 2)),
    )
    return [
        *_growing(ops, ma, run, run, 2 * run - 1, run - 1),
        *_sliding(ops, ma, run, ops.where(narrow, 0, run), 2, (ma, run, 1)),
        *_sliding(ops, ma, run, sums, copies, *steps),
    ]
