"""Blocks of L sums: how many blocks of pairs lie behind each, and the mean logarithm of that.

Block number x has the sums that the L digits of x name, in base M_A + M_B - 1.
"""

import z3

from exact.paper import formulas as f
from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import INT, REAL, Z3, log2, pow2
from proofs.lemmas.chained.algebra import cancelling, division, times
from proofs.lemmas.library import Library, below, i, j, lemma, log_ma, ma, mb, n, size, x
from proofs.lemmas.paper.bounds import ORDERED, SUMS, pmf_sums_to_one, thm1
from proofs.lemmas.paper.fibres import fibre, fibre_profile, point
from proofs.lemmas.powers import log_laws, power_product

L = z3.Int("block_length")
power = z3.Function("power", INT, INT, INT)
_rest, _first_size, _higher, _block_size = (
    z3.Function(name, INT, INT, INT, INT, INT)
    for name in ("other_digits", "first_size", "higher_digits", "block_size")
)

# `thm1` and `pmf_sums_to_one` define these: Σ |ψ⁻¹(y)|·log2|ψ⁻¹(y)| and Σ |ψ⁻¹(y)|.
_log_pairs = z3.Function("log_pairs", INT, INT, INT, REAL)
_all_pairs = z3.Function("all_pairs", INT, INT, INT, INT)


def _fibre(lib: Library, digit: Term) -> Term:
    return fibre(lib, ma, mb, point(SUMS, digit))


@lemma
def _definitions(lib: Library) -> None:
    lib.define(power(x, n), 1, lambda previous: previous * x)
    # These two do not recur. As names, they keep division out of the inductions.
    lib.define(_rest(ma, mb, x, n), x / SUMS, lambda same: same)
    lib.define(_first_size(ma, mb, x, n), _fibre(lib, x % SUMS), lambda same: same)
    lib.define(_higher(ma, mb, x, n), x, lambda previous: _rest(ma, mb, previous, 0))
    last = _first_size(ma, mb, _higher(ma, mb, x, n - 1), 0)
    lib.define(_block_size(ma, mb, x, n), 1, lambda previous: previous * last)


def block_size(lib: Library, block: Term, length: Term) -> Term:
    """The product of the block's fibre sizes."""
    _definitions(lib)
    return _block_size(ma, mb, block, length)


@lemma
def block_sums(lib: Library) -> tuple[Term, Term]:
    """Over the first n blocks: the sum of their sizes, and of size·log2(size)."""
    count = block_size(lib, i, L)
    return (
        lib.sum("block_pairs", [ma, mb, L], count),
        lib.sum("block_logs", [ma, mb, L], count * log2(count)),
    )


@lemma
def block_size_range(lib: Library) -> Theorem:
    count, first = block_size(lib, x, n), _first_size(ma, mb, x, 0)
    one_sum = lib.prove(
        "first-size-range",
        "a sum has from 1 to M_A pairs behind it",
        given=ORDERED,
        show=z3.And(first >= 1, first <= ma),
        using=[fibre_profile(lib).at(i=x % SUMS)],
        unfold=[_first_size],
    )
    return lib.induct(
        "block-size-range",
        "a block of n sums has from 1 to M_A^n blocks of pairs behind it",
        on=n,
        start=0,
        given=ORDERED,
        show=z3.And(count >= 1, count <= power(ma, n)),
        using=[one_sum.at(x=_higher(ma, mb, x, n - 1))],
        unfold=[_block_size, power],
    )


@lemma
def power_of_size(lib: Library) -> Theorem:
    _definitions(lib)
    return lib.induct(
        "power-of-size",
        "M_A^n = 2^(n·m_A)",
        on=n,
        start=0,
        given=[log_ma >= 0, ma == pow2(log_ma)],
        show=power(ma, n) == pow2(n * log_ma),
        using=[power_product(lib).at(k=log_ma, n=n * log_ma)],
        unfold=[power, pow2],
    )


@lemma
def _no_digits(lib: Library) -> Theorem:
    show = z3.And(block_size(lib, x, z3.IntVal(0)) == 1, _higher(ma, mb, x, 0) == x)
    summary = "the empty block has size 1"
    return lib.prove("no-digits", summary, [], show, unfold=[_higher, _block_size])


@lemma
def _lowest_digit(lib: Library) -> Theorem:
    count, first = block_size(lib, x, n + 1), _first_size(ma, mb, x, 0)
    rest = _rest(ma, mb, x, 0)
    return lib.induct(
        "lowest-digit",
        "a block's size is that of its first sum times that of the rest",
        on=n,
        start=0,
        given=[i == rest],
        show=z3.And(
            _higher(ma, mb, x, n + 1) == _higher(ma, mb, i, n),
            _higher(ma, mb, x, n) == z3.If(n == 0, x, _higher(ma, mb, i, n - 1)),
            count == block_size(lib, i, n) * first,
        ),
        using=[_no_digits(lib)],
        unfold=[_higher, _block_size],
    )


