"""Section V, in exact arithmetic: degrees of freedom, and the space of precoders."""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from exact.numbers.literals import parse_point
from exact.numbers.points.vector import Point, point_text
from exact.paper.precoder_space import IntegerChannel, Matrix, as_complex, orbit_dimensions
from proofs.claims.claim import OURS, Check, Claim, InCoq, Witness, by_search

ANTENNAS = [(m, n) for n in range(1, 6) for m in range(n, 2 * n)]
SAMPLED = "exact ranks on seeded Gaussian-integer channels, for every N <= 5 and N <= M < 2N"
FULL_JOINT_RANK = "every M and N, and all complex channels where [H_A, -H_B] has full rank"


def _precoders(spread: int = 99) -> Iterator[tuple[int, int, IntegerChannel, Matrix]]:
    for (m, n), seed in product(ANTENNAS, range(2)):
        generator = random.Random(seed)
        channel = IntegerChannel.drawn(m, n, generator, spread)
        yield m, n, channel, [channel.aligned_column(generator, spread) for _ in range(2 * n - m)]


def _wrong_freedom() -> Iterator[Witness]:
    for n, m in product(range(1, 6), range(1, 12)):
        found = len(IntegerChannel.drawn(m, n, random.Random(0)).aligned_basis()) // 2
        if m >= n and found != max(2 * n - m, 0):
            yield {"ma": None, "mb": None, "m": m, "n": n, "found": found}


def _described(m: int, n: int, channel: IntegerChannel, columns: Matrix) -> Witness:
    entries = [as_complex(column) for column in columns]
    g_a, g_b = (
        [[column[row] for column in entries] for row in rows]
        for rows in (range(n), range(n, 2 * n))
    )
    matrices = zip(("h_a", "h_b", "g_a", "g_b"), (*channel.matrices(), g_a, g_b), strict=True)
    written = {name: [list(map(point_text, row)) for row in matrix] for name, matrix in matrices}
    return {"ma": None, "mb": None, "m": m, "n": n, **written}


def _read(witness: Witness, name: str) -> list[list[Point]]:
    return [list(map(parse_point, row)) for row in witness[name]]


def _product(witness: Witness, user: str) -> list[list[Point]]:
    columns = list(zip(*_read(witness, f"g_{user}"), strict=True))
    return [
        [sum((h * g for h, g in zip(row, column, strict=True)), start=0) for column in columns]
        for row in _read(witness, f"h_{user}")
    ]


def _column_powers(witness: Witness, user: str) -> list[Fraction]:
    columns = zip(*_read(witness, f"g_{user}"), strict=True)
    return [Fraction(sum(x.real * x.real + x.imag * x.imag for x in column)) for column in columns]


def _wrong_dimensions() -> Iterator[Witness]:
    for m, n, channel, columns in _precoders(spread=3):
        found, stated = channel.dimension(columns), 2 * (len(columns) ** 2 - 1)
        if found != stated:
            yield {**_described(m, n, channel, columns), "dimension": found, "stated": stated}


def _has_a_circle(witness: Witness) -> bool:
    """A common phase keeps alignment and both powers, so the point is not isolated."""
    powers = {sum(_column_powers(witness, user)) for user in "ab"}
    aligned = _product(witness, "a") == _product(witness, "b")
    return aligned and len(powers) == 2 and min(powers) > 0 and witness["n"] == witness["m"] == 1


def _wrong_space() -> Iterator[Witness]:
    """Power is quadratic along a ray, so the ray meets the limit once if its power is positive."""
    for m, n, channel, columns in _precoders():
        d = len(columns)
        real_dimension = d * len(channel.aligned_basis())
        if real_dimension != 2 * d * d or not any(channel.power(columns, user) for user in (0, 1)):
            yield {**_described(m, n, channel, columns), "dimension": real_dimension}


def _off_the_correction() -> Iterator[Witness]:
    for m, n, channel, columns in _precoders():
        d, whole = len(columns), channel.dimension(columns)
        found = [whole - orbit for orbit in (0, *orbit_dimensions(columns))]
        if found != [2 * d * d - 1, 2 * d * d - 2, d * d - 1]:
            yield {**_described(m, n, channel, columns), "dimensions": found}


