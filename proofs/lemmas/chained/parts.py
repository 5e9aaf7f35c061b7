"""The key bits that a size's binary parts yield: a lower bound, and their sum in closed form."""

import z3

from exact.paper import formulas as f
from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import Z3, log2, pow2, real
from proofs.lemmas.chained.algebra import cancelling, division, halving, p, q, wider, width
from proofs.lemmas.library import Library, below, i, k, lemma, log_ma, ma, mb, n, size, x
from proofs.lemmas.paper.bounds import ORDERED, over_sums
from proofs.lemmas.powers import doubling, growth, log_of_power, power_product

HAS_PART = (size / pow2(i)) % 2 == 1


@lemma
def narrow_bits(lib: Library) -> Term:
    """The key bits of the parts narrower than 2^n. Each of 2^i positions yields i bits."""
    return lib.sum("narrow_bits", [size], z3.If(HAS_PART, i * pow2(i), 0))


def key_bits(lib: Library, count: Term) -> Term:
    """The key bits of all the positions below `count`. No part is as wide as 2^count."""
    return narrow_bits(lib)(count, count)


@lemma
def no_wider_parts(lib: Library) -> Theorem:
    bits = narrow_bits(lib)
    return lib.induct(
        "no-wider-parts",
        "a size below 2^k has no part of 2^k or more",
        on=n,
        start=k,
        given=[k >= 0, below(size, pow2(k))],
        show=bits(size, n) == bits(size, k),
        using=[growth(lib).at(n=n - 1), division(lib).at(x=size, width=pow2(n - 1), q=0)],
        unfold=[bits],
    )


@lemma
def widest_part(lib: Library) -> Theorem:
    bits, larger, unit = narrow_bits(lib), pow2(k) + x, pow2(n - 1)
    shifted = lib.prove(
        "even-shift",
        "adding an even number of widths keeps a quotient's parity",
        given=[width >= 1, size == x + width * (2 * q)],
        show=(size / width) % 2 == (x / width) % 2,
        using=[division(lib).at(q=x / width), division(lib).at(x=size, q=x / width + 2 * q)],
    )
    same = lib.induct(
        "same-narrow-parts",
        "adding 2^k changes no narrower part",
        on=n,
        start=0,
        given=[n <= k],
        show=bits(larger, n) == bits(x, n),
        using=[
            shifted.at(size=larger, width=unit, q=pow2(k - n)),
            power_product(lib).at(n=k, k=n - 1),
            doubling(lib).at(n=n - 1),
            doubling(lib).at(n=k - n),
        ],
        unfold=[bits],
    )
    top = lib.prove(
        "top-part",
        "the size 2^k + x has a part of 2^k",
        given=[k >= 0, below(x, pow2(k))],
        show=bits(larger, k + 1) == bits(larger, k) + k * pow2(k),
        using=[division(lib).at(x=larger, width=pow2(k), q=1)],
        unfold=[bits],
    )
    return lib.prove(
        "widest-part",
        "the size 2^k + x yields k·2^k more key bits than x does",
        given=[k >= 0, below(x, pow2(k))],
        show=z3.And(
            key_bits(lib, larger) == k * pow2(k) + key_bits(lib, x), key_bits(lib, x) == bits(x, k)
        ),
        using=[
            top,
            same.at(n=k),
            no_wider_parts(lib).at(size=larger, k=k + 1, n=larger),
            no_wider_parts(lib).at(size=x, n=x),
            no_wider_parts(lib).at(size=x, k=x, n=k),
            doubling(lib).at(n=k),
            doubling(lib).at(n=x),
        ],
    )


