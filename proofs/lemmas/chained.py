"""The chained scheme: one round for all sizes, induction over rounds, and the rate."""

import z3

from exact.paper import formulas as f
from exact.paper.operations import remainder
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import INT, REAL, Z3, log2, pow2
from proofs.lemmas.fibres import fibre, fibre_interval, point
from proofs.lemmas.library import Library, below, i, j, k, lemma, ma, mb, n, size, x, y
from proofs.lemmas.powers import doubling, log_laws, log_of_power

position, width, p, q, r = z3.Ints("position width p q r")


@lemma
def positions_number_the_fibre(lib: Library) -> Theorem:
    total = point(ma, i) + point(mb, j)
    count, place = fibre(lib, ma, mb, total), f.fibre_position(Z3, mb, i, j)
    # Moving along the fibre by t raises Alice's index and lowers Bob's.
    other_i, other_j = i + position - place, j - position + place
    is_pair = z3.And(below(other_i, ma), below(other_j, mb))
    return lib.prove(
        "positions-number-the-fibre",
        "the pairs of one sum have the positions 0..|ψ⁻¹(y)|-1, each once",
        given=[below(i, ma), below(j, mb)],
        show=z3.And(
            below(place, count),
            is_pair == below(position, count),
            z3.Implies(is_pair, f.fibre_position(Z3, mb, other_i, other_j) == position),
            count
            == z3.If(ma <= mb, f.fibre_size(Z3, ma, mb, total), f.fibre_size(Z3, mb, ma, total)),
        ),
        using=[fibre_interval(lib).at(n=ma, y=total)],
    )


@lemma
def division(lib: Library) -> Theorem:
    return lib.prove(
        "division",
        "a quotient is q exactly on the q-th block",
        given=[width >= 1],
        show=(x / width == q) == z3.And(q * width <= x, x < q * width + width),
    )


@lemma
def joining_is_one_to_one(lib: Library) -> Theorem:
    joined = f.join_positions(Z3, i, j, size)
    return lib.prove(
        "joining-is-one-to-one",
        "a position below n and one below m join into one below n·m, from which both come back",
        given=[below(i, n), below(j, size)],
        show=z3.And(below(joined, n * size), joined / size == i, remainder(Z3, joined, size) == j),
        using=[division(lib).at(x=joined, width=size, q=i)],
    )


@lemma
def parts_hold_each_key_once(lib: Library) -> Theorem:
    whole = size / width
    start = (whole - 1) * width
    inside = below(position - start, width)
    return lib.prove(
        "parts-hold-each-key-once",
        "a part is one whole block below the size, and the key is the offset in it",
        given=[width >= 1, size >= 1, whole % 2 == 1],
        show=z3.And(
            f.in_part(Z3, size, position, width) == inside,
            z3.Implies(inside, below(position, size)),
            z3.Implies(inside, remainder(Z3, position, width) == position - start),
        ),
        using=[division(lib).at(x=position, q=whole - 1), division(lib).at(x=size, q=whole)],
    )


@lemma
def halving(lib: Library) -> Theorem:
    blocks = lib.prove(
        "paired-blocks",
        "block q of one width lies in block p of twice that width",
        given=[width >= 1, below(x - q * width, width), z3.Or(q == 2 * p, q == 2 * p + 1)],
        show=below(x - p * (2 * width), 2 * width),
    )
    whole = x / width
    return lib.prove(
        "halving",
        "dividing by twice the width halves the quotient",
        given=[width >= 1],
        show=x / (2 * width) == whole / 2,
        using=[
            blocks.at(q=whole, p=whole / 2),
            division(lib).at(q=whole),
            division(lib).at(width=2 * width, q=whole / 2),
        ],
    )


@lemma
def parts_partition(lib: Library) -> Theorem:
    holders = lib.sum("parts_holding", [size, position], f.in_part(Z3, size, position, pow2(i)))
    high, low = size / pow2(n), position / pow2(n)
    halves = [halving(lib).at(x=value, width=pow2(n - 1)) for value in (size, position)]
    partial = lib.induct(
        "parts-cover",
        "the parts narrower than 2^n hold the positions that match the size above bit n",
        on=n,
        start=0,
        given=[below(position, size)],
        show=z3.And(low <= high, holders(size, position, n) == z3.If(low == high, 1, 0)),
        using=[*halves, doubling(lib), doubling(lib).at(n=n - 1)],
        unfold=[holders],
    )
    return lib.prove(
        "parts-partition",
        "each position is in exactly one part",
        given=[below(position, size), n >= 0, size < pow2(n)],
        show=holders(size, position, n) == 1,
        using=[partial, *(division(lib).at(x=v, width=pow2(n), q=0) for v in (size, position))],
    )