def _both_tight() -> Iterator[Witness]:
    """Scale one column that costs Alice more, and one that costs Bob more."""
    for seed in range(100):
        generator = random.Random(seed)
        channel = IntegerChannel.drawn(2, 2, generator, spread=1)
        columns = [channel.aligned_column(generator, spread=1) for _ in range(2)]
        (a, b), (c, d) = ([channel.power([column], user) for user in (0, 1)] for column in columns)
        if a > b and d > c:
            scales = [Fraction(2 * share, a * d - b * c) for share in (d - c, a - b)]
            yield {**_described(2, 2, channel, columns), "squared_column_scales": scales}


def _is_tight(witness: Witness) -> bool:
    scales = witness["squared_column_scales"]
    alice, bob = (_column_powers(witness, user) for user in "ab")
    loads = [sum(s * p for s, p in zip(scales, powers, strict=True)) for powers in (alice, bob)]
    channels = (_read(witness, name) for name in ("h_a", "h_b"))
    invertible = all(p * s != q * r for (p, q), (r, s) in channels)
    # Strict inequalities survive a small change of the channel, so the probability is positive.
    robust = invertible and alice[0] > bob[0] and alice[1] < bob[1] and min(scales) > 0
    return (
        robust and loads == [witness["n"]] * 2 and _product(witness, "a") == _product(witness, "b")
    )


CLAIMS = (
    Claim(
        "mimo-dof",
        "Section V-A",
        "on channels of full joint rank, the users can align d = 2N - M independent columns and no "
        "more, and none if M >= 2N",
        "checked",
        Check(
            "exact ranks on seeded Gaussian-integer channels, N <= 5 and N <= M <= 11",
            _wrong_freedom,
        ),
        formula="d = max(2N - M, 0)",
        in_coq=InCoq(
            ["mimo_dof"],
            f"{FULL_JOINT_RANK}; Ray gets d independent streams if H_A and H_B have rank N too",
        ),
    ),
    Claim(
        "prop6",
        "Proposition 6",
        "the space of precoders has real dimension 2(d² - 1)",
        "refuted",
        by_search(
            "antennas in increasing order; the power limit is one real equation, and removes one "
            "dimension, so with d = 1 the space is a circle and not isolated points",
            _wrong_dimensions,
            _has_a_circle,
        ),
        formula="dim = 2(d² - 1)",
        reading="With M = {m} and N = {n}, H_A = {h_a} and H_B = {h_b}, the space has dimension "
        "{dimension} at G_A = {g_a} and G_B = {g_b}, not {stated}.",
    ),
    Claim(
        "prop6-corrected",
        OURS,
        "on channels of full joint rank, the aligned precoders form a complex space of dimension "
        "d², and each ray in it meets the power limit once",
        "checked",
        Check(SAMPLED, _wrong_space),
        formula="dim = d² over the complex numbers",
        in_coq=InCoq(["prop6_corrected"], FULL_JOINT_RANK),
    ),
    Claim(
        "prop6-dimensions",
        OURS,
        "at the power limit, the real dimension is 2d² - 1: 2d² - 2 modulo a phase, and d² - 1 "
        "modulo the unitary group",
        "checked",
        Check(SAMPLED, _off_the_correction),
        formula="dim = 2d² - 1",
    ),
    Claim(
        "mimo-both-tight",
        "Section V-B",
        "both power limits can be met with equality only with probability 0",
        "refuted",
        by_search(
            "M = N = 2, the fewest antennas with d >= 2; nearby channels are witnesses too",
            _both_tight,
            _is_tight,
        ),
        formula="P(some aligned pair has ‖G_A‖² = ‖G_B‖² = N) = 0",
        reading="With M = N = {n}, H_A = {h_a} and H_B = {h_b}, scale the powers of the columns "
        "of G_A = {g_a} and G_B = {g_b} by {squared_column_scales}. Both limits are then "
        "met.",
    ),
)