@lemma
def lower_parts(lib: Library) -> Theorem:
    bits, rest = narrow_bits(lib), lib.sum("narrow_parts", [size], z3.If(HAS_PART, pow2(i), 0))
    digit = lib.prove(
        "next-digit",
        "an odd number of widths is half as many double widths, and one width",
        given=[wider == 2 * width, z3.Or(q == 2 * p, q == 2 * p + 1)],
        show=q * width == p * wider + z3.If(q == 2 * p, 0, width),
    )
    widths = {"width": pow2(n - 1), "wider": pow2(n)}
    binary = lib.induct(
        "binary-digits",
        "the parts narrower than 2^n add up to the size's remainder by 2^n",
        on=n,
        start=0,
        given=[],
        show=size == (size / pow2(n)) * pow2(n) + rest(size, n),
        using=[
            halving(lib).at(x=size, **widths),
            digit.at(q=size / pow2(n - 1), p=size / pow2(n), **widths),
            doubling(lib).at(n=n - 1),
        ],
        unfold=[rest, pow2],
    )
    invariant = lib.induct(
        "narrow-parts",
        "the narrower parts fall short of n - 1 bits by less than 2^n in all",
        on=n,
        start=0,
        given=[],
        show=z3.And(
            below(rest(size, n), pow2(n)), (n - 1) * rest(size, n) - bits(size, n) < pow2(n) - n
        ),
        unfold=[rest, bits, pow2],
    )
    return lib.prove(
        "lower-parts",
        "a size from 2^k to 2^(k+1) - 1 yields more than k - 1 key bits on average",
        given=[k >= 0, below(x, pow2(k)), size == pow2(k) + x],
        show=key_bits(lib, size) > size * (k - 1),
        using=[
            widest_part(lib),
            binary.at(size=x, n=k),
            invariant.at(size=x, n=k),
            division(lib).at(width=pow2(k), q=0),
        ],
    )


@lemma
def rate_formula(lib: Library) -> Theorem:
    ramp = lib.sum("ramp_bits", [], key_bits(lib, i + 1))
    nothing = z3.And(ramp(0) == 0, key_bits(lib, z3.IntVal(0)) == 0)
    empty = lib.prove(
        "no-key-bits", "empty sums are 0", [], nothing, unfold=[ramp, narrow_bits(lib)]
    )
    upper = lib.induct(
        "upper-sizes",
        "the sizes from 2^k on repeat those from 0, with one more part each",
        on=n,
        start=0,
        given=[k >= 0, n < pow2(k)],
        show=ramp(pow2(k) + n) == ramp(pow2(k) - 1) + ramp(n) + (n + 1) * k * pow2(k),
        using=[widest_part(lib).at(x=n), empty],
        unfold=[ramp],
    )
    slope = lib.induct(
        "all-key-bits",
        "the sizes below 2^n yield 2^(n-1)·((n - 2)·2^n + 2) key bits in all",
        on=n,
        start=0,
        given=[],
        show=2 * ramp(pow2(n) - 1) == pow2(n) * ((n - 2) * pow2(n) + 2),
        using=[upper.at(k=n - 1, n=pow2(n - 1) - 1), doubling(lib).at(n=n - 1), empty],
        unfold=[pow2],
    )
    total, value = over_sums(lib, "fibre_bits", lambda count: key_bits(lib, count), ramp)
    numerator = log2(ma) * (mb - ma + 1) + (log2(ma) - 2) * ma + 2
    rate = f.rate_chained(Z3, ma, mb)
    closed = lib.prove(
        "closed-form",
        "two slopes and the flat top add up to rate_chained",
        given=[
            *ORDERED,
            log2(ma) == k,
            2 * p == ma * ((k - 2) * ma + 2),
            q == k * ma,
            x == 2 * p + (mb - ma + 1) * q,
        ],
        show=x / real(ma) / real(mb) == rate,
        using=[
            cancelling(lib).at(left=x, factor=ma, right=numerator),
            cancelling(lib).at(left=numerator, factor=mb, right=rate),
            cancelling(lib).at(left=x / real(ma), factor=mb, right=rate),
        ],
    )
    return lib.prove(
        "chained-rate-formula",
        "the key bits of all M_A·M_B pairs, divided by their number, are rate_chained",
        given=[*ORDERED, log_ma >= 0, ma == pow2(log_ma)],
        show=total / real(ma) / real(mb) == rate,
        using=[
            value,
            closed.at(k=log_ma, p=ramp(ma - 1), q=key_bits(lib, ma), x=total),
            slope.at(n=log_ma),
            widest_part(lib).at(k=log_ma, x=0),
            log_of_power(lib).at(n=log_ma),
            empty,
        ],
    )