@lemma
def pad_is_one_to_one(lib: Library) -> Theorem:
    sent = f.pad_bit(Z3, x, k)
    return lib.prove(
        "pad-is-one-to-one",
        "whatever the secret bit, each sent bit comes from one key bit, and the key undoes the pad",
        given=[below(x, 2), below(k, 2), below(y, 2)],
        show=z3.And(
            below(sent, 2), (sent == y) == (k == f.pad_bit(Z3, x, y)), f.pad_bit(Z3, sent, k) == x
        ),
    )


# Fix any view of Ray's: the sums of every round, and even the part that each key came from.
# mass(s, n, k) is the chance, given the secrets s, of its first n rounds and of the key k.
# keys(n) counts the keys after round n, and filler_chance(n) is the chance of any one filler.
# The view and the new key k fix the labels of round n, by the lemmas above, and so they
# fix needed(s, n, k), the one old key that pads the secret bits into those labels.
mass = z3.Function("key_mass", INT, INT, INT, REAL)
needed = z3.Function("needed_key", INT, INT, INT, INT)
keys, filler_chance = z3.Function("keys", INT, INT), z3.Function("filler_chance", INT, REAL)


@lemma
def rounds(lib: Library) -> Theorem:
    old_key = needed(p, q, r)
    one_round = mass(p, q, r) == mass(p, q - 1, old_key) * filler_chance(q)
    later = z3.Implies(q >= 1, z3.And(below(old_key, keys(q - 1)), one_round))
    law = z3.And(later, z3.Implies(q == 0, mass(p, q, r) == 1))
    given = [
        keys(0) == 1,
        z3.ForAll([p, q, r], z3.Implies(below(r, keys(q)), law), patterns=[mass(p, q, r)]),
    ]
    common = z3.Function("view_chance", INT, REAL)
    lib.define(common(n), 1, lambda so_far: so_far * filler_chance(n))
    example = [
        (keys(q), z3.IntVal(1)),
        (needed(p, q, r), z3.IntVal(0)),
        (filler_chance(q), z3.RealVal(1)),
        (mass(p, q, r), z3.RealVal(1)),
    ]
    flat = z3.ForAll([r], z3.Implies(below(r, keys(n)), mass(x, n, r) == common(n)))
    return lib.induct(
        "rounds",
        "after each round the key is uniform, and the view is as likely under any secrets",
        on=n,
        start=0,
        given=given,
        show=flat,
        unfold=[common],
        example=example,
    )


@lemma
def split_loses_little(lib: Library) -> Theorem:
    """A size is 2^n plus the powers 2^i, i < n, that `has_part` picks."""
    has_part = z3.Function("has_part", INT, z3.BoolSort())
    rest = lib.sum("lower_parts", [], z3.If(has_part(i), pow2(i), 0))
    rest_bits = lib.sum("lower_key_bits", [], z3.If(has_part(i), i * pow2(i), 0))
    invariant = lib.induct(
        "lower-parts",
        "the narrower parts fall short of n - 1 bits by less than 2^n in all",
        on=n,
        start=0,
        given=[],
        show=z3.And(below(rest(n), pow2(n)), (n - 1) * rest(n) - rest_bits(n) < pow2(n) - n),
        unfold=[rest, rest_bits, pow2],
    )
    logs = [log_laws(lib).at(i=size, j=pow2(n + 1)), log_of_power(lib).at(n=n + 1), doubling(lib)]
    given = [n >= 0, size == pow2(n) + rest(n)]
    log_size = lib.prove(
        "log-of-size", "log2(size) < n + 1", given, log2(size) < n + 1, [invariant, *logs]
    )
    return lib.prove(
        "split-loses-little",
        "a uniform position below any size gives more than log2(size) - 2 key bits on average",
        given=given,
        show=n * pow2(n) + rest_bits(n) > size * (log2(size) - 2),
        using=[invariant, log_size, doubling(lib)],
    )


@lemma
def mean_loses_little(lib: Library) -> Theorem:
    """Block of sums i has `pairs(i)` blocks of pairs behind it, with `bits(i)` key bits in all."""
    pairs, bits = z3.Function("block_pairs", INT, INT), z3.Function("block_bits", INT, INT)
    floor = pairs(i) * (log2(pairs(i)) - 2)
    total_bits, total_floor = lib.sum("all_key_bits", [], bits(i)), lib.sum("all_floors", [], floor)
    nothing = z3.And(total_bits(0) == 0, total_floor(0) == 0)
    empty = lib.prove(
        "empty-sums", "empty sums are 0", [], nothing, unfold=[total_bits, total_floor]
    )
    return lib.induct(
        "mean-loses-little",
        "so the mean key length is above the mean of log2(size), less 2",
        on=n,
        start=1,
        given=[z3.ForAll([i], bits(i) > floor)],
        show=total_bits(n) > total_floor(n),
        using=[empty],
        unfold=[total_bits, total_floor],
        example=[(pairs(i), z3.IntVal(0)), (bits(i), z3.IntVal(1))],
    )