@lemma
def _one_block_longer(lib: Library) -> Theorem:
    pairs, logs = block_sums(lib)
    count, first = block_size(lib, x, L), x * SUMS
    last, height = block_size(lib, first + n - 1, L + 1), _fibre(lib, n - 1)
    digits = lib.prove(
        "first-digit",
        "a digit below the base is the remainder",
        given=[below(j, SUMS), x == i * SUMS + j],
        show=z3.And(_rest(ma, mb, x, 0) == i, _first_size(ma, mb, x, 0) == _fibre(lib, j)),
        using=[division(lib).at(width=SUMS, q=i)],
        unfold=[_rest, _first_size],
    )
    extended = lib.prove(
        "extended-block",
        "one more sum multiplies the size by that of its fibre",
        given=[*ORDERED, L >= 0, below(n - 1, SUMS)],
        show=z3.And(last == count * height, log2(last) == log2(count) + log2(height)),
        using=[
            _lowest_digit(lib).at(x=first + n - 1, i=x, n=L),
            digits.at(x=first + n - 1, i=x, j=n - 1),
            log_laws(lib).at(i=count, j=height),
            block_size_range(lib).at(n=L),
            fibre_profile(lib).at(i=n - 1),
        ],
    )
    return lib.induct(
        "one-block-longer",
        "the sums over the blocks that extend one block",
        on=n,
        start=0,
        given=[*ORDERED, L >= 0, first >= 0, n <= SUMS],
        show=z3.And(
            pairs(ma, mb, L + 1, first + n)
            == pairs(ma, mb, L + 1, first) + count * _all_pairs(ma, mb, n),
            logs(ma, mb, L + 1, first + n)
            == logs(ma, mb, L + 1, first)
            + count * log2(count) * _all_pairs(ma, mb, n)
            + count * _log_pairs(ma, mb, n),
        ),
        using=[
            extended,
            times(lib, count, _all_pairs(ma, mb, n), _all_pairs(ma, mb, n - 1) + height),
            times(
                lib, count * log2(count), _all_pairs(ma, mb, n), _all_pairs(ma, mb, n - 1) + height
            ),
            times(
                lib, count, _log_pairs(ma, mb, n), _log_pairs(ma, mb, n - 1) + height * log2(height)
            ),
            times(lib, log2(last), last, count * height),
            times(lib, count * height, log2(last), log2(count) + log2(height)),
        ],
        unfold=[pairs, logs, _all_pairs, _log_pairs],
    )


@lemma
def mean_log_size(lib: Library) -> Theorem:
    pairs, logs = block_sums(lib)
    known = [thm1(lib), pmf_sums_to_one(lib)]
    each, each_log = _all_pairs(ma, mb, SUMS), _log_pairs(ma, mb, SUMS)
    count = block_size(lib, n - 1, L)
    longer = lib.induct(
        "all-blocks-longer",
        "the sums over the blocks that extend the first n blocks",
        on=n,
        start=0,
        given=[*ORDERED, L >= 0],
        show=z3.And(
            pairs(ma, mb, L + 1, n * SUMS) == pairs(ma, mb, L, n) * each,
            logs(ma, mb, L + 1, n * SUMS)
            == logs(ma, mb, L, n) * each + pairs(ma, mb, L, n) * each_log,
        ),
        using=[
            _one_block_longer(lib).at(x=n - 1, n=SUMS),
            times(lib, each, pairs(ma, mb, L, n), pairs(ma, mb, L, n - 1) + count),
            times(lib, each_log, pairs(ma, mb, L, n), pairs(ma, mb, L, n - 1) + count),
            times(lib, each, logs(ma, mb, L, n), logs(ma, mb, L, n - 1) + count * log2(count)),
        ],
        unfold=[pairs, logs],
    )
    start = lib.prove(
        "one-empty-block",
        "there is one block of no pairs",
        given=[],
        show=z3.And(
            *(z3.And(pairs(ma, mb, 0, end) == end, logs(ma, mb, 0, end) == 0) for end in (0, 1))
        ),
        using=[_no_digits(lib).at(x=0), log_laws(lib).at(i=1, j=1)],
        unfold=[pairs, logs],
    )
    blocks, total = power(SUMS, L), power(ma * mb, L)
    mean, fewer = z3.Real("mean_log"), power(SUMS, L - 1)
    summed = lib.induct(
        "all-blocks",
        "if log2(size) has a given mean over one pair, it has L times that mean over L pairs",
        on=L,
        start=0,
        given=[*ORDERED, size >= 1, each == size, each_log == size * mean],
        show=z3.And(
            blocks >= 1,
            power(size, L) >= 1,
            pairs(ma, mb, L, blocks) == power(size, L),
            logs(ma, mb, L, blocks) == power(size, L) * L * mean,
        ),
        using=[
            longer.at(block_length=L - 1, n=fewer),
            start,
            times(lib, size, pairs(ma, mb, L - 1, fewer), power(size, L - 1)),
            times(lib, size * mean, pairs(ma, mb, L - 1, fewer), power(size, L - 1)),
            times(lib, size, logs(ma, mb, L - 1, fewer), power(size, L - 1) * (L - 1) * mean),
            times(lib, L * mean, power(size, L), power(size, L - 1) * size),
        ],
        unfold=[power],
        example=[ma == 1, mb == 1],
    )
    hat = f.bound(Z3, ma, mb)
    return lib.prove(
        "mean-log-size",
        "over all (M_A·M_B)^L blocks of pairs, the mean of log2(size) is L·R̂",
        given=[*ORDERED, L >= 0],
        show=z3.And(
            blocks >= 1,
            total >= 1,
            pairs(ma, mb, L, blocks) == total,
            logs(ma, mb, L, blocks) == total * L * hat,
        ),
        using=[
            summed.at(size=ma * mb, mean_log=hat),
            cancelling(lib).at(left=each_log / ma, factor=mb, right=hat),
            cancelling(lib).at(left=each_log, factor=ma, right=mb * hat),
            *known,
        ],
    )
