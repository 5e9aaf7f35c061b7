"""The chained scheme: one round for all sizes, induction over rounds, and the rate."""

import z3

from exact.paper import formulas as f
from exact.paper.operations import remainder
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import INT, REAL, Z3, log2, pow2, real
from proofs.lemmas.chained.algebra import division, halving, times
from proofs.lemmas.chained.blocks import (
    L,
    block_size,
    block_size_range,
    block_sums,
    mean_log_size,
    power,
    power_of_size,
)
from proofs.lemmas.chained.parts import key_bits, lower_parts
from proofs.lemmas.library import Library, below, i, j, k, lemma, log_ma, ma, mb, n, size, x, y
from proofs.lemmas.paper.bounds import ORDERED, SUMS
from proofs.lemmas.paper.fibres import fibre, fibre_interval, point
from proofs.lemmas.powers import doubling, growth, log_laws, log_of_power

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
def parts_partition(lib: Library) -> Theorem:
    holders = lib.sum("parts_holding", [size, position], f.in_part(Z3, size, position, pow2(i)))
    high, low = size / pow2(n), position / pow2(n)
    halves = [
        halving(lib).at(x=value, width=pow2(n - 1), wider=pow2(n)) for value in (size, position)
    ]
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


@lemma
def shared_pad_is_one_to_one(lib: Library) -> Theorem:
    """In individual mode. x is the hidden user's bit, and y the partner's."""
    sent = z3.And(f.pad_bit(Z3, x, k) == i, f.pad_bit(Z3, y, k) == j)
    key = f.pad_bit(Z3, x, i)
    return lib.prove(
        "shared-pad-is-one-to-one",
        "whatever one user's bit, each two sent bits come from one key bit and one partner's bit",
        given=[below(bit, 2) for bit in (x, y, k, i, j)],
        show=sent == z3.And(k == key, y == f.pad_bit(Z3, j, key)),
    )


@lemma
def shares_split_the_key(lib: Library) -> Theorem:
    """Alice has the bits before the cut, and Bob has the rest."""
    cut = f.alice_share(Z3, k, n)
    return lib.prove(
        "shares-split-the-key",
        "the cut lies within the key, and gives an odd bit to Bob and then to Alice, in turn",
        given=[k >= 0, n >= 0],
        show=z3.And(cut >= 0, cut <= k, cut - (k - cut) == z3.If(n % 2 == 0, -1, 1) * (k % 2)),
    )


@lemma
def key_fits_the_block(lib: Library) -> Theorem:
    count, room = block_size(lib, x, L), L * log_ma
    return lib.prove(
        "key-fits-the-block",
        "a key has at most as many bits as L labels of the smaller constellation",
        given=[*ORDERED, log_ma >= 0, ma == pow2(log_ma), L >= 0, k >= 0],
        show=z3.Implies(f.in_part(Z3, count, position, pow2(k)), k <= room),
        using=[
            block_size_range(lib).at(n=L),
            power_of_size(lib).at(n=L),
            growth(lib).at(k=room, n=k),
            division(lib).at(x=count, width=pow2(k), q=0),
        ],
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
    enough = key_bits(lib, size) > size * (log2(size) - 2)
    logs = [log_laws(lib).at(i=size, j=pow2(n)), log_of_power(lib)]
    return lib.induct(
        "split-loses-little",
        "a uniform position below any size gives more than log2(size) - 2 key bits on average",
        on=n,
        start=0,
        given=[size >= 1, size < pow2(n)],
        show=enough,
        using=[lower_parts(lib).at(k=n - 1, x=size - pow2(n - 1)), *logs],
        unfold=[pow2],
    )


@lemma
def mean_loses_little(lib: Library) -> Theorem:
    pairs, logs = block_sums(lib)
    bits = lib.sum("block_bits", [ma, mb, L], key_bits(lib, block_size(lib, i, L)))
    last, blocks = block_size(lib, n - 1, L), power(SUMS, L)
    surplus = bits(ma, mb, L, n) - logs(ma, mb, L, n) + 2 * pairs(ma, mb, L, n)
    summed = lib.induct(
        "mean-loses-little",
        "so the mean key length is above the mean of log2(size), less 2",
        on=n,
        start=0,
        given=[*ORDERED, L >= 0],
        show=z3.If(n == 0, surplus == 0, surplus > 0),
        using=[
            split_loses_little(lib).at(size=last, n=last),
            doubling(lib).at(n=last),
            block_size_range(lib).at(x=n - 1, n=L),
        ],
        unfold=[bits, pairs, logs],
    )
    hat, logged, count, length, got = z3.Reals("hat logged count length got")
    divided = lib.prove(
        "per-symbol",
        "the same bound, divided by the number of blocks and by L",
        given=[count >= 1, length >= 1, logged == count * length * hat, got > logged - 2 * count],
        show=got / count / length > hat - 2 / length,
        using=[
            times(lib, count, length * hat - 2, got / count),
            times(lib, length, hat - 2 / length, got / count / length),
        ],
    )
    total, bound = power(ma * mb, L), f.bound(Z3, ma, mb)
    facts = {"got": bits(ma, mb, L, blocks), "logged": logs(ma, mb, L, blocks)}
    rate = bits(ma, mb, L, blocks) / real(power(ma * mb, L)) / real(L)
    return lib.prove(
        "chained-rate",
        "over all blocks of L pairs, the mean key length per symbol is above R̂ - 2/L",
        given=[*ORDERED, L >= 1],
        show=rate > f.bound(Z3, ma, mb) - 2 / real(L),
        using=[
            summed.at(n=blocks),
            mean_log_size(lib),
            divided.at(count=total, length=L, hat=bound, **facts),
        ],
    )
